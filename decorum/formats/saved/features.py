"""The tree of a feature model, to and from JSON."""

from decimal import Decimal
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import BOOL, quoted
from decorum.formats.saved.shapes import check_depth, exactly, expect, record, shown, tagged
from decorum.formats.saved.values import read_value, write_value
from decorum.problem.features import GROUP_KINDS, Entry
from decorum.problem.problem import Problem

_DEFAULTS: dict[str, Any] = {"parent": None, "group_number": 0, "abstract": False, "attributes": {}}


def write_feature(entry: Entry) -> dict[str, Any]:
    found = entry._asdict()
    if isinstance(entry.group, range):
        found["group"] = [entry.group.start, entry.group.stop - 1]
    found["attributes"] = {key: _write(value, 1) for key, value in entry.attributes.items()}
    return {key: v for key, v in found.items() if key not in _DEFAULTS or v != _DEFAULTS[key]}


def _write(value: Any, depth: int) -> Any:
    if not isinstance(value, dict | tuple):
        return write_value(value)
    check_depth(depth)
    if isinstance(value, tuple):
        return [_write(item, depth + 1) for item in value]
    return {"attributes": {key: _write(item, depth + 1) for key, item in value.items()}}


def read_feature(problem: Problem, found: Any) -> None:
    """Add a feature to the tree. Its variable and its parent must be there."""
    fields = record(found, ("name", "group"), _DEFAULTS)
    name, parent, group = expect(str, fields["name"]), fields["parent"], fields["group"]
    if problem.variable(name).sort is not BOOL or name in problem.features:
        raise ModelError("a feature needs a Boolean variable of its own")
    if parent is not None and expect(str, parent) not in problem.features:
        raise ModelError(f"the parent {quoted(parent)} must come before its children")
    if type(group) is list:
        least, most = (expect(int, end) for end in exactly(2, group))
        group = range(least, most + 1)
    elif group not in GROUP_KINDS:
        raise ModelError(f"a group is {', '.join(GROUP_KINDS)} or two sizes, not {shown(group)}")
    attributes = {key: _read(value, 1) for key, value in expect(dict, fields["attributes"]).items()}
    number, abstract = expect(int, fields["group_number"]), expect(bool, fields["abstract"])
    entry = Entry(name, parent, group, number, abstract, attributes)
    problem.features._fill([entry], problem.variables)


def _read(found: Any, depth: int) -> Any:
    if type(found) is list:
        check_depth(depth)
        return tuple([_read(item, depth + 1) for item in found])
    if type(found) is dict and tagged(found)[0] == "attributes":
        check_depth(depth)
        items = expect(dict, found["attributes"]).items()
        return {key: _read(item, depth + 1) for key, item in items}
    value = read_value(found)
    if not isinstance(value, int | Decimal | str | None):
        raise ModelError(f"{shown(found)} is not the value of an attribute")
    return value
