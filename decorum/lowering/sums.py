"""Integer terms in the form that lowering works with.

Compiled.
"""

from __future__ import annotations

from decorum.errors import ModelError
from decorum.kernel.atoms import INTEGER_LIMIT, Atom
from decorum.kernel.unbounded import times
from decorum.kernel.variable import Var


class Sum:
    """`constant` plus each variable times its weight, where all the atoms of `defined` are true.

    Where one is false the term is undefined, and the sum has some arbitrary value.
    """

    __slots__ = ("constant", "defined", "weights")

    def __init__(
        self, weights: dict[Var, int], constant: int = 0, defined: tuple[Atom, ...] = ()
    ) -> None:
        self.weights = weights  # none is zero
        self.constant = constant
        self.defined = defined

    @staticmethod
    def of(variable: Var, defined: tuple[Atom, ...] = ()) -> Sum:
        return Sum({variable: 1}, 0, defined)

    @staticmethod
    def combine(parts: list[tuple[int, Sum]], constant: int = 0) -> Sum:
        weights: dict[Var, int] = {}
        defined: dict[Atom, None] = {}
        for factor, part in parts:
            constant += times(factor, part.constant)
            for atom in part.defined:
                defined[atom] = None
            for variable, weight in part.weights.items():
                weights[variable] = weights.get(variable, 0) + times(factor, weight)
        if 0 in weights.values():
            weights = {variable: weight for variable, weight in weights.items() if weight}
        return Sum(weights, constant, tuple(defined))

    def __add__(self, other: Sum | int) -> Sum:
        if isinstance(other, int):
            return Sum(self.weights, self.constant + other, self.defined)
        return Sum.combine([(1, self), (1, other)])

    def __sub__(self, other: Sum | int) -> Sum:
        return self + -other if isinstance(other, int) else Sum.combine([(1, self), (-1, other)])

    def __mul__(self, factor: int) -> Sum:
        return Sum.combine([(factor, self)])

    def __neg__(self) -> Sum:
        return self * -1

    def where(self, *defined: Atom) -> Sum:
        """The same sum, defined only where these atoms are true as well."""
        return Sum(self.weights, self.constant, tuple(dict.fromkeys(self.defined + defined)))

    def bounds(self) -> tuple[int, int]:
        """By the declared domains, which are the only ones that last."""
        low = high = self.constant
        for variable, weight in self.weights.items():
            least, most = declared_bounds(variable)
            low += times(weight, least if weight > 0 else most)
            high += times(weight, most if weight > 0 else least)
        return low, high

    def shifted_variable(self) -> Var | None:
        """The variable, if the sum is just that plus the constant."""
        if len(self.weights) == 1:
            ((variable, weight),) = self.weights.items()
            if weight == 1:
                return variable
        return None

    def check_range(self) -> None:
        """No partial sum may reach the limit, in whatever order it is added up."""
        magnitude = abs(self.constant)
        for variable, weight in self.weights.items():
            least, most = declared_bounds(variable)
            magnitude += times(abs(weight), max(-least, most, 1))
        check_range(magnitude)


def declared_bounds(variable: Var) -> tuple[int, int]:
    """As unbounded integers: compiled, arithmetic with one `i64` operand wraps round silently."""
    return int(variable.declared_low), int(variable.declared_high)


def check_range(magnitude: int) -> None:
    if magnitude >= INTEGER_LIMIT:
        size = magnitude if magnitude < 10**30 else f"about 2**{magnitude.bit_length()}"
        raise ModelError(
            f"an integer term can reach {size}, out of the 64-bit range that Decorum computes in "
            "(magnitudes below 2**62); narrow the domains or scale the constants down"
        )
