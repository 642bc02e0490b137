"""Directional consistency, as a head start for the propagation of many new rules.

Taken as they came, each rule of a chain of inequalities would move the bounds of all before it.
A sweep towards a root and one back bring a tree of rules to its fixpoint, and other shapes nearer.
"""

from typing import Final

from mypy_extensions import i64

from decorum.kernel.clock import Clock
from decorum.kernel.rule import Rule
from decorum.kernel.rulebook import Rulebook
from decorum.kernel.stack import Stack, filled

_WIDEST: Final = 8


def sweep(book: Rulebook, clock: Clock) -> None:
    """The rules stay queued, so the agenda finishes the work, and meets any failure again."""
    order = _breadth_first(book)
    store = book.store
    for step in range(2 * order.size):
        place = order.size - 1 - step if step < order.size else step - order.size
        store.cause = order.items[place]
        if not book.rules[order.items[place]].propagate(store):
            return
        clock.spend(1)


def _breadth_first(book: Rulebook) -> Stack:
    order = Stack()
    is_met = filled(len(book.rules), 0)
    is_opened = filled(len(book.store.owner), 0)
    done: i64 = 0
    for root in range(len(book.rules)):
        if not is_met[root] and _is_swept(book.rules[root]):
            is_met[root] = 1
            order.push(root)
        while done < order.size:
            for variable in book.rules[order.items[done]].scope:
                if not is_opened[variable.cell]:
                    is_opened[variable.cell] = 1
                    for rule in variable.propagators:
                        if not is_met[rule] and _is_swept(book.rules[rule]):
                            is_met[rule] = 1
                            order.push(rule)
            done += 1
    return order


def _is_swept(rule: Rule) -> bool:
    """Rules on bounds alone, since the channel does not run between them."""
    if not rule.is_queued or rule.guard_view != 0 or not 1 < len(rule.scope) <= _WIDEST:
        return False
    return not any(variable.count for variable in rule.scope)
