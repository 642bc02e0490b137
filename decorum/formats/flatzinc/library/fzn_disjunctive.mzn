predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d);
predicate fzn_disjunctive_imp(
    array[int] of var int: s, array[int] of var int: d, var bool: holds);
