"""Global constraints: distinctness, tasks and structure."""

from collections.abc import Iterable, Mapping
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.arrays import is_array, is_labelled, rows_of
from decorum.expressions.functions import all_of, count
from decorum.expressions.labels import aligned, as_mapping, numbered
from decorum.expressions.node import BOOL, Expr, Term
from decorum.expressions.operands import alike, discrete, listed, operand, plain, symbol, whole
from decorum.expressions.operators import comparable
from decorum.expressions.quoting import quoted
from decorum.expressions.relations import require_values
from decorum.expressions.suggest import did_you_mean
from decorum.expressions.tasks import Task, setup_times


def _integers(items: Any, where: str) -> tuple[Expr, ...]:
    return tuple([whole(item, where) for item in listed(items, where)])


def _by_number(items: Any, where: str) -> tuple[Expr, ...]:
    return _integers(numbered(items, where), where)


def _discrete_items(items: Any, where: str) -> tuple[Expr, ...]:
    args, _ = alike(listed(items, where), where)
    return tuple([discrete(arg, where) for arg in args])


def _amounts(given: Any, length: int, noun: str, where: str) -> tuple[Expr, ...]:
    """One amount for each of `length` items, from a list or from a single amount for them all."""
    amounts = _integers(given if isinstance(plain(given), Iterable) else [given] * length, where)
    if len(amounts) != length:
        raise ModelError(f"{where} has {length} items, but {len(amounts)} {noun}s")
    for index, amount in enumerate(amounts):
        if amount.op == "const" and amount.data < 0:
            raise ModelError(f"{noun} {index} of {where} is negative: {amount.data}")
    return amounts


def all_different(items: Iterable[Any]) -> Expr:
    """True where no two of the active items are equal."""
    args, _ = alike(listed(items, "all_different"), "all_different")
    return Term("all_different", args, None, BOOL)


def _times(starts: Any, durations: Any, where: str) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    """The starts and the durations, from tasks or from both lists. A task keeps its own."""
    items = listed(starts, where)
    tasks = [item for item in items if isinstance(item, Task)]
    begins = _integers([item.start if isinstance(item, Task) else item for item in items], where)
    if durations is None:
        if len(tasks) < len(items):
            other = next(item for item in items if not isinstance(item, Task))
            raise ModelError(f"{where} needs durations, since {quoted(other)} is not a task")
        return begins, tuple([task.duration for task in tasks])
    if not tasks:
        return begins, _amounts(durations, len(begins), "duration", where)
    is_list = isinstance(plain(durations), Iterable)
    lengths = listed(durations, where) if is_list else [durations] * len(items)
    for place, (item, length) in enumerate(zip(items, lengths, strict=False)):
        if isinstance(item, Task):
            if length is not None and not _is_same(whole(length, where), item.duration):
                raise ModelError(
                    f"{where} got the duration {quoted(length)} for the task {quoted(item.name)}, "
                    "which has its own; leave durations out, and name the other arguments"
                )
            lengths[place] = item.duration
    return begins, _amounts(lengths, len(begins), "duration", where)


def _is_same(a: Expr, b: Expr) -> bool:
    return a is b or (a.op == b.op == "const" and a.data == b.data)


def no_overlap(starts: Iterable[Any], durations: Any = None, *, setup: Any = None) -> Expr:
    """True where no two active tasks run at once. A task of length 0 takes no room.

    `starts` holds tasks, or starts that go with `durations`. `setup[i][j]` is the least pause
    between the end of task i and the start of any later task j.
    """
    starts, durations = aligned("no_overlap", starts, durations)
    items = listed(starts, "no_overlap")
    begins, lengths = _times(items, durations, "no_overlap")
    pauses = () if setup is None else setup_times(setup, starts, items)
    if any(map(any, pauses)):
        return Term("no_overlap_setup", begins + lengths, pauses, BOOL)
    return Term("no_overlap", begins + lengths, None, BOOL)


def cumulative(
    starts: Iterable[Any], durations: Any = None, demands: Any = None, capacity: Any = None
) -> Expr:
    """True where the active tasks that run at any one time demand at most `capacity` in all.

    `starts` holds tasks, or starts that go with `durations`. Without `demands`, each needs 1.
    """
    if capacity is None:
        raise ModelError("cumulative needs a capacity; with tasks, write demands= and capacity=")
    starts, durations, demands = aligned("cumulative", starts, durations, demands)
    begins, lengths = _times(starts, durations, "cumulative")
    needs = _amounts(1 if demands is None else demands, len(begins), "demand", "cumulative")
    limit = whole(capacity, "the capacity of cumulative")
    return Term("cumulative", (limit, *begins, *lengths, *needs), None, BOOL)


def cardinality(items: Iterable[Any], counts: Mapping[Any, Any]) -> Expr:
    """True where each value in `counts` is taken by that many active items. Others are free.

    A count is an integer, an expression, a `range`, or a pair of the least and the most.
    """
    counts = as_mapping(counts, "cardinality")
    if not isinstance(counts, Mapping):
        raise ModelError(f"cardinality needs a mapping from value to count, not {quoted(counts)}")
    args = _discrete_items(items, "cardinality")
    values = tuple(map(symbol, counts))
    require_values(values, args)
    bounds: list[Expr] = []
    stepped = []
    for value, wanted in zip(values, counts.values(), strict=True):
        if isinstance(wanted, range):
            if wanted.step != 1:
                stepped.append(count(args, value).isin(wanted))
            wanted = tuple(sorted((wanted[0], wanted[-1]))) if wanted else (1, 0)
        if isinstance(wanted, tuple) and len(wanted) == 2:
            bounds += _integers(wanted, "a count of cardinality")
        else:
            bounds += [whole(wanted, "a count of cardinality")] * 2
    node = Term("cardinality", (*args, *bounds), values, BOOL)
    return all_of([node, *stepped]) if stepped else node


def lex_less(a: Iterable[Any], b: Iterable[Any], strict: bool = True) -> Expr:
    """True where `a` comes before `b` as Python orders lists; unless `strict`, or equals it."""
    sides = aligned("lex_less", a, b, may_differ=True)
    first, second = (list(map(operand, listed(side, "lex_less"))) for side in sides)
    for index in range(min(len(first), len(second))):
        first[index], second[index] = comparable("lex", first[index], second[index])
    return Term("lex", (*first, *second), (len(first), bool(strict)), BOOL)


def inverse(a: Iterable[Any], b: Iterable[Any]) -> Expr:
    """True where `a` and `b` are permutations of `0..n-1`, with `a[i] == j` where `b[j] == i`."""
    forward, backward = _by_number(a, "inverse"), _by_number(b, "inverse")
    if len(forward) != len(backward):
        raise ModelError(
            f"inverse needs two lists of one length, but got {len(forward)} and {len(backward)}"
        )
    return Term("inverse", forward + backward, len(forward), BOOL)


def regular(
    items: Iterable[Any], transitions: Iterable[Iterable[Any]], start: Any, accepting: Iterable[Any]
) -> Expr:
    """True where the items spell a path from `start` to an accepting state.

    A transition is a triple of state, value and next state. Several may share a state and value.
    """
    args = _discrete_items(items, "regular")
    triples = [
        tuple(map(symbol, listed(triple, "each transition of regular")))
        for triple in _in_fixed_order(transitions, "the transitions of regular")
    ]
    for triple in triples:
        if len(triple) != 3:
            raise ModelError(f"a transition is (state, value, next state), not {quoted(triple)}")
    require_values([value for _, value, _ in triples], args)
    first = symbol(start)
    finals = tuple(map(symbol, _in_fixed_order(accepting, "the accepting states of regular")))
    states = dict.fromkeys(state for triple in triples for state in triple[::2])
    if states and first not in states and first not in finals:
        hint = did_you_mean(first, states)
        raise ModelError(f"the start state {quoted(first)} is in no transition{hint}")
    return Term("regular", args, (tuple(triples), first, finals), BOOL)


def _in_fixed_order(items: Any, where: str) -> list[Any]:
    if isinstance(items, set | frozenset):
        return sorted(items, key=repr)
    return listed(rows_of(items) if is_array(items) or is_labelled(items) else items, where)


def circuit(successors: Iterable[Any], optional: bool = False) -> Expr:
    """True where following `successors` visits every node in one cycle.

    With `optional`, a node that is its own successor is left out; all of them may be.
    """
    return Term("circuit", _by_number(successors, "circuit"), bool(optional), BOOL)


def bin_packing(bins: Iterable[Any], sizes: Any, loads: Iterable[Any]) -> Expr:
    """True where item `i` is in bin `bins[i]`, and `loads[j]` equals the total size in bin `j`."""
    bins, sizes = aligned("bin_packing", bins, sizes)
    places = _integers(bins, "bin_packing")
    weights = _amounts(sizes, len(places), "size", "bin_packing")
    totals = _by_number(loads, "bin_packing")
    return Term("bin_packing", places + weights + totals, len(places), BOOL)
