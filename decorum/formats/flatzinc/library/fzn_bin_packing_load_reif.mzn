include "decorum.mzn";

predicate fzn_bin_packing_load_reif(
    array[int] of var int: load,
    array[int] of var int: bin,
    array[int] of int: w,
    var bool: holds) =
    holds <-> decorum_bin_packing_load(load, bin, w, decorum_first(load));
