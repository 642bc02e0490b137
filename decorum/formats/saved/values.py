"""Plain values and sets of integers, to and from JSON."""

import enum
import json
import math
import sys
from collections.abc import Callable
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID

from decorum.errors import ModelError
from decorum.expressions import Domain, quoted
from decorum.formats.saved.shapes import check_depth, exactly, expect, shown, tagged

_MOST_DIGITS = 4000  # Python converts no integer of many more to or from text


def _text(parse: Callable[[str], Any]) -> Callable[[Any], Any]:
    return lambda found: parse(expect(str, found))


def _integers(build: Callable[..., Any], length: int) -> Callable[[Any], Any]:
    return lambda found: build(*(expect(int, part) for part in exactly(length, found)))


def _iso(moment: datetime | time) -> str:
    if moment.tzinfo is not None and not isinstance(moment.tzinfo, timezone):
        raise ModelError(f"the time zone of {quoted(moment)} is not a fixed offset")
    return moment.isoformat()


# By exact type: the key of the object that holds such a value, and both conversions.
_TAGGED: dict[type, tuple[str, Callable[[Any], Any], Callable[[Any], Any]]] = {
    float: ("float", repr, _text(float)),
    complex: ("complex", repr, _text(complex)),
    bytes: ("bytes", bytes.hex, _text(bytes.fromhex)),
    Decimal: ("decimal", str, _text(Decimal)),
    Fraction: ("fraction", Fraction.as_integer_ratio, _integers(Fraction, 2)),
    range: ("range", lambda r: (r.start, r.stop, r.step), _integers(range, 3)),
    date: ("date", date.isoformat, _text(date.fromisoformat)),
    time: ("time", _iso, _text(time.fromisoformat)),
    datetime: ("datetime", _iso, _text(datetime.fromisoformat)),
    timedelta: (
        "timedelta",
        lambda t: (t.days, t.seconds, t.microseconds),
        _integers(timedelta, 3),
    ),
    UUID: ("uuid", str, _text(UUID)),
}
_PARSERS = {tag: parse for tag, _, parse in _TAGGED.values()}


def write_value(value: Any, depth: int = 0) -> Any:
    kind = type(value)
    if kind is str or kind is bool or value is None:
        return value
    if kind is int or (kind is float and math.isfinite(value)):
        return _checked(value)
    if kind in _TAGGED:
        tag, write, _ = _TAGGED[kind]
        return {tag: write(_checked(value))}
    if isinstance(value, enum.Enum) and kind.__members__.get(value.name) is value:
        return {"enum": [*_address(kind), value.name]}
    if kind not in (tuple, frozenset) and not _is_named_tuple(kind):
        raise ModelError(
            f"the value {quoted(value)} is of type {kind.__name__}, which JSON cannot hold; "
            "use strings, numbers, tuples or Enum members, or pickle the model"
        )
    check_depth(depth)
    items = [write_value(item, depth + 1) for item in value]
    if kind is frozenset:
        return {"set": sorted(items, key=json.dumps)}
    return items if kind is tuple else {"namedtuple": [*_address(kind), items]}


def read_value(found: Any, depth: int = 0) -> Any:
    if type(found) is list:
        check_depth(depth)
        return tuple([read_value(item, depth + 1) for item in found])
    if type(found) is not dict:
        return found
    tag, content = tagged(found)
    if tag == "set":
        return frozenset(read_value(expect(list, content), depth))
    if tag in ("enum", "namedtuple"):
        module, name, content = exactly(3, content)
        kind = _find(expect(str, module), expect(str, name))
        if tag == "enum" and isinstance(kind, enum.EnumType):
            members: Any = kind.__members__
            if expect(str, content) in members:
                return members[content]
        elif tag == "namedtuple" and _is_named_tuple(kind):
            return tuple.__new__(kind, read_value(exactly(len(kind._fields), content), depth))
        raise ModelError(
            f"{quoted(content)} needs the {tag} class {quoted(name)} of the module "
            f"{quoted(module)}, as it was when saved; import or define it before loading"
        )
    try:
        return _checked(_PARSERS[tag](content))
    except (KeyError, ValueError, ArithmeticError):
        raise ModelError(f"{shown(found)} is not a value") from None


def _checked(value: Any) -> Any:
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        raise ModelError("NaN equals nothing, so it cannot be a value")
    if isinstance(value, Decimal):
        digits = abs(value.adjusted())
    elif isinstance(value, int | Fraction):
        digits = max(part.bit_length() for part in value.as_integer_ratio()) * 3 // 10
    else:
        return value
    if digits > _MOST_DIGITS:
        raise ModelError(f"a number passes the limit of {_MOST_DIGITS:,} digits")
    return value


def _is_named_tuple(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, tuple) and hasattr(kind, "_fields")


def _address(kind: type) -> tuple[str, str]:
    if _find(kind.__module__, kind.__qualname__) is not kind:
        raise ModelError(
            f"the class {kind.__qualname__} could not be found again by its name; "
            "define it once, at the top level of a module"
        )
    return kind.__module__, kind.__qualname__


def _find(module: str, name: str) -> Any:
    """Looks only in what is already imported, so that a file can make no code run."""
    found = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, "__dict__", {}).get(part)
    return found


def write_integers(domain: Domain) -> list[Any]:
    return [
        write_value(low) if low == high else write_value((low, high)) for low, high in domain.ranges
    ]


def read_integers(found: Any) -> Domain:
    """Single values and inclusive pairs, in any order."""
    spans = []
    for item in expect(list, found):
        ends = exactly(2, item) if type(item) is list else [item, item]
        low, high = (expect(int, read_value(end)) for end in ends)
        if low > high:
            raise ModelError(f"the range {shown(item)} ends before it begins")
        spans.append((low, high))
    ranges: list[tuple[int, int]] = []
    for low, high in sorted(spans):
        if ranges and low <= ranges[-1][1] + 1:
            low, high = ranges[-1][0], max(high, ranges.pop()[1])
        ranges.append((low, high))
    return Domain(tuple(ranges))
