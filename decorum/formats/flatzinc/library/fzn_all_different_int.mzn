predicate fzn_all_different_int(array[int] of var int: x);
predicate fzn_all_different_int_imp(array[int] of var int: x, var bool: holds);
