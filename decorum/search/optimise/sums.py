"""The kernel's sums as weights by view, for the searches that read and rewrite them.

Not compiled.
"""

from decorum.bce.linear import Linear
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint


def limiting_sum(kernel: Kernel, view: int) -> Linear | None:
    """The longest sum of several terms that always limits the view from above."""
    rules = (kernel.book.rules[rule] for rule in kernel.store.owner[view >> 1].propagators)
    sums = [
        rule
        for rule in rules
        if isinstance(rule, Linear) and rule.guard_view == 0 and view in list(rule.views)
    ]
    longest = max(sums, key=lambda rule: len(rule.views), default=None)
    return longest if longest and len(longest.views) > 2 else None


def weights_of(total: Linear) -> dict[int, int]:
    return dict(zip(total.views, total.weights, strict=True))


def declared_range(kernel: Kernel, view: int) -> tuple[int, int]:
    x = kernel.store.owner[view >> 1]
    return (-x.declared_high, -x.declared_low) if view & 1 else (x.declared_low, x.declared_high)


def post_sum(kernel: Kernel, weights: dict[int, int], limit: int) -> Constraint:
    """Post that the weighted views, each of another variable, add up to at most the limit."""
    scope = [kernel.store.owner[view >> 1] for view in weights]
    signed = [-weight if view & 1 else weight for view, weight in weights.items()]
    constraint = Constraint()
    constraint.rules.append(Linear(scope, signed, limit))
    kernel.post(constraint)
    return constraint
