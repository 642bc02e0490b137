include "decorum.mzn";

predicate fzn_regular_nfa_set(
    array[int] of var int: x,
    int: Q,
    set of int: S,
    array[int, int] of set of int: d,
    int: q0,
    set of int: F) =
    decorum_regular(x, decorum_transitions(d), q0, F);

predicate fzn_regular_nfa_set_imp(
    array[int] of var int: x,
    int: Q,
    set of int: S,
    array[int, int] of set of int: d,
    int: q0,
    set of int: F,
    var bool: holds) =
    holds -> decorum_regular(x, decorum_transitions(d), q0, F);

% The name that MiniZinc 2.6 calls it by.
predicate fzn_regular_nfa(
    array[int] of var int: x,
    int: Q,
    set of int: S,
    array[int, int] of set of int: d,
    int: q0,
    set of int: F) =
    decorum_regular(x, decorum_transitions(d), q0, F);

predicate fzn_regular_nfa_imp(
    array[int] of var int: x,
    int: Q,
    set of int: S,
    array[int, int] of set of int: d,
    int: q0,
    set of int: F,
    var bool: holds) =
    holds -> decorum_regular(x, decorum_transitions(d), q0, F);
