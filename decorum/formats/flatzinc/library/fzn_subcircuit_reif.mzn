include "decorum.mzn";

predicate fzn_subcircuit_reif(array[int] of var int: x, var bool: holds) =
    holds <-> decorum_subcircuit(x, decorum_first(x));
