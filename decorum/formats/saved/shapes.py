"""Checks on the shape of parsed JSON. Like all faults in a file's content, they are ModelErrors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Final, TypeVar

from decorum.errors import ModelError
from decorum.expressions import did_you_mean, quoted

T = TypeVar("T")

VERSION: Final = 2
MAX_DEPTH: Final = 100
"""Of one expression or value as it is written. Through "terms", expressions nest to any depth."""

_NOUNS = {
    bool: "true or false",
    int: "an integer",
    str: "a string",
    list: "a list",
    dict: "an object",
}


def expect(kind: type[T], found: Any) -> T:
    if type(found) is not kind:
        raise ModelError(f"expected {_NOUNS[kind]}, but found {shown(found)}")
    return found


def shown(found: Any) -> str:
    return "null" if found is None else quoted(found)


def exactly(length: int, found: Any) -> list[Any]:
    if len(expect(list, found)) != length:
        raise ModelError(f"expected a list of {length} items, but found {shown(found)}")
    return list(found)


def record(found: Any, required: tuple[str, ...], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """An object with these keys and no other: a misspelt key must not lose what it holds."""
    for key in expect(dict, found):
        if key not in required and key not in defaults:
            raise ModelError(
                f"unknown key {quoted(key)}{did_you_mean(key, [*required, *defaults])}"
            )
    for key in required:
        if key not in found:
            raise ModelError(f"the key {key!r} is missing")
    return {**defaults, **found}


def tagged(found: dict[str, Any]) -> tuple[str, Any]:
    """The key and the value of an object that has one of each."""
    if len(found) != 1:
        raise ModelError(f"expected an object with one key, but found {shown(found)}")
    return next(iter(found.items()))


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise ModelError(f"the nesting passes the limit of {MAX_DEPTH} levels")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put the place in front of the message of any fault."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{place}: {error}") from None
