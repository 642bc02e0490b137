"""The notations inside elements: integers, ranges, words, tuples.

Compiled.
"""

from __future__ import annotations

import re
from typing import Final, final

from decorum.formats.source import MAX_ITEMS
from decorum.formats.xml_tree import Malformed, quote

EXPRESSION_COST: Final = 10
"""Building an operation takes about the memory of this many plain items."""

_INTEGER: Final = re.compile(r"[+-]?[0-9]{1,19}")
_BETWEEN_TUPLES: Final = re.compile(r"\)\s*\(")
_NOT_PUNCTUATION: Final = bytes(range(256)).translate(None, b"(),")


@final
class Budget:
    """Counts what a file expands to, so that a few bytes cannot ask for all the memory."""

    def __init__(self) -> None:
        self.left = MAX_ITEMS

    def spend(self, items: int) -> None:
        """Call before building that many items."""
        self.left -= items
        if self.left < 0:
            raise Malformed(
                f"the file expands beyond the limit of {MAX_ITEMS:,} items", unsupported=True
            )

    def spend_on_expressions(self, count: int) -> None:
        """Call before building that many operations."""
        self.spend(count * EXPRESSION_COST)


def is_integer(word: str) -> bool:
    """Whether a word spells an integer."""
    return _INTEGER.fullmatch(word) is not None


def integer(word: str) -> int:
    """The integer that a word spells."""
    if not is_integer(word):
        raise Malformed(f"expected an integer of at most 19 digits, found {quote(word)}")
    return int(word)


def interval(word: str) -> tuple[int, int]:
    """The bounds of `3..5`, or of `3`."""
    low, dots, high = word.partition("..")
    return integer(low), integer(high if dots else low)


def intervals(words: list[str]) -> list[tuple[int, int]]:
    """The values of `1 3..5 6` as intervals that are sorted and do not touch."""
    return merged([interval(word) for word in words])


def merged(ranges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The union of intervals, as intervals that are sorted and do not touch."""
    union: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if low > high:
            raise Malformed(f"the range {low}..{high} is empty")
        if union and low <= union[-1][1] + 1:
            union[-1] = (union[-1][0], max(high, union[-1][1]))
        else:
            union.append((low, high))
    return union


def compact(text: str) -> str:
    """A text with single spaces, and none beside a comma or inside a bracket."""
    text = " ".join(text.split())
    for mark in ",({":
        text = text.replace(f"{mark} ", mark)
    for mark in ",)}":
        text = text.replace(f" {mark}", mark)
    return text


def words(text: str) -> list[str]:
    """The items of a list, where an expression or a set is one item even if it holds spaces."""
    return (compact(text) if "(" in text or "{" in text else text).split()


def nested_tuples(text: str) -> list[list[str]]:
    """The fields of `(a,b)(c,d)`, which may hold brackets and commas of their own."""
    text = compact(text)
    tuples: list[list[str]] = []
    depth = start = 0
    for mark in re.finditer(r"[(){},]", text):
        character, position = mark[0], mark.start()
        if depth == 0:
            if character != "(" or text[start:position].strip():
                break
            tuples.append([])
            start = position + 1
        elif depth == 1 and character in ",)":
            tuples[-1].append(text[start:position])
            start = position + 1
        depth += (character in "({") - (character in ")}")
    if depth or text[start:]:
        raise Malformed(f"expected tuples such as (1,2)(3,4), found {quote(text[start:] or text)}")
    return tuples


def tuple_fields(text: str, arity: int, budget: Budget) -> list[str]:
    """The fields, unstripped and end to end, of plain tuples that must all have this arity.

    Tables run to millions of fields, so this works on the whole text at once.
    """
    if not text:
        return []
    count = text.count("(")
    budget.spend(count * arity)
    punctuation = text.encode().translate(None, _NOT_PUNCTUATION)
    if punctuation == (b"(" + b"," * (arity - 1) + b")") * count and text[0] + text[-1] == "()":
        joined = text[1:-1].replace(")(", ",")
        if ")" in joined:
            joined = _BETWEEN_TUPLES.sub(",", joined)
        if ")" not in joined:
            return joined.split(",")
    for fields in nested_tuples(text):
        shown = quote(f"({','.join(fields)})")
        if len(fields) != arity:
            raise Malformed(f"the tuple {shown} has {len(fields)} values, not {arity}")
        if any("," in field or "(" in field for field in fields):
            raise Malformed(f"the tuple {shown} holds more than plain values, as in XCSP3-core")
    raise Malformed(f"expected tuples such as (1,2)(3,4), found {quote(text)}")
