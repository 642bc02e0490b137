"""A predicate that comes with its own filter."""

from collections.abc import Callable, Iterable
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.node import BOOL, Expr, Term
from decorum.expressions.operands import discrete, listed
from decorum.expressions.quoting import quoted
from decorum.expressions.relations import Remembered


class Filtered(Remembered):
    """A predicate's function, and a filter that only makes the solver see its effects sooner."""

    __slots__ = ("propagate", "verify")

    def __init__(
        self, check: Callable[..., object], propagate: Callable[..., Any], verify: bool
    ) -> None:
        super().__init__(check)
        self.propagate = propagate
        self.verify = verify


def propagator(
    check: Callable[..., object],
    propagate: Callable[..., Iterable[Any] | None],
    vars: Iterable[Any],
    *,
    verify: bool = False,
) -> Expr:
    """True where `check`, called with the values of `vars`, returns a true value.

    `propagate` is called with their current domains, and yields what follows from them: a fact
    such as `x >= 3`, or False; or a pair of that and the list of facts that are its reason. The
    first few reasons are tested against `check`; with `verify`, all of them are.
    """
    for function in (check, propagate):
        if not callable(function):
            raise ModelError(f"propagator needs two functions first, but got {quoted(function)}")
    args = tuple([discrete(arg, "propagator") for arg in listed(vars, "propagator")])
    return Term("predicate", args, Filtered(check, propagate, bool(verify)), BOOL)
