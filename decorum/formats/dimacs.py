"""The reader of DIMACS CNF.

Compiled.
"""

import re
from collections.abc import Iterator
from itertools import islice

from decorum.errors import FormatError
from decorum.expressions import Expr, any_of
from decorum.formats.rule_names import Rules, clause_name
from decorum.formats.source import MAX_ITEMS, MAX_VARIABLES, Source
from decorum.model import Model

MAX_CLAUSES = 5_000_000

_MOST_SURPLUS = 100_000  # clauses that are counted past what the header declares
_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
_NAME_COMMENT = re.compile(r"(?m)^[^\S\n]*+c[^\S\n]++([0-9]{1,18})[^\S\n]++(\S.*)")
_LINE = re.compile(r"(?m)^[^\S\n]*+(.*)")

_Lines = Iterator[tuple[int, str]]


def read(source: Source) -> Model:
    """The model of a CNF file: a Boolean for each variable and a constraint for each clause."""
    lines = _content(source)
    header_line, variables, declared = _header(source, lines)
    # Adding is the slow part, so it waits until the whole file is known to be sound.
    clauses = list(islice(_clauses(source, lines, variables), declared + _MOST_SURPLUS))
    if len(clauses) != declared:
        found = f"{'at least ' * (len(clauses) == declared + _MOST_SURPLUS)}{len(clauses)}"
        raise source.error(
            f"the header declares {declared} clauses, but the file holds {found}", header_line
        )
    names = ["", *_names(source, variables)]
    model = Model()
    literals: dict[int, Expr] = {}
    for number in range(1, variables + 1):
        literals[number] = model.bool_var(name=names[number])
        literals[-number] = ~literals[number]
    rules = Rules(model)
    for line, clause in clauses:
        premises = [names[-literal] for literal in clause if literal < 0]
        options = [names[literal] for literal in clause if literal > 0]
        expr = any_of([literals[literal] for literal in clause])
        rules.add_worded(expr, clause_name(premises, options), line)
    return model


def _content(source: Source) -> _Lines:
    """The numbered lines that are neither blank nor comments."""
    for number, match in enumerate(_LINE.finditer(source.text), 1):
        text = match[1]
        if text.startswith("%"):  # SATLIB's files end so
            return
        if text and text[0] != "c":
            yield number, text


def _header(source: Source, lines: _Lines) -> tuple[int, int, int]:
    line, text = next(lines, (1, ""))
    match = _HEADER.fullmatch(text)
    if match is None:
        found = repr(text[:40]) if text else "none"
        raise source.error(
            f"expected the header 'p cnf VARIABLES CLAUSES', but found {found}", line
        )
    if int(match[1]) > MAX_VARIABLES:
        raise source.error(f"declares more than the limit of {MAX_VARIABLES:,} variables", line)
    if int(match[2]) > MAX_CLAUSES:
        raise source.error(f"declares more than the limit of {MAX_CLAUSES:,} clauses", line)
    return line, int(match[1]), int(match[2])


def _names(source: Source, variables: int) -> list[str]:
    """Each variable's name. Where two claim one name, the later gets its number added."""
    given: dict[int, str] = {}
    for match in _NAME_COMMENT.finditer(source.text):
        given[int(match[1])] = match[2].rstrip()
    names: dict[str, None] = {}
    for number in range(1, variables + 1):
        name = given.get(number, f"x{number}")
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)


def _clauses(source: Source, lines: _Lines, variables: int) -> Iterator[tuple[int, list[int]]]:
    """Each clause, with the line on which it starts."""
    numbers = {str(literal): literal for literal in range(-variables, variables + 1)}
    clause: list[int] = []
    start, left = 0, MAX_ITEMS
    for line, text in lines:
        words = text.split(maxsplit=left)
        left -= len(words)
        if left < 0:
            raise source.error(f"holds more than the limit of {MAX_ITEMS:,} numbers", line)
        for word in words:
            literal = numbers.get(word)
            if literal is None:
                raise _bad_literal(source, word, variables, line)
            if not clause:
                start = line
            if literal:
                clause.append(literal)
            else:
                yield start, clause
                clause = []
    if clause:
        yield start, clause


def _bad_literal(source: Source, word: str, variables: int, line: int) -> FormatError:
    if re.fullmatch(r"-?[1-9][0-9]{0,17}", word):
        cause = f"uses variable {abs(int(word))}, but the header declares only {variables}"
    elif word == "p":
        cause = "a second header"
    elif word.startswith("x"):
        cause = "XOR clauses are not supported"
    else:
        cause = f"expected a literal or 0, but found {word[:40]!r}"
    return source.error(cause, line)
