"""Finds the activities of a model, and lists the ways to carry out each."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from math import prod
from typing import Any

from decorum.expressions import INT, Domain, Expr, Variable, evaluate, holds, variables_of
from decorum.expressions.operations import arguments
from decorum.search.optimise.scheduling.outline import FAR, Use

_MOST_COMBINATIONS = 256  # of the choices of one activity
ANY_TIME = Domain(((-FAR, FAR),))


class NoOutlineError(Exception):
    """The model's tasks are tied together in a way that an outline cannot say."""


class Way:
    """A mode in the making."""

    def __init__(self, values: dict[Variable, Any], clocks: list[Variable]) -> None:
        self.values = values  # None where inactive, 0 for a clock
        self.clocks = clocks  # the variables that hold the activity's time
        self.allowed = ANY_TIME
        for clock in clocks:
            self.allowed = self.allowed.intersection(clock.declared)
        self.uses: list[Use] = []
        self.price = 0

    def value(self, expr: Expr) -> Any:
        """Of an expression that no time matters to."""
        return expr.data if expr.op == "const" else evaluate(expr, self.values.get)


class Activity:
    """A start and the options that coincide with it; with no start, the latest of some times."""

    def __init__(self, start: Variable | None) -> None:
        self.start = start
        self.duration: Expr | None = None  # of an alternative's task
        self.options: dict[Variable, Expr | None] = {}  # each start, with its duration if known
        self.choices: dict[Variable | None, dict[Variable, None]] = {}  # by option; None for all
        self.rules: list[Expr] = []  # on its choices alone
        self.ways = [] if start is not None else [Way({}, [])]
        self.weight = 0
        self.is_tied = False  # to an earlier time by an equation, so it cannot keep an anchor

    def list_ways(self) -> None:
        start = self.start
        assert start is not None
        for option in self.options or [None]:
            clocks = [x for x in (start, option) if x is not None and not x.members]
            values: dict[Variable, Any] = dict.fromkeys(self.options)
            values.update(dict.fromkeys(clocks, 0))
            if start.members:
                values[start] = option
            choices = self.choices.get(None, {}) | self.choices.get(option, {})
            free = [x for x in choices if x is not self.duration]
            if prod(x.declared.size for x in free) > _MOST_COMBINATIONS:
                raise NoOutlineError
            for chosen in product(*(x.declared for x in free)):
                way = Way(values | dict(zip(free, chosen, strict=True)), clocks)
                if self._complete(way, option):
                    self.ways.append(way)

    def _complete(self, way: Way, option: Variable | None) -> bool:
        length = None if option is None else self.options[option]
        if self.duration is not None and length is not None:
            if isinstance(self.duration, Variable):
                way.values[self.duration] = way.value(length)
                if way.values[self.duration] not in self.duration.declared:
                    return False
            elif way.value(length) != self.duration.data:
                return False
        return all(holds(rule, way.values.get) for rule in self.rules)


class Activities:
    def __init__(self) -> None:
        self.all: list[Activity] = []
        self.timed: dict[Variable, Activity] = {}  # by each variable that holds a time
        self.owners: dict[Variable, Activity] = {}  # by those, and by each choice

    def of(self, start: Variable) -> Activity:
        """Made if need be."""
        if start not in self.timed:
            activity = Activity(start)
            self.all.append(activity)
            self._enter_time(start, activity)
            for member in start.members:
                activity.options[member] = None
                self._enter_time(member, activity)
        return self.timed[start]

    def _enter_time(self, x: Variable, activity: Activity) -> None:
        if x in self.owners or not (x.sort is INT or (x is activity.start and x.members)):
            raise NoOutlineError
        self.timed[x] = self.owners[x] = activity

    def add_alternative(self, expr: Expr) -> None:
        start, duration, starts, durations = arguments(expr)
        activity = self.of(start)
        self.add_choices(start, variables_of(duration))
        if activity.options or activity.start is not start or not starts:
            raise NoOutlineError
        activity.duration = duration
        for option, length in zip(starts, durations, strict=True):
            activity.options[option] = length
            self._enter_time(option, activity)
            self.add_choices(option, variables_of(length))

    def add_choices(self, start: Variable, variables: Iterable[Variable]) -> None:
        """Variables that matter to an activity, where this start of it is active."""
        activity = self.timed[start]
        for x in variables:
            if self.owners.setdefault(x, activity) is not activity or x in self.timed:
                raise NoOutlineError
            if not isinstance(x.declared, Domain) or x.members:
                raise NoOutlineError
            is_shared = start is activity.start or x.starts_active
            activity.choices.setdefault(None if is_shared else start, {})[x] = None

    def sole_owner(self, variables: Iterable[Variable]) -> Activity | None:
        """The activity that all of them belong to, if there is one."""
        owners = {self.owners.get(x) for x in variables}
        return owners.pop() if len(owners) == 1 else None

    def add_rule(self, expr: Expr, variables: list[Variable]) -> None:
        """If it is on one activity's choices, and perhaps on a few values that no other has."""
        owned = [x for x in variables if x in self.owners]
        others = [x for x in variables if x not in self.owners]
        activity = self.sole_owner(owned)
        if activity is None or any(x in self.timed for x in owned):
            return
        start = activity.start
        if start is not None and len(others) <= 1 and all(_is_small(x) for x in others):
            self.add_choices(start, others)
            activity.rules.append(expr)


def _is_small(x: Variable) -> bool:
    is_plain = x.starts_active and not x.members and isinstance(x.declared, Domain)
    return is_plain and x.declared.size <= 16
