"""The numbers behind values that run out, and behind an overloaded window of time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from decorum.explain.arithmetic import added_up
from decorum.explain.known import Known
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.expressions import Expr, arguments, variables_of

_MOST_TASKS = 60  # every pair of them makes a window
_MOST_PAIRED = 8  # tasks, the most constrained, that are looked at two by two
_MOST_VALUES = 50_000  # of all the items together


def too_few_values(node: Expr, known: Known, most: int) -> str | None:
    """Words for items of an `all_different` that have fewer values than they are: a Hall set."""
    items, options, listed = [], [], 0
    for item in node.args:
        values = known.values(item) if listed < _MOST_VALUES else None
        if values is not None and len(values) < len(node.args) and variables_of(item):
            items.append(item)
            options.append(values)
            listed += len(values)
    crowd = _hall_set(options)
    if crowd is None:
        return None
    room = len({value for place in crowd for value in options[place]})
    if wide := [xs for place in crowd if len(xs := variables_of(items[place])) > 1]:
        return say("too_few_combinations", count=len(crowd), xs=names_of(wide[0], most), room=room)
    names = names_of([x for place in crowd for x in variables_of(items[place])], most)
    return say("too_few_values" if room > 1 else "one_value", count=len(crowd), xs=names, room=room)


def _hall_set(options: Sequence[Sequence[Any]]) -> list[int] | None:
    """Matches items to values. If one finds none: all that have only the values it reached."""
    holder: dict[Any, int] = {}
    held: dict[int, Any] = {}
    for first in sorted(range(len(options)), key=lambda place: len(options[place])):
        reached_by: dict[Any, int] = {}
        queue, free = [first], []
        for place in queue:
            fresh = [value for value in options[place] if value not in reached_by]
            reached_by |= dict.fromkeys(fresh, place)
            if free := [value for value in fresh if value not in holder][:1]:
                break
            queue += [holder[value] for value in fresh]
        if not free:
            return [n for n, values in enumerate(options) if reached_by.keys() >= set(values)]
        while free:
            place = reached_by[value := free.pop()]
            free += [held[place]] if place in held else []
            holder[value], held[place] = place, value
    return None


class _Task(NamedTuple):
    start: Expr
    earliest: int  # of the start
    latest: int
    length: int
    demand: int

    def energy_in(self, start: int, end: int) -> int:
        """The least that it takes of the window, wherever it is put."""
        pushed = self.earliest + self.length - start, end - self.latest
        return self.demand * max(0, min(end - start, self.length, *pushed))


def overloaded_window(node: Expr, known: Known, most: int) -> str | None:
    """Words for tasks of a `no_overlap` or `cumulative` that need more than a window holds."""
    lists = list(arguments(node))
    if node.op == "no_overlap_setup":
        del lists[2:]  # the pauses only add to the load
    capacity = known.span(lists.pop()) if node.op == "cumulative" else (1, 1)
    tasks = []
    for start, *amounts in zip(*lists, strict=True):
        when, *spans = (known.span(each) for each in (start, *amounts))
        least = [int(span[0]) for span in spans if span is not None and span[0] > 0]
        if when is not None and len(least) == len(spans) and variables_of(start):
            tasks.append(_Task(start, int(when[0]), int(when[1]), *[*least, 1][:2]))
    if capacity is None:
        return None
    tasks = sorted(tasks, key=lambda task: task.latest - task.earliest)[:_MOST_TASKS]
    room = int(capacity[1])
    if (window := _worst_window(tasks, room)) is not None:
        return _overload(tasks, *window, room, most)
    tightest = sorted(tasks[:_MOST_PAIRED], key=lambda task: hash(variables_of(task.start)[0]))
    for pair in combinations(tightest, 2):
        in_turn = [task._replace(demand=1) for task in pair]
        if sum(task.demand for task in pair) > room and (window := _worst_window(in_turn, 1)):
            pair_names = names_of([variables_of(task.start)[0] for task in pair], 2)
            demands = added_up([task.demand for task in pair])
            need = added_up([task.energy_in(*window) for task in in_turn])
            times = {"start": window[0], "end": window[1], "room": window[1] - window[0]}
            return say("in_turn", xs=pair_names, demands=demands, limit=room, sum=need, **times)
    return None


def _overload(tasks: list[_Task], start: int, end: int, capacity: int, most: int) -> str:
    inside = {variables_of(task.start)[0] for task in tasks if task.energy_in(start, end)}
    names = names_of(sorted(inside, key=hash), most)
    ordered = sorted(tasks, key=lambda task: hash(variables_of(task.start)[0]))
    energies = [energy for task in ordered if (energy := task.energy_in(start, end))]
    need, room = added_up(energies), capacity * (end - start)
    if len(inside) == 1:
        key = "overloaded_by_one"
    elif end - start == 1:
        key = "overloaded_at" if capacity > 1 else "overlapping"
    else:
        key = "overloaded"
    return say(key, xs=names, sum=need, start=start, end=end, room=room)


def _worst_window(tasks: list[_Task], capacity: int) -> tuple[int, int] | None:
    """An overloaded one: for choice one that holds its tasks whole, and then the fewest."""
    starts, ends = {t.earliest for t in tasks}, {t.latest + t.length for t in tasks}
    windows = [(start, end) for start in sorted(starts) for end in sorted(ends) if start < end]
    windows += [(task.latest, task.latest + 1) for task in tasks]
    ranked = []
    for start, end in windows:
        energies = [(task, e) for task in tasks if (e := task.energy_in(start, end))]
        if sum(energy for _, energy in energies) > capacity * (end - start):
            is_cut = any(energy < task.length * task.demand for task, energy in energies)
            width = end - start
            ranked.append((is_cut, is_cut and width > 1, len(energies), width, start, end))
    return min(ranked)[-2:] if ranked else None
