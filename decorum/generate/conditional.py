"""Mouhoub and Sukpan's extension of model RB with composites, activation and preferences."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, product
from random import Random
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import activates, any_of, prefer
from decorum.generate.binary import Scope, Table, draw_table
from decorum.generate.draws import check_counts, check_shares, choose, nearest, stream
from decorum.generate.problem import Change, Problem, Variables
from decorum.model import Model

Choice = int | str  # a simple variable's value, or the name of a composite's member


def _takes(variables: Variables, name: str, choices: tuple[Choice, ...]) -> Any:
    variable = variables[name]
    members = [variables[choice] for choice in choices if isinstance(choice, str)]
    return any_of([variable.chosen(m) for m in members]) if members else variable.isin(choices)


@dataclass(frozen=True)
class Activation:
    """The target is active when the trigger takes one of these values, or chooses these members."""

    name: str
    trigger: str
    choices: tuple[Choice, ...]
    target: str

    def expression(self, variables: Variables) -> Any:
        """The constraint, over a model's variables."""
        return activates(_takes(variables, self.trigger, self.choices), variables[self.target])


@dataclass(frozen=True)
class Preference:
    """Degrees for a variable's values, a composite's members or two variables' pairs of values."""

    name: str
    scope: tuple[str, ...]
    degrees: dict[Any, float] = field(repr=False)
    when: tuple[str, Choice] | None = None

    def expression(self, variables: Variables) -> Any:
        """The constraint, over a model's variables."""
        subject = tuple(variables[name] for name in self.scope)
        degrees = {
            variables[key] if isinstance(key, str) else key: degree
            for key, degree in self.degrees.items()
        }
        when = None if self.when is None else _takes(variables, self.when[0], self.when[1:])
        return prefer(subject if len(subject) > 1 else subject[0], degrees, when=when)


ConditionalRule = Table | Activation | Preference


@dataclass(frozen=True)
class ConditionalProblem(Problem[ConditionalRule]):
    """`domains` holds the simple variables, members included; only `initial` ones start active."""

    composites: dict[str, tuple[str, ...]] = field(repr=False)
    initial: tuple[str, ...] = field(repr=False)
    values: int
    tightness: float
    levels: int

    def redraw(self, count: int = 1, *, seed: int = 0) -> Change[ConditionalRule]:
        """Give `count` tables new forbidden pairs, and new preferences on the other pairs."""
        random = stream("redraw", seed)
        tables = [rule for rule in self.rules if isinstance(rule, Table)]
        added = tuple(
            rule
            for old in choose(random, tables, count, "tables")
            for rule in self._relate(random, old.name, old.scope)
        )
        names = {rule.name for rule in added}
        return Change(tuple(rule for rule in self.rules if rule.name in names), added)

    def _declare(self, model: Model) -> None:
        initial = set(self.initial)
        for name, values in self.domains.items():
            model.int_var(values[0], values[-1], name=name, active=name in initial)
        for name, members in self.composites.items():
            variables = [model.variables[member] for member in members]
            model.composite_var(variables, name=name, active=name in initial)

    def _choices(self, name: str) -> tuple[Choice, ...]:
        return self.composites.get(name) or tuple(self.domains[name])

    def _degrees(self, random: Random, keys: Iterable[Any]) -> dict[Any, float]:
        return {key: random.randint(1, self.levels) / self.levels for key in keys}

    def _relate(self, random: Random, name: str, scope: Scope) -> Iterator[Table | Preference]:
        """A table, and the preference on the pairs that it allows.

        A preference on a composite would rate its members, so each member gets this one instead.
        """
        table = draw_table(random, name, scope, (self.values, self.values), self.tightness)
        yield table
        forbidden = set(table.forbidden)
        allowed = (pair for pair in product(range(self.values), repeat=2) if pair not in forbidden)
        degrees = self._degrees(random, allowed)
        for x, y in product(*(self.composites.get(side, (side,)) for side in scope)):
            yield Preference(f"preference on {x}-{y} in {name}", (x, y), degrees)

    def _tables(self, random: Random, simple: list[str], r: float) -> Iterator[Table | Preference]:
        """Model RB's tables on the simple variables, then the extra ones for the composites."""
        drawn = 0
        for names in (simple, [*simple, *self.composites]):
            while drawn < nearest(r * len(names) * math.log(len(names))):
                drawn += 1
                x, y = choose(random, names, 2, "variables")
                yield from self._relate(random, f"table {drawn}", (x, y))

    def _activations(self, random: Random, names: list[str], share: float) -> Iterator[Activation]:
        triggers = [(name, choice) for name in names for choice in self._choices(name)]
        for target in names:
            if target in self.initial:
                continue
            others = [trigger for trigger in triggers if trigger[0] != target]
            count = min(nearest(share * len(triggers)), len(others))
            drawn = choose(random, others, count, "triggers")
            for name, group in groupby(drawn, key=lambda trigger: trigger[0]):
                choices = tuple(choice for _, choice in group)
                yield Activation(f"{name} activates {target}", name, choices, target)

    def _preferences(
        self, random: Random, names: list[str], conditional: int
    ) -> Iterator[Preference]:
        for name in [*self.domains, *self.composites]:
            degrees = self._degrees(random, self._choices(name))
            yield Preference(f"preference on {name}", (name,), degrees)
        for number in range(1, conditional + 1):
            trigger, name = random.sample(names, 2)
            when = (trigger, random.choice(self._choices(trigger)))
            degrees = self._degrees(random, self._choices(name))
            yield Preference(f"conditional preference {number} on {name}", (name,), degrees, when)


def model_rb(
    variables: int = 50,
    tightness: float = 0.5,
    *,
    alpha: float = 0.8,
    r: float = 0.6,
    composites: int = 10,
    members: int = 5,
    initial: float = 0.8,
    activity: float = 0.2,
    conditional: int = 10,
    levels: int = 10,
    seed: int = 0,
) -> ConditionalProblem:
    """Mouhoub and Sukpan's random problem with composites, activation and preferences.

    Their n, p, N, D, I and a are `variables`, `tightness`, `composites`, `members`, `initial` and
    `activity`. There are `conditional` conditional preferences, and `levels` different degrees.
    """
    check_counts(2, variables=variables)
    check_counts(1, members=members, levels=levels)
    check_counts(0, composites=composites, conditional=conditional)
    check_shares(tightness=tightness, alpha=alpha, initial=initial, activity=activity)
    if not 0 < r < math.inf:
        raise ModelError(f"r must be a positive number, not {r}")
    random = stream("model RB", seed)
    values = nearest(variables**alpha)
    simple = [f"x{index}" for index in range(variables)]
    groups = {
        f"c{index}": tuple(f"c{index}_{member}" for member in range(members))
        for index in range(composites)
    }
    names = [*simple, *groups]
    inner = [member for group in groups.values() for member in group]
    active = tuple(choose(random, names, nearest(initial * len(names)), "variables"))
    domains = dict.fromkeys([*simple, *inner], range(values))
    empty = ConditionalProblem(domains, (), groups, active, values, tightness, levels)
    rules: tuple[ConditionalRule, ...] = (
        *empty._tables(random, simple, r),
        *empty._activations(random, names, activity),
        *empty._preferences(random, names, conditional),
    )
    return empty.after(Change((), rules))
