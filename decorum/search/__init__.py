"""Search strategies: small immutable objects to pass to `Model.solve`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from decorum.search.strategy import Learning, Strategy

if TYPE_CHECKING:
    from decorum.search.classical.branch_and_bound.strategies import BranchAndBound
    from decorum.search.classical.strategies import (
        Backjumping,
        Backtracking,
        DynamicBacktracking,
        HeuristicRepair,
        LocalChanges,
    )
    from decorum.search.optimise.local_search.strategies import LocalSearch
    from decorum.search.splitting.strategies import DomainSplitting, DynamicDomainSplitting

__all__ = [
    "Backjumping",
    "Backtracking",
    "BranchAndBound",
    "DomainSplitting",
    "DynamicBacktracking",
    "DynamicDomainSplitting",
    "HeuristicRepair",
    "Learning",
    "LocalChanges",
    "LocalSearch",
    "Strategy",
]


def __getattr__(name: str) -> Any:
    """Import a strategy on first use, which keeps `import decorum` light."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    family = "splitting" if name.endswith("Splitting") else "classical"
    family = "classical.branch_and_bound" if name == "BranchAndBound" else family
    family = "optimise.local_search" if name == "LocalSearch" else family
    return getattr(import_module(f"{__name__}.{family}.strategies"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
