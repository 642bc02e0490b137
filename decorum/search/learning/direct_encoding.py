"""The lazy direct encoding: equality literals for variables that a hard search has narrowed."""

from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.search.learning.parameters import ENCODED_CELLS, ENCODED_DECLARED, ENCODED_LEFT


def list_narrowed(kernel: Kernel) -> None:
    """List the wide variables that few values are left to, where a rule could make holes in them.

    Requires level 0. An objective's bound often narrows all the variables of a model.
    """
    store = kernel.store
    for cell in range(1, len(store.owner)):
        variable = store.owner[cell]
        if variable.count == 0 and len(variable.on_fixed) and not variable.is_real:
            left: i64 = store.high(variable) - store.low(variable) + 1
            fits = variable.declared_size() <= ENCODED_DECLARED and len(store.owner) < ENCODED_CELLS
            if 2 < left <= ENCODED_LEFT and fits:
                kernel.list_values(variable)
