"""Where the labels and the positions of a Series or a DataFrame could disagree, the labels count.

Where they cannot be made to count, the call is refused.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.arrays import is_labelled, plain, rows_of
from decorum.expressions.quoting import quoted

_BY_POSITION = "to go by position, pass its .to_numpy()"


def labels_of(axis: Any) -> list[Any]:
    return [plain(label) for label in axis]


def order_of(labels: Sequence[Any], wanted: Sequence[Any]) -> list[int] | None:
    """Where each wanted label stands among `labels`; None unless both hold the same, once each."""
    places = {label: place for place, label in enumerate(labels)}
    if len(labels) == len(wanted) == len(places) and places.keys() == set(wanted):
        return [places[label] for label in wanted]
    return None


def aligned(where: str, *lists: Any, may_differ: bool = False) -> list[Any]:
    """Lists whose items go together one by one. Labelled ones come in the order of the first."""
    tables = [each for each in lists if is_labelled(each)]
    if not tables:
        return list(lists)
    first = tables[0]
    if any(not is_labelled(each) and hasattr(each, "__iter__") for each in lists if _is_many(each)):
        for labels in map(labels_of, first.axes):
            order = order_of(labels, range(len(labels)))
            if order is not None and order != sorted(order):
                raise ModelError(
                    f"{where} got a list beside a {type(first).__name__} with the labels "
                    f"{quoted(labels)}, which are not its positions; to go by label, pass its "
                    f".sort_index(), and {_BY_POSITION}"
                )
    return [_like(first, each, where, may_differ) if is_labelled(each) else each for each in lists]


def _is_many(value: Any) -> bool:
    return not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _like(first: Any, table: Any, where: str, may_differ: bool) -> Any:
    if table.ndim != first.ndim:
        raise ModelError(f"{where} cannot match a Series with a DataFrame; {_BY_POSITION}")
    for axis, (own, wanted) in enumerate(zip(table.axes, first.axes, strict=True)):
        if own.equals(wanted):
            continue
        order = order_of(labels_of(own), labels_of(wanted))
        if order is not None:
            table = table.take(order, axis=axis)
        elif not may_differ:
            raise ModelError(
                f"{where} matches items by their labels, but got {quoted(labels_of(wanted))} "
                f"and {quoted(labels_of(own))}; {_BY_POSITION}"
            )
    return table


def numbered(items: Any, where: str, axis: int = 0) -> Any:
    """Items that an integer picks from, counting from 0. Integer labels must be those numbers."""
    if not is_labelled(items):
        return items
    labels = labels_of(items.axes[axis])
    if not any(isinstance(label, int | float) for label in labels):
        return items
    order = order_of(labels, range(len(labels)))
    if order is None:
        raise ModelError(
            f"{where} numbers its items from 0, but their labels are {quoted(labels)}; "
            f"{_BY_POSITION}"
        )
    return items.take(order, axis=axis)


def picked(table: Any, values: Sequence[Any], where: str, axis: int = 0) -> Any:
    """The rows or columns that are labelled with these values, in their order."""
    labels = labels_of(table.axes[axis])
    places = {label: place for place, label in enumerate(labels)}
    if len(places) < len(labels):
        raise ModelError(f"{where} goes by label, but {quoted(labels)} has one twice")
    for value in values:
        if value not in places:
            raise ModelError(f"{where} finds no label {quoted(value)} among {quoted(labels)}")
    return table.take([places[value] for value in values], axis=axis)


def as_mapping(given: Any, where: str) -> Any:
    """A Series as a mapping from label to value; anything else as it is."""
    if isinstance(given, Mapping) or not is_labelled(given) or given.ndim > 1:
        return given
    mapping = dict(zip(labels_of(given.index), rows_of(given), strict=True))
    if len(mapping) < len(given):
        raise ModelError(f"{where} goes by label, but {quoted(list(given.index))} has one twice")
    return mapping
