"""The settings of a classical search, in the kernel's terms."""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var


@final
class Settings:
    """An ordering is given by its place among the names of its kind, unless by a function."""

    def __init__(self, cells: list[Var], activity: dict[int, Var]) -> None:
        self.cells = cells  # the user's variables, by slot
        self.activity = activity  # by slot, for those that may be inactive
        self.activations: set[Constraint] = set()  # they count in no degree
        self.filtering: i64 = 0
        self.variables: i64 = 0
        self.values: i64 = 0
        self.nogoods: i64 = 0
        self.pick_variable: Callable[[list[Var]], Var] | None = None
        self.pick_value: Callable[[Var], int] | None = None
