"""A cursor over the tokens of a text, which knows where each one stands."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from decorum.errors import FormatError, ModelError
from decorum.formats.source import Source

MAX_DIGITS = 300
"""The length of a number, and the size of its power of ten."""

COMMENT = r"//[^\n]*+|/\*(?s:.*?)\*/"
"""Both comment styles of C, as a regular expression."""


class Token(NamedTuple):
    """A piece of the text. Its `kind` is the name of the group that matched it, or "end"."""

    kind: str
    text: str
    offset: int


def scan(source: Source, pattern: re.Pattern[str]) -> Iterator[Token]:
    """Cut a text by a pattern of named groups. What matches outside any group is skipped."""
    text, offset = source.text, 0
    while offset < len(text):
        match = pattern.match(text, offset)
        if match is None:
            source.require_text(offset, offset + 1)
            raise source.error_at(_stray(text, offset), offset)
        if match.lastgroup:
            if source.has_stray_bytes:
                source.require_text(offset, match.end())
            yield Token(match.lastgroup, match[0], offset)
        offset = match.end()


def _stray(text: str, offset: int) -> str:
    if text.startswith("/*", offset):
        return "this comment is never closed"
    if text[offset] in "\"'":
        return "this quotation mark is never closed"
    return f"unexpected character {text[offset]!r}"


def shown(token: Token) -> str:
    """A token as an error message names it."""
    if token.kind in ("end", "newline"):
        return "the end of the file" if token.kind == "end" else "the end of the line"
    return repr(token.text[:60])


class Tokens:
    """Hands out tokens in order, and builds the errors that point at them."""

    def __init__(self, source: Source, tokens: Iterable[Token]) -> None:
        self.source = source
        self._end = Token("end", "", len(source.text.rstrip()))
        self._tokens = iter(tokens)
        self._line_ends = [match.start() for match in re.finditer("\n", source.text)]
        self.next = next(self._tokens, self._end)

    def take(self) -> Token:
        """The next token, which is then behind the cursor."""
        token = self.next
        self.next = next(self._tokens, self._end)
        return token

    def accept(self, text: str) -> bool:
        """Take the next token if it is this one."""
        found = self.next.text == text
        if found:
            self.take()
        return found

    def expect(self, text: str) -> None:
        """Take the next token, which must be this one."""
        if not self.accept(text):
            raise self.unexpected(repr(text))

    def line(self, token: Token) -> int:
        """The line of a token, counted from 1."""
        return bisect_left(self._line_ends, token.offset) + 1

    def number(self, token: Token) -> Fraction:
        """The exact value of a decimal number."""
        exponent = token.text.lower().partition("e")[2]
        if len(token.text) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.error(f"{shown(token)} is past the limit of {MAX_DIGITS} digits", token)
        return Fraction(token.text)

    def error(self, cause: str, token: Token) -> FormatError:
        """The error to raise for a fault at a token."""
        return self.source.error_at(cause, token.offset)

    def unexpected(self, wanted: str) -> FormatError:
        """The error to raise when the next token is not what the grammar wants."""
        return self.error(f"expected {wanted}, but found {shown(self.next)}", self.next)

    @contextmanager
    def blaming(self, token: Token) -> Iterator[None]:
        """Report what the model refuses as a fault of the file at this token."""
        try:
            yield
        except ModelError as refusal:
            raise self.error(str(refusal), token) from None
