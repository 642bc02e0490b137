"""How a search gets at local search, which is neither built nor imported until one does.

Not compiled.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from decorum.kernel.variable import Var
from decorum.search.optimise.goal import Goal

if TYPE_CHECKING:
    from decorum.search.optimise.local_search.walk import Walk
    from decorum.search.optimise.scheduling.outline import Outline


class Apart(Protocol):
    """The independent parts of a model's constraints, each with a search of its own."""

    def search(self) -> bool | None:
        """Give each unsolved part a turn. True if all are solved; False if one cannot be."""

    def values(self) -> list[int]:
        """For the landscape's `cells`."""


class Landscape(Protocol):
    """A model as local search sees it, for the length of one call."""

    def cells(self) -> list[Var]:
        """Those of the user's variables, in the order of a walk's values."""

    def changed(self) -> list[Var]:
        """Those that are off their values in the solution before this call."""

    def suits_walking(self) -> bool:
        """Whether local search is worth a share of the default search."""

    def tasks(self) -> int:
        """About how many tasks share resources."""

    def is_large_schedule(self) -> bool:
        """Whether a first plan is better built from the outline than searched for."""

    def outline(self, goal: Goal | None) -> Outline | None:
        """The model as a schedule, if it is one. Without a goal, for the first level of costs."""

    def apart(self) -> Apart | None:
        """None where one part is most of the kernel. Requires a fixpoint at level 0."""

    def work_to_open(self) -> int:
        """About what `walk` would cost now, on the kernel's clock."""

    def walk(self, goal: Goal | None, seed: int) -> Walk | None:
        """A walk from the variables' starts, which ends any earlier one; None if none is possible.

        Without a goal it ignores every cost. Requires a fixpoint at level 0.
        """
