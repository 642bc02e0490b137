include "decorum.mzn";

predicate fzn_bin_packing_capa(
    array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
    decorum_bin_packing_capa(c, bin, w);
