"""Slow convergence: finds the cycle behind bounds that creep, such as `x < y` with `y < x`."""

from mypy_extensions import i64

from decorum.kernel.rulebook import Rulebook
from decorum.kernel.store import NO_ENTRY


def refute_cycle(book: Rulebook, entry: i64, since: i64) -> bool:
    """Follow newest premises back from `entry`; if they close a cycle, fail and return True.

    Each link says `view - source >= d`. A chain of links from a view back to a weaker entry of
    the same view adds up to `0 > 0`, given the links' other premises.
    """
    store = book.store
    causes: list[int] = []
    sides: list[list[int]] = []
    link_of: dict[int, int] = {}  # by view
    steps_left = 2 * len(store.bound)  # to reach a cycle, and to go round it
    while entry >= since and store.entry_view[entry] not in link_of:
        steps_left -= 1
        if steps_left < 0:
            return False
        view = store.entry_view[entry]
        cause = store.entry_cause[entry]
        book.explain_entry(entry, store.entry_value[entry])
        premises = store.premises.copy()
        store.premises.size = 0
        # The guard is cited last, and is no part of the difference.
        guarded = cause >= 0 and book.rules[cause].guard_view != 0
        source: i64 = NO_ENTRY
        source_place: i64 = 0
        for place in range(0, len(premises) - (2 if guarded else 0), 2):
            candidate = store.entry_for(premises[place], premises[place + 1])
            if candidate > source:
                source = candidate
                source_place = place
        if source != NO_ENTRY and _is_link(book, entry, premises[source_place]):
            link_of[view] = len(causes)
            causes.append(cause)
            sides.append([*premises[:source_place], *premises[source_place + 2 :]])
        else:
            link_of.clear()
        entry = source
    if entry < since:
        return False
    first = link_of[store.entry_view[entry]]
    for link in range(first, len(causes)):
        book.accomplices.push(causes[link])
        for word in sides[link]:
            store.premises.push(word)
    store.record(0, 1, causes[first], store.because())
    return True


def _is_link(book: Rulebook, entry: i64, source: i64) -> bool:
    store = book.store
    if store.entry_cause[entry] < 0:
        return False
    rule = book.rules[store.entry_cause[entry]]
    view = store.entry_view[entry]
    if view == rule.guard_view ^ 1 and store.entry_value[entry] > -rule.guard_value:
        return False
    return rule.translates(view, source, store.entry_hint[entry])
