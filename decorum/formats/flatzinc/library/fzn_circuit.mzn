include "decorum.mzn";

predicate fzn_circuit(array[int] of var int: x) =
    decorum_circuit(x, decorum_first(x));

predicate fzn_circuit_imp(array[int] of var int: x, var bool: holds) =
    holds -> decorum_circuit(x, decorum_first(x));
