"""Lists the values of variables that a hard search would otherwise see by their bounds alone."""

from typing import Final

from mypy_extensions import i64

from decorum.kernel.kernel import Kernel

_MOST_LEFT: Final = 64
_MOST_DECLARED: Final = 4096
_MOST_CELLS: Final = 2_000_000


def list_narrowed(kernel: Kernel) -> None:
    """List the wide variables that few values are left to, where a rule could make holes in them.

    Requires level 0. An objective's bound often narrows all the variables of a model.
    """
    store = kernel.store
    for cell in range(1, len(store.owner)):
        variable = store.owner[cell]
        if variable.count == 0 and len(variable.on_fixed) and not variable.is_real:
            left: i64 = store.high(variable) - store.low(variable) + 1
            fits = variable.declared_size() <= _MOST_DECLARED and len(store.owner) < _MOST_CELLS
            if 2 < left <= _MOST_LEFT and fits:
                kernel.list_values(variable)
