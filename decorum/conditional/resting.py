"""Suspends propagators while a stronger one implies them."""

from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule


def rest(kernel: Kernel, rules: list[Rule]) -> None:
    """Nothing wakes or tests these until `resume`, which must come before they are removed."""
    for rule in rules:
        kernel.book.link(rule, False)


def resume(kernel: Kernel, rules: list[Rule]) -> None:
    for rule in rules:
        kernel.book.link(rule, True)
        kernel.agenda.schedule(rule)
        kernel.suspect(rule)
