include "decorum.mzn";

predicate fzn_bin_packing_capa_reif(
    array[int] of int: c, array[int] of var int: bin, array[int] of int: w, var bool: holds) =
    holds <-> decorum_bin_packing_capa(c, bin, w);
