"""Sets the solver's internal thresholds so low that tiny models cross them all.

Compiled code has them built in, so tests that use this are marked `interpreted`.
"""

import pkgutil
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from unittest.mock import patch

import decorum as dc

SEARCHING = {
    # Supports, and the trail.
    "MOST_CHOICES": 0,
    "LARGEST_SUPPORT": 1,
    "_SLACK_BEFORE_COMPACTING": 0,
    "_FEWEST_SWEPT": 1,
    "_SHORT_WALK": 2,
    "_FIRST_CYCLE_CHECK": 2,
    "MINIMISING_DEPTH": 1,
    # Restarts, and the store of nogoods.
    "REPAIR_FAILURES": 1,
    "LOCAL_FAILURES": 1,
    "RESTART_UNIT": 1,
    "FIRST_RUN_BEFORE_MAC": 1,
    "FIRST_MAC_RUN": 2.0,
    "MAC_SHARE_POWER": 1.0,
    "FIRST_STORE": 2,
    "STORE_GROWTH": 1,
    "LARGEST_STORE": 4,
    # Repair.
    "FEW_VALUES": 1,
    "WINDOW": 2,
    "NARROW": 1,
    "_CROWDED": 1,
    "LARGEST_HELD": 2,
    "COMPARED_MOVERS": 1,
    "MOST_MOVERS": 2,
    "MOST_PUSHES": 1,
    # Optimisation and questions.
    "_GAINS_BEFORE_LEAPING": 1,
    "_CORE_CONFLICTS": 1,
    "_MANY_TASKS": 1,
    "_SEQUENCING_DELAY": 0,
    "_LONG_SUM": 2,
    "_WORTH_A_RAY": 1,
    "_PACKING_CONFLICTS": 1,
    "_MOST_UNPACKED": 1,
    "FEWEST_TERMS": 2,
    "FEWEST_WEIGHTS": 1,
}
LOWERING = {
    # Listing.
    "LIST_FREELY": 1,
    "LIST_AT_MOST": 2,
    "_MOST_STATES": 2,
    # Tabulation.
    "_MOST_STEPS": 2,
    "MOST_TABULATED": 6,
    "_MOST_EXPANDED": 6,
    "_MOST_EVALUATED": 2,
    "_LARGEST_MATRIX": 2,
    "_SMALL_GRID": 2,
    # Decompositions.
    "_MOST_PAIRED": 2,
    "WIDE": 2,
    "_DEEPEST_RECURSION": 2,
}
# Every search begins with the linear relaxation. Compiled code reads these too.
RELAXING = {"FIRST_FAILURES": 0, "FIRST_WORK": 0, "_FIRST_REAL_WORK": 0}
SETS = {"searching": SEARCHING, "all": SEARCHING | LOWERING, "relaxing": SEARCHING | RELAXING}

_LAYERS = ("kernel", "ace", "bce", "lowering", "problem", "search", "solve", "queries")


@cache
def _modules():
    """All at once, since one that is imported under a patch would keep the low value."""
    layers = [import_module(f"{dc.__name__}.{name}") for name in _LAYERS]
    found = (pkgutil.walk_packages(layer.__path__, f"{layer.__name__}.") for layer in layers)
    return [import_module(each.name) for modules in found for each in modules]


@contextmanager
def lowered(thresholds):
    """Patch each constant in the module that defines it, and in all that import it."""
    with ExitStack() as patches:
        for name, value in thresholds.items():
            homes = [module for module in _modules() if name in vars(module)]
            if not homes:
                raise LookupError(f"there is no threshold named {name}")
            for module in homes:
                patches.enter_context(patch.object(module, name, value))
        yield
