"""Random binary problems, and the ways in which two papers change them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from random import Random
from typing import Any

from decorum.expressions import table
from decorum.generate.draws import check_counts, check_shares, choose, nearest, stream
from decorum.generate.problem import Change, Problem, Variables

Scope = tuple[str, str]


@dataclass(frozen=True)
class Table:
    """The pairs of values that two variables may not take together."""

    name: str
    scope: Scope
    forbidden: tuple[tuple[int, int], ...] = field(repr=False)

    def expression(self, variables: Variables) -> Any:
        """The constraint, over a model's variables."""
        return table([variables[name] for name in self.scope], self.forbidden, forbidden=True)


def draw_table(
    random: Random, name: str, scope: Scope, sizes: tuple[int, int], tightness: float
) -> Table:
    """A table that forbids the given share of the pairs of values, chosen uniformly."""
    pairs = range(sizes[0] * sizes[1])
    forbidden = choose(random, pairs, nearest(tightness * len(pairs)), "pairs of values")
    return Table(name, scope, tuple(divmod(pair, sizes[1]) for pair in forbidden))


@dataclass(frozen=True)
class BinaryProblem(Problem[Table]):
    """At most one table on each pair of variables. New tables draw from the `tightness` range."""

    tightness: tuple[float, float]

    def swap(self, count: int = 5, *, seed: int = 0) -> Change[Table]:
        """Take `count` tables out, and put as many in on pairs of variables that had none."""
        random = stream("swap", seed)
        removed = choose(random, self.rules, count, "tables")
        scopes = choose(random, self._free_scopes(), count, "pairs of variables without a table")
        return Change(tuple(removed), self._draw(random, scopes))

    def redraw(self, count: int = 5, *, seed: int = 0) -> Change[Table]:
        """Give `count` tables new forbidden pairs, on the same variables."""
        random = stream("redraw", seed)
        removed = choose(random, self.rules, count, "tables")
        return Change(tuple(removed), self._draw(random, (rule.scope for rule in removed)))

    def drift(self, size: float = 0.04, steps: int = 10, *, seed: int = 0) -> list[Change[Table]]:
        """Verfaillie and Schiex's sequence of changes, each following on from the last.

        A change makes `size` times as many moves as this problem has tables, and at least one.
        A move adds a table or removes one, with equal probability where both are possible.
        """
        check_shares(size=size)
        check_counts(0, steps=steps)
        random = stream("drift", seed)
        moves = max(1, nearest(size * len(self.rules)))
        problem, changes = self, []
        for _ in range(steps):
            changes.append(problem._wander(random, moves))
            problem = problem.after(changes[-1])
        return changes

    def _wander(self, random: Random, moves: int) -> Change[Table]:
        kept, free = list(self.rules), self._free_scopes()
        removed: list[Table] = []
        scopes: list[Scope] = []
        for _ in range(moves):
            if free and (not kept or random.random() < 0.5):
                scopes.append(free.pop(random.randrange(len(free))))
            else:
                removed.append(kept.pop(random.randrange(len(kept))))
                free.append(removed[-1].scope)
        return Change(tuple(removed), self._draw(random, scopes))

    def _free_scopes(self) -> list[Scope]:
        taken = {rule.scope for rule in self.rules}
        return [scope for scope in combinations(self.domains, 2) if scope not in taken]

    def _draw(self, random: Random, scopes: Iterable[Scope]) -> tuple[Table, ...]:
        return tuple(
            draw_table(
                random,
                f"{x}-{y}",
                (x, y),
                (len(self.domains[x]), len(self.domains[y])),
                random.uniform(*self.tightness),
            )
            for x, y in scopes
        )


def model_b(
    variables: int = 50,
    values: int = 10,
    density: float = 0.184,
    tightness: float = 0.369,
    *,
    seed: int = 0,
) -> BinaryProblem:
    """Model B: exact shares of the pairs of variables have a table, and of its pairs are forbidden.

    The defaults are those of Wallace, Grimes and Freuder.
    """
    check_counts(2, variables=variables)
    check_counts(1, values=values)
    check_shares(density=density, tightness=tightness)
    domains = {f"x{index}": range(values) for index in range(variables)}
    return _fill(stream("model B", seed), domains, density, (tightness, tightness))


def verfaillie_schiex(
    connectivity: float, tightness: float, *, variables: int = 15, seed: int = 0
) -> BinaryProblem:
    """Verfaillie and Schiex's problem: domains of 6 to 16, tightness within 0.1 of a mean."""
    check_counts(2, variables=variables)
    check_shares(connectivity=connectivity, tightness=tightness)
    random = stream("Verfaillie and Schiex", seed)
    domains = {f"x{index}": range(random.randint(6, 16)) for index in range(variables)}
    spread = min(0.1, tightness, 1 - tightness)
    return _fill(random, domains, connectivity, (tightness - spread, tightness + spread))


def _fill(
    random: Random, domains: Mapping[str, range], density: float, tightness: tuple[float, float]
) -> BinaryProblem:
    empty = BinaryProblem(dict(domains), (), tightness)
    free = empty._free_scopes()
    scopes = choose(random, free, nearest(density * len(free)), "pairs of variables")
    return empty.after(Change((), empty._draw(random, scopes)))
