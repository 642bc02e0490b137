"""Reads a variable's domain, implicit holes included."""

from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var

Ranges = list[tuple[int, int]]


def current_ranges(kernel: Kernel, variable: Var) -> Ranges:
    """The values that remain, as sorted, disjoint, inclusive ranges."""
    store = kernel.store
    low = int(store.low(variable))
    high = int(store.high(variable))
    if variable.count == 0 and (variable.is_real or high - low < 2):
        return [(low, high)]
    holes: Ranges = []
    for twin, offset in twins(kernel, variable).items():
        holes.extend((first + offset, last + offset) for first, last in _own_holes(kernel, twin))
    holes.sort()
    ranges: Ranges = []
    for first, last in holes:
        if first > high:
            break
        if first > low:
            ranges.append((low, first - 1))
        low = max(low, last + 1)
    if low <= high:
        ranges.append((low, high))
    return ranges


def twins(kernel: Kernel, variable: Var) -> dict[Var, int]:
    """The variable, and those that it equals up to an offset without sharing their holes."""
    offsets = {variable: 0}
    waiting = [variable]
    while waiting:
        current = waiting.pop()
        for rule_id in current.propagators:
            rule = kernel.book.rules[rule_id]
            if kernel.store.is_true(rule.guard_view, rule.guard_value):
                link = rule.twin(current)
                if link is not None and link[0] not in offsets:
                    offsets[link[0]] = offsets[current] + link[1]
                    waiting.append(link[0])
    return offsets


def _own_holes(kernel: Kernel, variable: Var) -> Ranges:
    holes: Ranges = []
    if variable.count:
        previous = int(kernel.store.low(variable))
        index = variable.next_index(0)
        while index >= 0:
            value = int(variable.value_at(index))
            if value > previous + 1:
                holes.append((previous + 1, value - 1))
            previous = value
            index = variable.next_index(index + 1)
        return holes
    for rule_id in variable.propagators:
        rule = kernel.book.rules[rule_id]
        if kernel.store.is_true(rule.guard_view, rule.guard_value):
            holes.extend(rule.holes(kernel.store, variable))
    return holes
