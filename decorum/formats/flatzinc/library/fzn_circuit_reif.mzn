include "decorum.mzn";

predicate fzn_circuit_reif(array[int] of var int: x, var bool: holds) =
    holds <-> decorum_circuit(x, decorum_first(x));
