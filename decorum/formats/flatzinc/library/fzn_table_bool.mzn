predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: t);
predicate fzn_table_bool_imp(
    array[int] of var bool: x, array[int, int] of bool: t, var bool: holds);
