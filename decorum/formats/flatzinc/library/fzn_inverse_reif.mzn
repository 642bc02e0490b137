include "decorum.mzn";

predicate fzn_inverse_reif(
    array[int] of var int: f, array[int] of var int: invf, var bool: holds) =
    holds <-> decorum_inverse(f, decorum_first(f), invf, decorum_first(invf));
