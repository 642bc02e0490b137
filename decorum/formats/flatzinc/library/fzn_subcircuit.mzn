include "decorum.mzn";

predicate fzn_subcircuit(array[int] of var int: x) =
    decorum_subcircuit(x, decorum_first(x));

predicate fzn_subcircuit_imp(array[int] of var int: x, var bool: holds) =
    holds -> decorum_subcircuit(x, decorum_first(x));
