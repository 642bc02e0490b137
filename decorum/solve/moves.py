"""Charges for the variables that leave the start: move costs, and least change."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import lcm
from typing import Any, Protocol

from decorum.errors import ModelError
from decorum.expressions import REAL, Variable, exact
from decorum.kernel import rule
from decorum.kernel.atoms import Atom, negation
from decorum.lowering import Lowering
from decorum.lowering.sums import Sum
from decorum.problem.costs import Level
from decorum.problem.problem import Problem
from decorum.problem.snapshot import Snapshot, same_value
from decorum.search.optimise.ledger import Account, Term

NO_START = object()
Charges = Mapping[Variable, Any] | float  # for some variables, or the same for all


class RealMoves(Protocol):
    """What it is for a real to stay."""

    variables: list[Variable]

    def value(self, x: Variable) -> Any:
        """In the solution just found."""

    def is_near(self, start: Any, value: Any) -> bool: ...

    def stays(self, lowering: Lowering, x: Variable, start: Any) -> Atom:
        """An atom that can be true only where the real keeps its start."""


class Start:
    """The hint, laid over the previous solution."""

    def __init__(self, previous: Snapshot, hint: Mapping[Variable, Any]) -> None:
        self.previous = previous
        self.hint = hint

    def of(self, x: Variable) -> Any:
        return self.hint.get(x, self.previous.get(x, NO_START))


class Moves:
    """A variable's move enters the ledger only once a solution has moved it, so the work follows
    the change. What is entered goes into `posted`, and must be withdrawn when the solve ends."""

    def __init__(
        self,
        problem: Problem,
        level: Level,
        start: Start,
        charges: Charges,
        reals: RealMoves | None,
        posted: list[rule.Constraint],
    ) -> None:
        self.problem = problem
        self.level = level
        self.start = start
        self._reals = reals
        self._posted = posted
        is_mapping = isinstance(charges, Mapping)
        stated = list(charges.values()) if isinstance(charges, Mapping) else [charges]
        exacts = {given: exact(given) for given in stated}
        self.fractional = [given for given in exacts if not isinstance(given, int)]
        denominator = lcm(*(each.denominator for each in exacts.values()))
        most = sum(exacts[given] for given in stated) * (1 if is_mapping else len(problem.cells))
        if not level.make_room(denominator, int(most * denominator)):
            raise ModelError("the costs of the moves add up to more than 64 bits can hold")
        units = {given: int(each * level.scale) for given, each in exacts.items()}
        self._default = 0 if is_mapping else units[charges]
        self._weights = (
            {x: units[given] for x, given in charges.items()}
            if isinstance(charges, Mapping)
            else {}
        )
        self.accounts: list[Account] = []
        self._entered: set[Variable] = set()
        self._is_complete = False
        self._noticed: dict[Variable, None] = {}  # not entered, and moved by some solution

    def weight(self, x: Variable) -> int:
        """In the level's units."""
        return 0 if self.start.of(x) is NO_START else self._weights.get(x, self._default)

    def has_moved(self, x: Variable) -> bool:
        """In the solution just found. Requires a start."""
        if x.sort is REAL:
            reals = self._reals
            return reals is not None and not reals.is_near(self.start.of(x), reals.value(x))
        return not same_value(self.start.of(x), self.problem.guessed_value(x))

    def _notice(self, variables: Iterable[Variable | None]) -> None:
        for x in variables:
            if x is not None and x not in self._entered and self.weight(x) and self.has_moved(x):
                self._noticed[x] = None

    def unentered_cost(self) -> int:
        """Of the solution just found. Each one must be seen here before it is accepted."""
        if self._is_complete:
            return 0
        holders, displaced = self.problem.holders, self.problem.learner.guesses.displaced
        self._notice(holders[cell.slot] for cell in displaced if cell.slot >= 0)
        self._notice(self._reals.variables if self._reals else ())
        return sum(self.weight(x) for x in self._noticed if self.has_moved(x))

    def enter_noticed(self) -> list[Term]:
        variables, self._noticed = list(self._noticed), {}
        return self._enter(variables)

    def enter_all(self) -> None:
        if not self._is_complete:
            self._is_complete, self._noticed = True, {}
            variables = self._weights or self.problem.variables.values()
            self._enter([x for x in variables if x not in self._entered and self.weight(x)])

    def _enter(self, variables: list[Variable]) -> list[Term]:
        if not variables:
            return []
        kernel = self.problem.kernel
        kernel.backtrack(0)
        lowering = Lowering(self.problem)
        moves = [(self.weight(x), negation(self._stays(lowering, x))) for x in variables]
        total = Sum.combine([(weight, lowering.count_of(move)) for weight, move in moves])
        account = self.level.ledger.open(lowering.constraint, total.weights, total.constant)
        kernel.post(lowering.constraint, [])
        self._posted.append(lowering.constraint)
        self._entered.update(variables)
        self.accounts.append(account)
        return account.terms

    def _stays(self, lowering: Lowering, x: Variable) -> Atom:
        start, is_active = self.start.of(x), lowering.is_active(x)
        if start is None:
            return negation(is_active)
        if x.sort is REAL and self._reals is not None:
            return lowering.conjunction([is_active, self._reals.stays(lowering, x, start)])
        code = start if x.declared.symbols is None else x.declared.positions[start]
        return lowering.conjunction([is_active, lowering.equals(lowering.cell(x), code)])

    def moved_in(self, found: Snapshot, variables: Iterable[Variable]) -> list[Variable]:
        """Those of the variables that are charged for in an accepted solution."""

        def differs(x: Variable) -> bool:
            if x.sort is REAL and self._reals is not None:
                return not self._reals.is_near(self.start.of(x), found[x])
            return not same_value(self.start.of(x), found[x])

        return [x for x in variables if self.weight(x) and differs(x)]

    def notice_in(self, found: Snapshot, variables: Iterable[Variable]) -> int:
        """Begin at an accepted solution, in which only these can have moved; give its cost."""
        self._noticed = dict.fromkeys(self.moved_in(found, variables))
        return sum(map(self.weight, self._noticed))
