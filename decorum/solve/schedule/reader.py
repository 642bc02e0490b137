"""Reads resources, precedences, calendars and costs. What it cannot read, it leaves out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from decorum.expressions import INT, Domain, Expr, Variable, as_expr, variables_of
from decorum.expressions.evaluate import required_variables
from decorum.expressions.operations import arguments
from decorum.expressions.walk import flatten
from decorum.kernel.clock import Clock
from decorum.search.optimise.scheduling.outline import NEVER, Resource, Use
from decorum.solve.schedule.activities import Activities, Activity, NoOutlineError, Way
from decorum.solve.schedule.forms import COMPARISONS, Form, form_of, is_timed, times_allowed

RESOURCES = frozenset({"no_overlap", "no_overlap_setup", "cumulative"})
_DEEPEST = 16  # of maxima in maxima
_WORK_PER_ITEM = 100
_ONE = as_expr(1)


class Link(NamedTuple):
    """An arc in the making."""

    source: Activity
    target: Activity
    source_lags: dict[Way, int]
    target_lags: dict[Way, int]


class _Entry(NamedTuple):
    resource: int
    place: int
    start: Variable
    offset: int
    duration: Expr
    demand: Expr


class Reader:
    def __init__(
        self, constraints: list[Expr], variables: Iterable[Variable], clock: Clock
    ) -> None:
        self.activities = activities = Activities()
        self.resources: list[Resource] = []
        self.links: list[Link] = []
        self._entries: list[_Entry] = []
        self._maxima: dict[int, Activity | None] = {}  # by the id of the node
        parts = [e for each in constraints for e in (flatten(each) if each.op == "and" else [each])]
        for expr in parts:
            if expr.op == "alternative":
                activities.add_alternative(expr)
        composites = {member: x for x in variables for member in x.members}
        for expr in parts:
            if expr.op in RESOURCES:
                self._read_resource(expr, composites)
        others = [
            (expr, variables_of(expr))
            for expr in parts
            if expr.op not in RESOURCES and expr.op not in ("alternative", "activates")
        ]
        for expr, scope in others:
            activities.add_rule(expr, scope)
        self._find_points(others)
        for activity in activities.all:
            activity.list_ways()
            clock.spend(_WORK_PER_ITEM * len(activity.ways))
        for entry in self._entries:
            self._read_uses(entry)
            clock.spend(_WORK_PER_ITEM)
        for expr, scope in others:
            self._read_constraint(expr, scope)
            clock.spend(_WORK_PER_ITEM)

    def _read_resource(self, expr: Expr, composites: dict[Variable, Variable]) -> None:
        starts, durations, *rest = arguments(expr)
        demands, capacity = rest if expr.op == "cumulative" else ([_ONE] * len(starts), _ONE)
        if capacity.op != "const" or capacity.data < 1:
            raise NoOutlineError
        number, resource = len(self.resources), Resource(int(capacity.data), expr.data or (), [])
        self.resources.append(resource)
        for place, (start, length, need) in enumerate(zip(starts, durations, demands, strict=True)):
            offset, terms = (0, [(1, start)]) if start.op == "var" else form_of((1, start))
            if not terms and length.op == need.op == "const":
                if 0 < need.data <= resource.capacity and length.data > 0:
                    resource.booked.append(Use(number, offset, length.data, need.data, place))
                continue
            if len(terms) != 1 or terms[0][0] != 1 or not isinstance(x := terms[0][1], Variable):
                raise NoOutlineError
            self.activities.of(composites.get(x, x))
            if length.op != "const" or need.op != "const":
                self.activities.add_choices(x, variables_of(length) + variables_of(need))
            self._entries.append(_Entry(number, place, x, offset, length, need))

    def _find_points(self, constraints: list[tuple[Expr, list[Variable]]]) -> None:
        """A variable that is compared with a time is a time too, such as a makespan."""
        activities = self.activities
        waiting: dict[Variable, list[Variable]] = {}  # the candidates, by a variable beside them
        for expr, scope in constraints:
            unknown = [x for x in scope if x not in activities.owners]
            if expr.op in COMPARISONS and 0 < len(unknown) <= 2:
                _, terms = form_of((1, expr.args[0]), (1, expr.args[1]))
                bare = {term for w, term in terms if isinstance(term, Variable) and abs(w) == 1}
                if all(x in bare and x.sort is INT for x in unknown):
                    for x in scope if len(unknown) == 1 else unknown * (len(scope) == 2):
                        waiting.setdefault(x, []).extend(unknown)
        reached = list(activities.timed)
        while reached:
            for x in waiting.pop(reached.pop(), []):
                if x not in activities.owners:
                    activities.of(x)
                    reached.append(x)

    def _read_uses(self, entry: _Entry) -> None:
        capacity = self.resources[entry.resource].capacity
        for way in self.activities.timed[entry.start].ways:
            if way.values[entry.start] is not None:
                length, demand = way.value(entry.duration), way.value(entry.demand)
                if length and demand and length > 0:
                    if demand < 0:
                        raise NoOutlineError
                    if demand > capacity:
                        way.allowed = Domain(())
                    use = Use(entry.resource, entry.offset, int(length), int(demand), entry.place)
                    way.uses.append(use)

    def _read_constraint(self, expr: Expr, scope: list[Variable]) -> None:
        activity = self.activities.sole_owner(scope)
        if activity is not None:
            required = required_variables(expr)
            for way in activity.ways:
                if all(way.values.get(x) is not None for x in required):
                    allowed = times_allowed(expr, way, self.activities.timed)
                    if allowed is not None:
                        way.allowed = way.allowed.intersection(allowed)
        elif expr.op in COMPARISONS:
            signs, margin = COMPARISONS[expr.op]
            form = form_of((1, expr.args[0]), (-1, expr.args[1]))
            links = [self._link(form if sign > 0 else form.negated(), margin) for sign in signs]
            if found := [link for link in links if link is not None]:
                self.links.append(max(found, key=longest_lag) if len(found) > 1 else found[0])
                self.links[-1].target.is_tied |= expr.op == "eq"

    def _link(
        self, form: Form, margin: int, target: Activity | None = None, depth: int = 0
    ) -> Link | None:
        """For `form + margin <= 0`; or for `form <= target`, if that is given."""
        ends: dict[int, Activity] = {} if target is None else {-1: target}
        sides: list[tuple[int, Expr]] = []
        for weight, term in form.terms:
            activity = self._point(term, depth) if weight == 1 else self._time(term)
            if activity is not None and abs(weight) == 1 and weight not in ends:
                ends[weight] = activity
                if isinstance(term, Variable) and not term.starts_active:
                    sides.append((0, term))
            elif is_timed(term, self.activities.timed):
                return None
            else:
                sides.append((weight, term))
        constant = form.constant + margin
        if len(ends) == 1 and 1 in ends and not sides:  # a deadline for a maximum
            for way in ends[1].ways:
                way.allowed = way.allowed.intersection(Domain(((NEVER, -constant),)))
        if len(ends) < 2 or ends[1] is ends[-1]:
            return None
        lags = {ends[1]: dict.fromkeys(ends[1].ways, constant)}
        lags[ends[-1]] = dict.fromkeys(ends[-1].ways, 0)
        for weight, term in sides:
            owner = self.activities.sole_owner(variables_of(term))
            if owner is None or owner not in lags:
                return None
            own = lags[owner]
            for way in own:
                value = way.value(term)
                if value is None or own[way] == NEVER:  # the constraint does not bind
                    own[way] = NEVER
                elif weight:
                    if not isinstance(value, int):
                        return None
                    own[way] += weight * value
        return Link(ends[1], ends[-1], lags[ends[1]], lags[ends[-1]])

    def _time(self, term: Expr) -> Activity | None:
        return self.activities.timed.get(term) if isinstance(term, Variable) else None

    def _point(self, term: Expr, depth: int = 0) -> Activity | None:
        """An activity whose time is at least the term, and equals it when it is early."""
        if term.op != "max" or term.sort is not INT or depth > _DEEPEST:
            return self._time(term)
        if id(term) not in self._maxima:
            point, links = Activity(None), []
            for item in flatten(term):
                form = form_of((1, item))
                if not form.terms:
                    later = Domain(((form.constant, -NEVER),))
                    point.ways[0].allowed = point.ways[0].allowed.intersection(later)
                elif link := self._link(form, 0, point, depth + 1):
                    links.append(link)
            self._maxima[id(term)] = point if links else None
            self.activities.all += [point] * bool(links)
            self.links += links
        return self._maxima[id(term)]

    def read_cost(self, number: Expr, factor: int) -> None:
        for weight, term in form_of((factor, number)).terms:
            if weight > 0 and (activity := self._point(term)) is not None:
                activity.weight += weight
            elif not is_timed(term, self.activities.timed):
                owner = self.activities.sole_owner(variables_of(term))
                for way in owner.ways if owner else ():
                    if abs(amount := weight * (way.value(term) or 0)) < -NEVER:
                        way.price += round(amount)


def longest_lag(link: Link) -> int:
    lags = link.source_lags, link.target_lags
    return sum(max(each.values(), default=0) for each in lags)
