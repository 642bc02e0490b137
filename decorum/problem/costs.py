"""The costs, soft constraints and objective of a problem, as one ledger for each level."""

from __future__ import annotations

from math import gcd, lcm
from typing import Any, NamedTuple

from decorum.errors import ModelError
from decorum.expressions import REAL, Expr, as_read, exact, quoted, required_variables, scaled
from decorum.expressions.objectives import objective_as_read, written_objective
from decorum.kernel import rule
from decorum.kernel.atoms import INTEGER_LIMIT, TRUE, Atom, negation
from decorum.lowering import Lowering
from decorum.lowering.lowering import Context
from decorum.lowering.sums import Sum, check_range, declared_bounds
from decorum.search.learning.guesses import Guesses
from decorum.search.optimise.ledger import Account, Ledger, Prices

COSTS = frozenset({"cost", "soft"})


class Part:
    """A cost, a soft constraint or the objective, as the kernel has it."""

    def __init__(self, expr: Expr, sign: int, name: str | None, serial: int) -> None:
        self.expr = expr  # `cost(...)`, `soft(...)`, or else the objective
        self.sign = sign  # -1 for an objective that is maximised
        self.name = name
        self.serial = serial
        self.number = expr.args[-1] if expr.op in COSTS else expr  # for a soft one, its price
        self.lowered = rule.NOBODY
        self.defined: Atom = TRUE
        self.denominator = 1
        self.account: Account | None = None  # None where it is no scaled integer

    def as_read(self, amount: int, scale: int) -> Any:
        """An amount of the ledger, as the user reads it."""
        if self.name is None and written_objective(self.number) is not self.number:
            return objective_as_read(exact(self.sign * amount) / scale, self.number)
        if self.number.sort is not REAL:
            return self.sign * amount // scale
        return as_read(exact(self.sign * amount) / scale, [self.number])


class Level:
    """The ledger counts in units of `1 / scale`."""

    def __init__(self, prices: Prices) -> None:
        self.ledger = Ledger(prices)
        self.scale = 1
        self.parts: dict[Part, None] = {}
        self.fractional: dict[Part, None] = {}  # those whose amounts are not read as integers
        self.inexact: dict[Part, None] = {}  # those of them that only a search on reals can add up

    def make_room(self, denominator: int, reach: int) -> bool:
        """Change the unit, to count a further sum that stays below `reach / denominator`."""
        if self._rescale(lcm(self.scale, denominator), denominator, reach):
            return True
        needed = lcm(denominator, *(part.denominator for part in self.parts))
        return self._rescale(needed, denominator, reach)

    def _rescale(self, scale: int, denominator: int, reach: int) -> bool:
        if self.reach_at(scale) + reach * (scale // denominator) >= INTEGER_LIMIT:
            return False
        if scale != self.scale:
            common = gcd(scale, self.scale)
            self.ledger.rescale(scale // common, self.scale // common)
            self.scale = scale
        return True

    def reach_at(self, scale: int) -> int:
        return self.ledger.reach * scale // self.scale


class Bill(NamedTuple):
    """The amounts that are not 0 in one solution, for each level, with its scale."""

    levels: list[tuple[dict[Account, int], int]]

    def by_name(self) -> dict[str, Any]:
        named = [
            (part.serial, part.name, part.as_read(amount, scale))
            for amounts, scale in self.levels
            for account, amount in amounts.items()
            if isinstance(part := account.label, Part) and part.name is not None
        ]
        return {name: amount for _, name, amount in sorted(named)}


class Costs:
    def __init__(self, context: Context, guesses: Guesses) -> None:
        self._context = context
        self.prices = Prices(guesses)
        self.levels: dict[int, Level] = {}

    def level(self, number: int) -> Level:
        if number not in self.levels:
            self.levels[number] = Level(self.prices)
        return self.levels[number]

    def discard_if_empty(self, number: int) -> None:
        if number in self.levels and not self.levels[number].parts:
            del self.levels[number]

    def forget_cores(self) -> None:
        for level in self.levels.values():
            level.ledger.drop_cores()
            level.ledger.drop_total()
            level.ledger.setbacks = 0

    def need_reals(self) -> bool:
        return any(level.inexact for level in self.levels.values())

    def bill(self) -> Bill:
        """Of the solution in the guesses."""
        self.prices.follow()
        return Bill([(each.ledger.amounts.copy(), each.scale) for each in self.levels.values()])

    def enter(self, part: Part) -> rule.Constraint:
        """Count the part, until the constraint that this returns is withdrawn. Post that next.

        It only defines helpers, so it narrows none of the user's variables.
        """
        number = part.expr.data if part.expr.op in COSTS else 0
        lowering = Lowering(self._context)
        level = self.level(number)
        try:
            total = self._lower(lowering, part)
            if total is not None and not level.make_room(part.denominator, _reach(total)):
                if part.number.sort is not REAL or part.expr.op == "soft":
                    reach = level.ledger.reach * part.denominator + _reach(total) * level.scale
                    check_range(max(reach, INTEGER_LIMIT))
                total = None
            if total is None:
                self._context.kernel.free_helpers(lowering.constraint)
                lowering = Lowering(self._context)
                self._check_on_reals(part)
        except ModelError:
            self._context.kernel.free_helpers(lowering.constraint)
            self.discard_if_empty(number)
            raise
        lowered = part.lowered = lowering.constraint
        level.parts[part] = None
        if part.number.sort is REAL:
            level.fractional[part] = None
        if total is None:
            level.inexact[part] = None
        else:
            total *= part.sign * (level.scale // part.denominator)
            part.account = level.ledger.open(lowered, total.weights, total.constant, part)
        lowered.on_withdrawn = lambda: self._leave(part, number)
        return lowered

    def _leave(self, part: Part, number: int) -> None:
        level = self.levels[number]
        if part.account is not None:
            part.account.close()
        del level.parts[part]
        level.fractional.pop(part, None)
        level.inexact.pop(part, None)
        self.discard_if_empty(number)

    def _lower(self, lowering: Lowering, part: Part) -> Sum | None:
        """The part times its denominator; None if that is no integer."""
        expr = part.expr
        if expr.op == "soft":
            price = exact(part.number.data)
            part.denominator = price.denominator
            needed = required_variables(expr.args[0]) if self._context.activity else []
            is_broken = [*map(lowering.is_active, needed), negation(lowering.literal(expr.args[0]))]
            total = lowering.count_of(lowering.conjunction(is_broken)) * price.numerator
        else:
            self._check_active(part)
            whole = scaled(part.number)
            if whole is None:
                return None
            total, part.denominator = lowering.term(whole[0]), whole[1]
            part.defined = lowering.conjunction(total.defined)
            if part.defined != TRUE and expr.op == "cost":
                raise _undefined(part)
        lowering.finish()
        return total

    def _check_active(self, part: Part) -> None:
        for x in required_variables(part.number) if self._context.activity else ():
            if not x.starts_active:
                subject = "the cost" if part.expr.op == "cost" else "the objective"
                raise ModelError(
                    f"{subject} may lack a value, since {quoted(x)} may be inactive; "
                    f"write {x.name}.value_or(default)"
                )

    def _check_on_reals(self, part: Part) -> None:
        from decorum.lowering.reals import check_objective

        part.denominator, part.defined = 1, TRUE
        if not check_objective(self._context, part.number) and part.expr.op == "cost":
            raise _undefined(part)


def _reach(total: Sum) -> int:
    sizes = (abs(w) * max(1, *map(abs, declared_bounds(x))) for x, w in total.weights.items())
    return abs(total.constant) + sum(sizes)


def _undefined(part: Part) -> ModelError:
    return ModelError(
        f"the cost {quoted(part.number)} may be undefined, as with a zero divisor or an index out "
        "of range; declare domains that rule this out"
    )
