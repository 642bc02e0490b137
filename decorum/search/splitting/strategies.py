"""The two strategies for reals.

Not compiled.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from decorum.errors import ModelError
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.searcher import Searcher
from decorum.search.strategy import Context, Learning, Strategy

ORDERINGS = ("smear", "largest", "round-robin")


@dataclass(frozen=True)
class DomainSplitting(Strategy):
    """Splits intervals in two, and undoes the latest split on a failure.

    `variables` picks the interval: "smear" (the one that makes the constraints vary most),
    "largest" or "round-robin". Finite variables are left to the default search.
    """

    variables: str = "smear"
    _is_dynamic: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.variables not in ORDERINGS:
            options = ", ".join(map(repr, ORDERINGS))
            raise ModelError(f"variables must be one of {options}, not {self.variables!r}")

    # Where the model has no reals, this is the default search.
    _uses_cores = True

    def _searcher(self, context: Context) -> Searcher:
        return Learning()._searcher(context)

    def _subsolvers(self, incumbent: Incumbent, searcher: Searcher) -> list[Subsolver]:
        return Learning()._subsolvers(incumbent, searcher)


@dataclass(frozen=True)
class DynamicDomainSplitting(DomainSplitting):
    """Splits intervals in two, and on a failure removes only the latest split that is to blame.

    The default where a model has reals. `variables` is as for `DomainSplitting`.
    """

    _is_dynamic: ClassVar[bool] = True
