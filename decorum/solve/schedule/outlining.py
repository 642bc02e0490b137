"""Makes an `Outline` of a problem and a goal."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from typing import Any

from decorum.expressions import INT, Expr, Variable
from decorum.kernel.variable import Var
from decorum.problem.problem import Problem
from decorum.problem.snapshot import same_value
from decorum.search.optimise.scheduling.outline import NEVER, Arc, Mode, Outline
from decorum.solve.goals import CostGoal
from decorum.solve.moves import Moves
from decorum.solve.schedule.activities import Activity, NoOutlineError, Way
from decorum.solve.schedule.reader import Link, Reader, longest_lag


def outline_of(problem: Problem, constraints: list[Expr], goal: CostGoal | None) -> Outline | None:
    try:
        reader = Reader(constraints, problem.variables.values(), problem.kernel.clock)
        if goal is None:
            return _Outliner(problem, None).outline(reader)
        for part in goal.level.parts:
            if part.expr.op != "soft":
                reader.read_cost(part.number, part.sign * goal.level.scale)
        return _Outliner(problem, goal.moves).outline(reader)
    except NoOutlineError:
        return None


class _Outliner:
    def __init__(self, problem: Problem, moves: Moves | None) -> None:
        self.problem = problem
        self.moves = moves

    def outline(self, reader: Reader) -> Outline:
        order, links = _sorted(reader.activities.all, reader.links)
        if not order:
            raise NoOutlineError
        for activity in order:
            activity.ways = [way for way in activity.ways if way.allowed]
            if not activity.ways or self._may_be_absent(activity):
                raise NoOutlineError
            _book_if_pinned(activity, reader)
        numbers = {activity: number for number, activity in enumerate(order)}
        arcs = [
            Arc(
                numbers[source],
                numbers[target],
                [source_lags[way] for way in source.ways],
                [target_lags[way] for way in target.ways],
            )
            for source, target, source_lags, target_lags in links
        ]
        modes = [self._modes(activity) for activity in order]
        return Outline(modes, [each.weight for each in order], arcs, reader.resources)

    def _may_be_absent(self, activity: Activity) -> bool:
        start, problem = activity.start, self.problem
        if start is None or start.slot not in problem.activity:
            return False
        return not problem.kernel.store.low(problem.activity[start.slot])

    def _modes(self, activity: Activity) -> list[Mode]:
        modes = [self._mode(activity, way) for way in activity.ways]
        if least := min(mode.price for mode in modes):
            modes = [mode._replace(price=mode.price - least) for mode in modes]
        return modes

    def _mode(self, activity: Activity, way: Way) -> Mode:
        problem, moves = self.problem, self.moves
        settings: list[tuple[Var, int]] = []
        price, anchor, shift_price = way.price, NEVER, 0
        for x, value in way.values.items():
            is_clock = value is not None and any(x is clock for clock in way.clocks)
            if x.slot in problem.activity:
                settings.append((problem.activity[x.slot], int(value is not None)))
            if value is not None and not is_clock:
                settings.append((problem.cells[x.slot], _code(x, value)))
            if moves is not None and (charge := moves.weight(x)):
                start = moves.start.of(x)
                if not is_clock or start is None:
                    price += charge * (not same_value(start, value))
                elif not activity.is_tied:
                    anchor, shift_price = start, shift_price + charge
        clocks = [problem.cells[x.slot] for x in way.clocks]
        return Mode(way.uses, way.allowed.ranges, price, anchor, shift_price, settings, clocks)


def _code(x: Variable, value: Any) -> int:
    return int(value if x.sort is INT else x.declared.positions[value])


def _book_if_pinned(activity: Activity, reader: Reader) -> None:
    """Others then go round it, whatever their order. Only an order knows of pauses, though."""
    way = activity.ways[0]
    if len(activity.ways) == 1 and way.allowed.size == 1:
        for use in way.uses:
            if not (resource := reader.resources[use.resource]).setup:
                resource.booked.append(use._replace(offset=use.offset + way.allowed.min))
        way.uses = [use for use in way.uses if reader.resources[use.resource].setup]


def _sorted(activities: list[Activity], links: list[Link]) -> tuple[list[Activity], list[Link]]:
    """In an order that the links follow. If they have a cycle, the longest waits are left out."""
    for kept in (links, [link for link in links if longest_lag(link) >= 0]):
        sources: dict[Activity, list[Activity]] = {activity: [] for activity in activities}
        for link in kept:
            sources[link.target].append(link.source)
        try:
            return list(TopologicalSorter(sources).static_order()), kept
        except CycleError:
            continue
    raise NoOutlineError
