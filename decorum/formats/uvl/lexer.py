"""The tokens and operators of UVL."""

import re
from collections.abc import Iterator

from decorum.formats.infix import Grammar
from decorum.formats.source import Source
from decorum.formats.tokens import COMMENT, Token, scan

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")

GRAMMAR = Grammar(
    infix={",": 1, "<=>": 2, "=>": 3, "|": 4, "&": 5, "+": 8, "-": 8, "*": 9, "/": 9}
    | dict.fromkeys(COMPARISONS, 7),
    prefix={"!": 6, "-": 10},
    brackets=("(",),
    separators=(",",),
)

# Combining accents are not word characters, but a name saved in decomposed form holds them.
_PART = r"""(?:"[^"\n]*+"|[^\W\d][\w\u0300-\u036f#§%?\\';]*+)"""
_TOKEN = re.compile(
    rf"""[^\S\n]++|{COMMENT}
    |(?P<newline>\n[^\S\n]*+)
    |(?P<name>{_PART}(?:\.{_PART}){{0,100}}+)
    |(?P<string>'[^']*+'|"[^"]*+")
    |(?P<number>(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?)
    |(?P<symbol><=>|=>|[=!<>]=|\.\.|/(?!\*)|[-+*!&|<>(){{}}\[\],.])""",
    re.VERBOSE,
)
_DEPTHS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def tokenize(source: Source) -> Iterator[Token]:
    """The tokens, with one "newline" that holds the indentation before each line that has any.

    A line goes on for as long as a bracket is open.
    """
    margin = source.text[: len(source.text) - len(source.text.lstrip(" \t"))]
    newline: Token | None = Token("newline", "\n" + margin, 0)
    depth = 0
    for token in scan(source, _TOKEN):
        if token.kind != "newline":
            if newline:
                yield newline
            newline = None
            depth += _DEPTHS.get(token.text, 0)
            yield token
        elif depth <= 0:
            newline = token._replace(offset=newline.offset) if newline else token


def name_parts(token: Token) -> list[str]:
    """The parts of a dotted name, without their quotation marks."""
    return [part.strip('"') for part in re.findall(_PART, token.text)]


def name_of(token: Token) -> str:
    """A dotted name without its quotation marks."""
    return token.text.replace('"', "")
