include "decorum.mzn";

predicate fzn_bin_packing_reif(
    int: c, array[int] of var int: bin, array[int] of int: w, var bool: holds) =
    holds <-> decorum_bin_packing_capa(decorum_capacities(c, bin), bin, w);
