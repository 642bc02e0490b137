"""FlatZinc's grammar.

Compiled.
"""

from __future__ import annotations

import re
from math import prod
from typing import Any, Final

from decorum.expressions import BOOL, INT, REAL, Domain, did_you_mean
from decorum.formats.flatzinc.items import (
    SET,
    Call,
    FloatSet,
    Items,
    Output,
    Unknown,
    annotation,
)
from decorum.formats.source import MAX_VARIABLES, Source
from decorum.formats.tokens import Token, Tokens, scan, shown

MAX_NESTING: Final = 100

_NAME: Final = r"[A-Za-z_][A-Za-z0-9_]*+"
_WORD: Final = rf"(?:{_NAME}|-?[0-9]{{1,18}}+)"
_WORDS: Final = rf"\[{_WORD}(?:,{_WORD})*+\]"
_ARGUMENT: Final = rf"(?:{_WORD}|{_WORDS})"
# An array or a list of arguments is one token where it is written as compilers write it.
_TOKEN: Final = re.compile(
    rf"(?P<name>{_NAME})|\s++|(?P<words>{_WORDS})"
    rf"|(?P<arguments>\({_ARGUMENT}(?:,{_ARGUMENT})*+\))"
    r"|(?P<sign>::|\.\.|[][(){},:;=])"
    r"|(?P<number>[-+]?(?:0x[0-9A-Fa-f]++|0o[0-7]++|infinity\b"
    r"|[0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?))"
    r'|(?P<string>"(?:[^"\\\n]++|\\.)*+")|%[^\n]*+|/\*(?s:.*?)\*/'
)
_ARGUMENTS: Final = re.compile(r"\[[^\]]*+\]|[^,()]++")
_ESCAPE: Final = re.compile(r"\\(.)")
_SORTS: Final = {"bool": BOOL, "int": INT, "float": REAL}
_MOST_DIGITS: Final = 400  # the longest float, written without an exponent, has fewer


class Parser:
    def __init__(self, source: Source) -> None:
        self.tokens = Tokens(source, scan(source, _TOKEN))
        self.items = Items()
        # The numbers that have been met are here too, so that a word costs one look-up.
        self._values: dict[str, Any] = {"true": True, "false": False}
        self._in_annotation = False

    def parse(self) -> Items:
        tokens = self.tokens
        while not tokens.accept("solve"):
            if tokens.accept("constraint"):
                self._constraint()
            elif tokens.accept("predicate"):
                while tokens.next.text != ";" and tokens.next.kind != "end":
                    tokens.take()
            elif tokens.next.text in ("var", "array", "bool", "int", "float", "set"):
                self._declaration()
            else:
                raise tokens.unexpected("a declaration, a constraint or the solve item")
            tokens.expect(";")
        self._solve()
        return self.items

    def _constraint(self) -> None:
        name = self._name()
        args = self._arguments(0)
        self.items.constraints.append(Call(name.text, args, self._annotations(), name.offset))

    def _solve(self) -> None:
        tokens = self.tokens
        annotations = self._annotations()
        if tokens.next.text not in ("satisfy", "minimize", "maximize"):
            raise tokens.unexpected("satisfy, minimize or maximize")
        goal = tokens.take()
        args = [] if goal.text == "satisfy" else [self._value(0)]
        self.items.solve = Call(goal.text, args, annotations, goal.offset)
        tokens.accept(";")
        if tokens.next.kind != "end":
            raise tokens.unexpected("the end of the file")

    # Declarations

    def _declaration(self) -> None:
        tokens = self.tokens
        length = self._length() if tokens.accept("array") else None
        is_variable = tokens.accept("var")
        sort, domain = self._type()
        tokens.expect(":")
        name = self._name()
        if name.text in self._values:
            raise tokens.error(f"{shown(name)} is declared twice", name)
        annotations = self._annotations()
        values: list[Any]
        if is_variable and length is None:
            values = [self._unknown(name.text, sort, domain, annotations, name)]
            if tokens.accept("="):
                equality = "float_eq" if sort == REAL else f"{sort}_eq"
                self._imply(equality, [values[0], self._value(0)], annotations, name)
        elif is_variable and length is not None and tokens.next.text != "=":
            self._make_room(length, name)
            labels = [f"{name.text}[{index + 1}]" for index in range(length)]
            values = [self._unknown(label, sort, domain, [], name) for label in labels]
        else:
            tokens.expect("=")
            values = [self._value(0)]
            if length is not None:
                if type(values[0]) is not list or len(values[0]) != length:
                    raise tokens.error(f"{shown(name)} needs an array of {length} values", name)
                values = values.pop()
            for item in values if is_variable and domain is not None and sort != SET else []:
                self._imply("float_set_in" if sort == REAL else "set_in", [item, domain], [], name)
        self._values[name.text] = values[0] if length is None else values
        if annotations:
            self._note_output(name, sort, values, annotations)

    def _imply(self, predicate: str, args: list[Any], annotations: list[Call], at: Token) -> None:
        """Add a constraint that a declaration states."""
        self.items.constraints.append(Call(predicate, args, annotations, at.offset))

    def _length(self) -> int:
        start = self.tokens.next
        self.tokens.expect("[")
        indices = self._value(0)
        if not isinstance(indices, Domain) or (indices and indices.ranges != ((1, indices.max),)):
            raise self.tokens.error("an array's indices must be a range from 1", start)
        self.tokens.expect("]")
        self.tokens.expect("of")
        return indices.size

    def _type(self) -> tuple[str, Any]:
        tokens = self.tokens
        is_set = tokens.accept("set")
        if is_set:
            tokens.expect("of")
        start = tokens.next
        if start.text in _SORTS:
            tokens.take()
            return SET if is_set else _SORTS[start.text], None
        domain = self._value(0) if start.kind == "number" or start.text == "{" else None
        if not isinstance(domain, Domain | FloatSet):
            raise tokens.error(f"expected a type, but found {shown(start)}", start)
        return SET if is_set else INT if isinstance(domain, Domain) else REAL, domain

    def _make_room(self, count: int, at: Token) -> None:
        if len(self.items.unknowns) + count > MAX_VARIABLES:
            raise self.tokens.error(f"more than the limit of {MAX_VARIABLES:,} variables", at)

    def _unknown(
        self, name: str, sort: str, domain: Any, annotations: list[Call], at: Token
    ) -> Unknown:
        self._make_room(1, at)
        unknown = Unknown(name, sort, domain, at.offset)
        unknown.annotations = annotations
        unknown.is_introduced = annotation(annotations, "var_is_introduced") is not None
        unknown.is_defined = annotation(annotations, "is_defined_var") is not None
        self.items.unknowns.append(unknown)
        return unknown

    def _note_output(self, name: Token, sort: str, values: list[Any], notes: list[Call]) -> None:
        array = annotation(notes, "output_array")
        index_sets = None
        if array is not None:
            given = array.args[0] if len(array.args) == 1 else None
            if not given or not isinstance(given, list) or not all(map(_is_range, given)):
                raise self.tokens.error("output_array needs an array of ranges", name)
            if prod([each.size for each in given]) != len(values):
                raise self.tokens.error(f"output_array does not fit {shown(name)}", name)
            index_sets = [range(each.min, each.max + 1) if each else range(1, 1) for each in given]
        elif annotation(notes, "output_var") is None:
            return
        elif isinstance(self._values[name.text], list):
            raise self.tokens.error("an array needs output_array, not output_var", name)
        self.items.outputs.append(Output(name.text, sort, index_sets, values))

    # Values

    def _name(self) -> Token:
        if self.tokens.next.kind != "name":
            raise self.tokens.unexpected("a name")
        return self.tokens.take()

    def _annotations(self) -> list[Call]:
        found = []
        self._in_annotation = True
        while self.tokens.accept("::"):
            name = self._name()
            args = self._arguments(1) if self.tokens.next.text.startswith("(") else []
            found.append(Call(name.text, args, [], name.offset))
        self._in_annotation = False
        return found

    def _arguments(self, depth: int) -> list[Any]:
        if self.tokens.next.kind != "arguments":
            self.tokens.expect("(")
            return self._values_until(")", depth)
        token = self.tokens.take()
        parts: list[str] = _ARGUMENTS.findall(token.text)
        return [self._words(p, token) if p[0] == "[" else self._word(p, token) for p in parts]

    def _values_until(self, closing: str, depth: int) -> list[Any]:
        values = []
        while not self.tokens.accept(closing):
            values.append(self._value(depth + 1))
            if not self.tokens.accept(",") and self.tokens.next.text != closing:
                raise self.tokens.unexpected(f"',' or {closing!r}")
        return values

    def _value(self, depth: int) -> Any:
        tokens = self.tokens
        token = tokens.take()
        if depth > MAX_NESTING:
            raise tokens.error(f"nested deeper than the limit of {MAX_NESTING}", token)
        if token.kind == "words":
            return self._words(token.text, token)
        if token.kind == "number" or token.text == "infinity":
            low = self._number(token)
            return _range(low, self._number(tokens.take())) if tokens.accept("..") else low
        if token.kind == "string":
            return _ESCAPE.sub(r"\1", token.text[1:-1].replace(r"\n", " "))
        if token.text == "[":
            return self._values_until("]", depth)
        if token.text == "{":
            return self._set(self._values_until("}", depth), token)
        if token.kind != "name":
            raise tokens.error(f"expected a value, but found {shown(token)}", token)
        if self._in_annotation and tokens.next.text.startswith("("):
            return Call(token.text, self._arguments(depth), [], token.offset)
        value = self._word(token.text, token)
        if not tokens.next.text.startswith("["):
            return value
        index = self._value(depth + 1)
        if isinstance(value, list) and len(index) == 1 and index[0] in range(1, len(value) + 1):
            return value[int(index[0]) - 1]
        raise tokens.error(f"{shown(token)} has no such index", token)

    def _words(self, text: str, token: Token) -> list[Any]:
        return [self._word(word, token) for word in text[1:-1].split(",")]

    def _word(self, word: str, token: Token) -> Any:
        value = self._values.get(word)
        if value is not None:
            return value
        if word[0] in "-0123456789":
            value = self._values[word] = self._number(Token("number", word, token.offset))
            return value
        if word == "infinity":
            return float(word)
        if self._in_annotation:
            return Call(word, [], [], token.offset)
        names = [name for name in self._values if name.isidentifier()]
        found = re.search(rf"\b{word}\b", token.text)
        raise self.tokens.source.error_at(
            f"{word[:60]!r} is not declared{did_you_mean(word, names)}",
            token.offset + (found.start() if found else 0),
        )

    def _number(self, token: Token) -> Any:
        text = token.text
        if token.kind != "number" and text != "infinity":
            raise self.tokens.error(f"expected a number, but found {shown(token)}", token)
        if len(text) > _MOST_DIGITS:
            raise self.tokens.error(f"a number is past the limit of {_MOST_DIGITS} digits", token)
        has_base = "x" in text or "o" in text
        if not has_base and not text.lstrip("+-").isdigit():
            return float(text)
        value = int(text, 0 if has_base else 10)
        self.items.largest = max(self.items.largest, abs(value))
        return value

    def _set(self, members: list[Any], token: Token) -> Any:
        if all(type(member) is int for member in members):
            return Domain.of(members)
        if all(type(member) is float for member in members):
            return FloatSet(tuple([(member, member) for member in sorted(members)]))
        raise self.tokens.error("a set holds integers alone, or floats alone", token)


def _range(low: Any, high: Any) -> Any:
    if isinstance(low, float) or isinstance(high, float):
        return FloatSet(((low, high),) if low <= high else ())
    return Domain(((low, high),) if low <= high else ())


def _is_range(value: Any) -> bool:
    return isinstance(value, Domain) and len(value.ranges) <= 1
