"""The reader of DIMACS CNF, and of its weighted and grouped forms, WCNF and GCNF.

Compiled.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Final, final

from decorum.errors import FormatError, ModelError
from decorum.expressions import Expr, any_of, soft
from decorum.formats.dimacs_names import variable_names
from decorum.formats.rule_names import Rules, clause_name
from decorum.formats.source import MAX_ITEMS, MAX_VARIABLES, Source
from decorum.model import Model

MAX_CLAUSES: Final = 5_000_000

_MOST_SURPLUS: Final = 100_000  # clauses that are counted past what the header declares
_HEADER: Final = re.compile(
    r"p\s+([wg]?cnf)\s+([0-9]{1,18})\s+([0-9]{1,18})(?:\s+([0-9]{1,40}))?\s*"
)
_FORMS: Final = {
    "cnf": "p cnf VARIABLES CLAUSES",
    "wcnf": "p wcnf VARIABLES CLAUSES TOP",
    "gcnf": "p gcnf VARIABLES CLAUSES GROUPS",
}
_HARD_LINE: Final = re.compile(r"(?m)^[^\S\n]*+h[^\S\n]++-?[0-9]")
_LINE: Final = re.compile(r"(?m)^[^\S\n]*+(.*)")
_LITERAL: Final = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WEIGHT: Final = re.compile(r"[0-9]{1,40}")
_GROUP: Final = re.compile(r"\{([0-9]{1,18})\}")
_HARD: Final = -1

_Lines = Iterator[tuple[int, str]]
_Clause = tuple[int, int, list[int]]
"""The line on which it starts, its weight or group or else `_HARD`, and its literals."""


@final
class _Header:
    """`last` is the weight that makes a clause hard, or the last group. An absent number is -1."""

    def __init__(self, line: int, form: str, variables: int, clauses: int, last: int) -> None:
        self.line = line
        self.form = form
        self.variables = variables
        self.clauses = clauses
        self.last = last


def read(source: Source, is_weighted: bool = False) -> Model:
    """The model of a file: a Boolean for each variable, and a constraint or a cost for each clause.

    Only a file that is known to be weighted may lack the header.
    """
    lines = _content(source)
    first = next(lines, (1, ""))
    if not first[1].startswith("p") and (is_weighted or _HARD_LINE.search(source.text)):
        header, lines = _Header(first[0], "wcnf", -1, -1, -1), chain([first], lines)
    else:
        header = _header(source, first[0], first[1])
    # Adding is the slow part, so it waits until the whole file is known to be sound.
    clauses = _all_clauses(source, lines, header)
    variables = header.variables
    if variables < 0:
        variables = max([max(map(abs, clause), default=0) for _, _, clause in clauses], default=0)
    names = ["", *variable_names(source, variables)]
    model = Model()
    literals: dict[int, Expr] = {}
    for number in range(1, variables + 1):
        literals[number] = model.bool_var(name=names[number])
        literals[-number] = ~literals[number]
    rules = Rules(model)
    for line, mark, clause in clauses:
        premises = [names[-literal] for literal in clause if literal < 0]
        options = [names[literal] for literal in clause if literal > 0]
        expr, name = (
            any_of([literals[literal] for literal in clause]),
            clause_name(premises, options),
        )
        if mark == _HARD:
            rules.add_worded(expr, name, line)
        elif header.form == "gcnf":
            rules.add_worded(expr, name, line, "", f"group {mark}")
        else:
            try:
                rules.add_worded(soft(expr, mark), name, line)
            except ModelError as refusal:
                raise source.error(str(refusal), line) from None
    return model


def read_weighted(source: Source) -> Model:
    """The model of a WCNF file, with a header or in the form of 2022, which has none."""
    return read(source, is_weighted=True)


def _content(source: Source) -> _Lines:
    """The numbered lines that are neither blank nor comments."""
    for number, match in enumerate(_LINE.finditer(source.text), 1):
        text = match[1]
        if text.startswith("%"):  # SATLIB's files end so
            return
        if text and text[0] != "c":
            if source.has_stray_bytes:
                source.require_text(match.start(), match.end())
            yield number, text


def _header(source: Source, line: int, text: str) -> _Header:
    match = _HEADER.fullmatch(text)
    form = next((form for form in ("wcnf", "gcnf") if form in text[:40]), "cnf")
    if match is None or (form != "wcnf" and (match[4] is None) != (form == "cnf")):
        found = repr(text[:40]) if text else "none"
        raise source.error(f"expected the header {_FORMS[form]!r}, but found {found}", line)
    if int(match[2]) > MAX_VARIABLES:
        raise source.error(f"declares more than the limit of {MAX_VARIABLES:,} variables", line)
    if int(match[3]) > MAX_CLAUSES:
        raise source.error(f"declares more than the limit of {MAX_CLAUSES:,} clauses", line)
    return _Header(line, match[1], int(match[2]), int(match[3]), int(match[4] or -1))


def _all_clauses(source: Source, lines: _Lines, header: _Header) -> list[_Clause]:
    declared = header.clauses
    most = MAX_CLAUSES + 1 if declared < 0 else declared + _MOST_SURPLUS
    clauses = list(islice(_clauses(source, lines, header), most))
    if declared < 0 and len(clauses) == most:
        raise source.error(f"holds more than the limit of {MAX_CLAUSES:,} clauses", clauses[-1][0])
    if 0 <= declared != len(clauses):
        found = f"{'at least ' * (len(clauses) == most)}{len(clauses)}"
        raise source.error(
            f"the header declares {declared} clauses, but the file holds {found}", header.line
        )
    return clauses


def _clauses(source: Source, lines: _Lines, header: _Header) -> Iterator[_Clause]:
    numbers: dict[str, int] = {}
    clause: list[int] = []
    is_marked = header.form != "cnf"
    start, mark, left = 0, _HARD, MAX_ITEMS  # `start` is 0 between clauses
    for line, text in lines:
        words = text.split(maxsplit=left)
        left -= len(words)
        if left < 0:
            raise source.error(f"holds more than the limit of {MAX_ITEMS:,} numbers", line)
        for word in words:
            if not start:
                start = line
                if is_marked:
                    mark = _mark(source, word, header, line)
                    continue
            literal = numbers.get(word)
            if literal is None:
                literal = numbers[word] = _literal(source, word, header, line)
            if literal:
                clause.append(literal)
            else:
                yield start, mark, clause
                start, clause = 0, []
    if start:
        # Without a header's count, only the closing 0 shows that the file is whole.
        if header.clauses < 0 or not clause:
            raise source.error("this clause has no closing 0; the file seems cut short", start)
        yield start, mark, clause


def _mark(source: Source, word: str, header: _Header, line: int) -> int:
    """What opens a clause of WCNF or GCNF."""
    if header.form == "wcnf":
        if word != "h" and not _WEIGHT.fullmatch(word):
            raise _unexpected(source, "a whole weight or 'h'", word, line)
        return _HARD if word == "h" or 0 <= header.last <= int(word) else int(word)
    match = _GROUP.fullmatch(word)
    if match is None:
        raise _unexpected(source, "a group such as {1}", word, line)
    if int(match[1]) > header.last:
        raise source.error(f"uses group {word}, but the header declares only {header.last}", line)
    return int(match[1]) or _HARD


def _literal(source: Source, word: str, header: _Header, line: int) -> int:
    if not _LITERAL.fullmatch(word):
        raise _unexpected(source, "a literal or 0", word, line)
    variable = abs(int(word))
    if 0 <= header.variables < variable:
        cause = f"uses variable {variable}, but the header declares only {header.variables}"
        raise source.error(cause, line)
    if variable > MAX_VARIABLES:
        raise source.error(f"uses more than the limit of {MAX_VARIABLES:,} variables", line)
    return int(word)


def _unexpected(source: Source, wanted: str, word: str, line: int) -> FormatError:
    if word == "p":
        return source.error("a second header, or one after a clause", line)
    if word.startswith("x"):
        return source.error("XOR clauses are not supported", line)
    return source.error(f"expected {wanted}, but found {word[:40]!r}", line)
