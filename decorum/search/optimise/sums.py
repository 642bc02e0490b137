"""The kernel's sums as weights by view, for the searches that read and rewrite them.

Not compiled.
"""

from decorum.bce.linear import Linear
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint


def weights_of(total: Linear) -> dict[int, int]:
    return dict(zip(total.views, total.weights, strict=True))


def declared_range(kernel: Kernel, view: int) -> tuple[int, int]:
    x = kernel.store.owner[view >> 1]
    return (-x.declared_high, -x.declared_low) if view & 1 else (x.declared_low, x.declared_high)


def sum_rule(kernel: Kernel, weights: dict[int, int], limit: int) -> Linear:
    """The weighted views, each of another variable, add up to at most the limit."""
    scope = [kernel.store.owner[view >> 1] for view in weights]
    return Linear(
        scope, [-weight if view & 1 else weight for view, weight in weights.items()], limit
    )


def post_sum(kernel: Kernel, weights: dict[int, int], limit: int) -> Constraint:
    constraint = Constraint()
    constraint.rules.append(sum_rule(kernel, weights, limit))
    kernel.post(constraint)
    return constraint
