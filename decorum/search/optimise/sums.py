"""Sums given as weights by view, for the searches that rewrite them.

Not compiled.
"""

from decorum.bce.linear import Linear
from decorum.kernel.kernel import Kernel


def declared_range(kernel: Kernel, view: int) -> tuple[int, int]:
    x = kernel.store.owner[view >> 1]
    return (-x.declared_high, -x.declared_low) if view & 1 else (x.declared_low, x.declared_high)


def sum_rule(kernel: Kernel, weights: dict[int, int], limit: int) -> Linear:
    """The weighted views, each of another variable, add up to at most the limit."""
    scope = [kernel.store.owner[view >> 1] for view in weights]
    return Linear(
        scope, [-weight if view & 1 else weight for view, weight in weights.items()], limit
    )
