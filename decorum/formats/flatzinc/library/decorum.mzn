% The constraints that Decorum takes under names of its own. FlatZinc numbers every array from 1,
% so those whose values are indices are told the first index.

include "fzn_disjunctive.mzn";
include "fzn_disjunctive_reif.mzn";

predicate decorum_circuit(array[int] of var int: x, int: first);
predicate decorum_circuit_reif(array[int] of var int: x, int: first, var bool: holds);
predicate decorum_circuit_imp(array[int] of var int: x, int: first, var bool: holds);

predicate decorum_subcircuit(array[int] of var int: x, int: first);
predicate decorum_subcircuit_reif(array[int] of var int: x, int: first, var bool: holds);
predicate decorum_subcircuit_imp(array[int] of var int: x, int: first, var bool: holds);

predicate decorum_inverse(
    array[int] of var int: f, int: first_f, array[int] of var int: g, int: first_g);
predicate decorum_inverse_reif(
    array[int] of var int: f,
    int: first_f,
    array[int] of var int: g,
    int: first_g,
    var bool: holds);
predicate decorum_inverse_imp(
    array[int] of var int: f,
    int: first_f,
    array[int] of var int: g,
    int: first_g,
    var bool: holds);

predicate decorum_bin_packing_load(
    array[int] of var int: load, array[int] of var int: bin, array[int] of int: w, int: first);
predicate decorum_bin_packing_load_reif(
    array[int] of var int: load,
    array[int] of var int: bin,
    array[int] of int: w,
    int: first,
    var bool: holds);
predicate decorum_bin_packing_load_imp(
    array[int] of var int: load,
    array[int] of var int: bin,
    array[int] of int: w,
    int: first,
    var bool: holds);

predicate decorum_bin_packing(
    array[int] of int: c, array[int] of var int: bin, array[int] of int: w, int: first);
predicate decorum_bin_packing_reif(
    array[int] of int: c,
    array[int] of var int: bin,
    array[int] of int: w,
    int: first,
    var bool: holds);

predicate decorum_regular(
    array[int] of var int: x, array[int] of int: transitions, int: start, set of int: accepting);
predicate decorum_regular_reif(
    array[int] of var int: x,
    array[int] of int: transitions,
    int: start,
    set of int: accepting,
    var bool: holds);
predicate decorum_regular_imp(
    array[int] of var int: x,
    array[int] of int: transitions,
    int: start,
    set of int: accepting,
    var bool: holds);

function int: decorum_first(array[int] of var int: x) =
    if length(x) = 0 then 1 else min(index_set(x)) endif;

predicate decorum_bin_packing_capa(
    array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
    decorum_bin_packing(c, bin, w, decorum_first(c));

function array[int] of int: decorum_capacities(int: c, array[int] of var int: bin) =
    let { set of int: bins = if length(bin) = 0 then 1..0 else lb_array(bin)..ub_array(bin) endif }
    in array1d(bins, [c | b in bins]);

% Triples of a state, a value and the next state.
function array[int] of int: decorum_transitions(array[int, int] of int: d) =
    [[q, v, d[q, v]][k] | q in index_set_1of2(d), v in index_set_2of2(d) where d[q, v] > 0,
        k in 1..3];
function array[int] of int: decorum_transitions(array[int, int] of set of int: d) =
    [[q, v, next][k] | q in index_set_1of2(d), v in index_set_2of2(d), next in d[q, v], k in 1..3];

% In the strict form, not even a task of length 0 may fall inside another.
predicate decorum_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
    fzn_disjunctive(s, d) /\
    forall(i in index_set(d) where lb(d[i]) <= 0, j in index_set(d) where i != j)(
        s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]);
