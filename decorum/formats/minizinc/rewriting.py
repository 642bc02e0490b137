"""Keeps MiniZinc from folding a constraint into the variables, which leaves nothing to blame.

It merges the two sides of an equation, and turns a bound into a domain. So each constraint is
compiled as `switch -> (constraint)`, inside its loops so that its path has their indices.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

SWITCH = "decorum_switch_"
_OPENING, _CLOSING = f"({SWITCH} -> (", f"/*{SWITCH}*/))"
_GUARD = re.compile(rf"\(?{SWITCH} -> \(|/\*{SWITCH}\*/\)\)?")
_CALL = re.compile(
    r"\b(?!(?:forall|exists|sum|product|min|max|abs|card|bool2int|not|in|if|then|else|div|mod)\b)"
    r"\w++\s*+\("
)
_TOKEN = re.compile(
    r"(?s:/\*.*?\*/)|%[^\n]*+|(?P<token>"
    r'"(?:[^"\\\n]++|\\\((?:[^()\n]++|\([^()\n]*+\))*+\)|\\.)*+"'
    r"|'[^'\n]*+'|\w++|<->|->|<-|/\\|\\/|::|\S)"
)
# Without these, all the variables are output, and so keep their names.
_CHOSEN_OUTPUT = re.compile(r"::\s*+add_to_output\b")
_OPENERS = ("(", "[", "{", "if")
_CLOSERS = (")", "]", "}", "endif")
_LOOSER_THAN_AND = {"\\/", "xor", "->", "<-", "<->", "let", *"\u2228\u22bb\u2192\u2190\u2194"}


class _Piece(NamedTuple):
    """A token, or a pair of brackets with the pieces between them."""

    text: str
    start: int
    end: int
    inside: list[_Piece]


def guarded(text: str, with_calls: bool) -> str:
    """A model with its constraints under the switch, and every line where it was.

    Unless `with_calls`, those that may call a predicate stay as they are.
    """
    text = _CHOSEN_OUTPUT.sub(lambda found: re.sub(r"\S", " ", found[0]), text)
    parts, copied = [], 0
    for item in _split(_pieces(text), ";"):
        if len(item) < 2 or item[0].text != "constraint":
            continue
        for start, end in _conjuncts(item[3:] if item[1].text == "::" else item[1:]):
            if with_calls or not _CALL.search(text, start, end):
                parts += [text[copied:start], _OPENING, text[start:end], _CLOSING]
                copied = end
    return "".join([*parts, text[copied:]])


def is_guarded(text: str) -> bool:
    return _GUARD.match(text) is not None


def unguarded(text: str) -> str:
    return _GUARD.sub("", text)


def _pieces(text: str) -> list[_Piece]:
    stack = [_Piece("", 0, 0, [])]
    for found in _TOKEN.finditer(text):
        token = found["token"]
        if token in _OPENERS:
            stack.append(_Piece(token, *found.span(), []))
        elif token in _CLOSERS and len(stack) > 1:
            closed = stack.pop()._replace(end=found.end())
            stack[-1].inside.append(closed)
        elif token:
            stack[-1].inside.append(_Piece(token, *found.span(), []))
    return stack[0].inside


def _split(pieces: list[_Piece], sign: str) -> list[list[_Piece]]:
    parts: list[list[_Piece]] = [[]]
    for piece in pieces:
        if piece.text == sign:
            parts.append([])
        else:
            parts[-1].append(piece)
    return parts


def _conjuncts(expression: list[_Piece]) -> Iterator[tuple[int, int]]:
    """The start and the end of each part that must hold by itself, in order."""
    waiting = [expression]
    while waiting:
        pieces = waiting.pop()
        shape = [piece.text for piece in pieces]
        if shape in (["("], ["forall", "(", "("]):
            waiting.append(pieces[-1].inside)
        elif shape[:3] == ["let", "{", "in"]:
            waiting.append(pieces[3:])
        elif "/\\" in shape and _LOOSER_THAN_AND.isdisjoint(shape):
            waiting += reversed(_split(pieces, "/\\"))
        elif pieces:
            yield pieces[0].start, pieces[-1].end
