include "fzn_disjunctive_opt.mzn";

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: s, array[int] of var int: d) =
    fzn_disjunctive_opt(s, d) /\
    forall(i in index_set(d) where lb(d[i]) <= 0, j in index_set(d) where i != j)(
        absent(s[i]) \/ absent(s[j]) \/
        deopt(s[i]) + d[i] <= deopt(s[j]) \/ deopt(s[j]) + d[j] <= deopt(s[i]));
