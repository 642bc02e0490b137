"""Channelling: keeps a variable's equality literals (flags) and its bounds in step."""

from typing import Final

from mypy_extensions import i64

from decorum.kernel.store import CHANNEL, NO_ENTRY, Store
from decorum.kernel.variable import Var

# Hints. From _CHOSEN on, they also hold the index of the flag that is true.
_BELOW: Final = 0  # a flag is false, since the lower bound passed it
_ABOVE: Final = 1
_SNAP: Final = 2  # a bound skips values that are gone
_LAST: Final = 3  # a flag is true, since all the others are false
_CHOSEN: Final = 4


def channel(store: Store, variable: Var, view: i64) -> bool:
    """Follow up a reduction of `view` that the channel did not make itself."""
    cell = view >> 1
    if cell != variable.cell:
        index = cell - variable.first_flag
        if view & 1 == 0:
            return _fix(store, variable, index)
        value = variable.value_at(index)
        if variable.size > 1 and store.low(variable) != value and store.high(variable) != value:
            return True
    return _trim(store, variable)


def channel_afresh(store: Store, variable: Var) -> bool:
    """Bring a variable in step from any state."""
    for index in range(variable.count):
        if store.is_true(variable.flag_view(index), 1):
            return _fix(store, variable, index)
    return _trim(store, variable)


def _fix(store: Store, variable: Var, chosen: i64) -> bool:
    hint = _CHOSEN + chosen
    value = variable.value_at(chosen)
    if not store.record(variable.view, value, CHANNEL, hint):
        return False
    if not store.record(variable.view ^ 1, -value, CHANNEL, hint):
        return False
    index: i64 = -1
    while variable.size > 1:
        index = variable.next_index(index + 1)
        if index != chosen and not store.record(variable.flag_view(index) ^ 1, 0, CHANNEL, hint):
            return False
    return True


def _trim(store: Store, variable: Var) -> bool:
    low = store.low(variable)
    high = store.high(variable)
    first = variable.next_index(0)
    while first >= 0 and variable.value_at(first) < low:
        if not store.record(variable.flag_view(first) ^ 1, 0, CHANNEL, _BELOW):
            return False
        first = variable.next_index(first + 1)
    last = variable.last_index()
    while last >= 0 and variable.value_at(last) > high:
        if not store.record(variable.flag_view(last) ^ 1, 0, CHANNEL, _ABOVE):
            return False
        last = variable.last_index()
    if variable.size == 0:
        return store.record(variable.flag_view(0), 1, CHANNEL, _LAST)
    if variable.size == 1:
        taken = store.record(variable.flag_view(last), 1, CHANNEL, _LAST)
        return taken and _fix(store, variable, last)
    return store.record(variable.view, variable.value_at(first), CHANNEL, _SNAP) and store.record(
        variable.view ^ 1, -variable.value_at(last), CHANNEL, _SNAP
    )


def explain_channel(store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
    variable = store.owner[view >> 1]
    index = (view >> 1) - variable.first_flag
    if hint >= _CHOSEN:
        store.cite(variable.flag_view(hint - _CHOSEN), 1)
    elif hint == _BELOW:
        store.cite_at_least(variable, variable.value_at(index) + 1)
    elif hint == _ABOVE:
        store.cite_at_most(variable, variable.value_at(index) - 1)
    elif hint == _LAST:
        _cite_all_but(store, variable, index)
    else:
        before = store.bound_at(view, time)
        store.cite(view, before)
        low = 1 - value if view & 1 else before
        end = 1 - before if view & 1 else value
        for skipped in range(variable.index_from(low), variable.index_from(end)):
            store.cite_lacking(variable, skipped)


def _cite_all_but(store: Store, variable: Var, kept: i64) -> None:
    """Outwards from `kept`, until a bound accounts for all the rest."""
    index = kept - 1
    while index >= 0:
        if _lost_by(store, variable, index, _BELOW):
            store.cite_at_least(variable, variable.value_at(index) + 1)
            break
        store.cite_lacking(variable, index)
        index -= 1
    for index in range(kept + 1, variable.count):
        if _lost_by(store, variable, index, _ABOVE):
            store.cite_at_most(variable, variable.value_at(index) - 1)
            break
        store.cite_lacking(variable, index)


def _lost_by(store: Store, variable: Var, index: i64, hint: i64) -> bool:
    entry = store.newest[variable.flag_view(index) ^ 1]
    return (
        entry != NO_ENTRY
        and store.entry_cause[entry] == CHANNEL
        and store.entry_hint[entry] == hint
    )
