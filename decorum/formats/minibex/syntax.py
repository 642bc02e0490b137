"""A Minibex file as plain data: declarations, functions, an objective, constraints and loops."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from decorum.formats.infix import Formula, Grammar, Node, parse, separated
from decorum.formats.source import MAX_NESTING, Source
from decorum.formats.tokens import COMMENT, Token, Tokens, scan

RELATIONS = ("=", "<", "<=", ">", ">=", "in")

_GRAMMAR = Grammar(
    infix={";": 1, ",": 2, ":": 4, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
    | dict.fromkeys(RELATIONS, 3),
    prefix={"-": 5, "+": 5},  # as loose as in a sum: Ibex reads 8/-2*4 as 8/-(2*4)
    brackets=("(", "[", "<"),
    separators=(";", ","),
    postfix=("'",),
    atoms=(":",),
)
_TOKEN = re.compile(
    rf"""\s++|{COMMENT}
    |(?P<name>[^\W\d][\w\u0300-\u036f]*+)
    |(?P<number>\#[0-9a-fA-F]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?)
    |(?P<symbol>[<>]=|/(?!\*)|[-+*^=<>()\[\],;:'])""",
    re.VERBOSE,
)
_SECTIONS = ("constants", "variables", "parameters", "function", "minimize", "constraints")
_KEYWORDS = (*_SECTIONS, "for", "return", "end")


class Declaration(NamedTuple):
    """`name[size]...`, and what follows its `=` or `in`, if anything does."""

    name: Token
    sizes: list[Node]
    value: Node | None


class Function(NamedTuple):
    """`function name(parameters) locals; return result; end`."""

    name: Token
    parameters: list[Declaration]
    locals: list[Declaration]
    result: Node


@dataclass
class Loop:
    """`for counter = first:last; body end`, of which `head` is the part with the `=`."""

    head: Node
    body: list["Formula | Loop"] = field(default_factory=list)


class Program:
    """A parsed file."""

    def __init__(self, source: Source) -> None:
        self.tokens = tokens = Tokens(source, scan(source, _TOKEN))
        self.constants = self._declarations("*") if self._accept("constants") else []
        self.functions = self._functions()
        if not self._accept("variables"):
            raise tokens.unexpected("'Variables'")
        self.variables = self._declarations()
        if self._keyword() == "parameters":
            raise tokens.error("a Parameters section is not supported", tokens.next)
        self.functions += self._functions()
        self.objective = self._statement() if self._accept("minimize") else None
        self.constraints: list[Formula | Loop] = []
        if self._accept("constraints"):
            self._read_constraints()
        elif self.objective:
            self._accept("end")
        else:
            raise tokens.unexpected("'Minimize' or 'Constraints'")
        tokens.accept(";")
        if tokens.next.kind != "end":
            raise tokens.unexpected("the end of the file")

    def _keyword(self) -> str | None:
        word = self.tokens.next.text.lower()
        return word if word in _KEYWORDS else None

    def _accept(self, keyword: str) -> bool:
        return self._keyword() == keyword and self.tokens.accept(self.tokens.next.text)

    def _expect(self, keyword: str) -> None:
        if not self._accept(keyword):
            raise self.tokens.unexpected(repr(keyword))

    def _statement(self) -> Formula:
        """An expression and its separator, which the last one before a keyword may lack."""
        tokens = self.tokens
        formula = parse(tokens, _GRAMMAR)
        ended = tokens.accept(";") or tokens.accept(",") or self._keyword()
        if not ended and tokens.next.kind != "end":
            raise tokens.unexpected("an operator or ';'")
        return formula

    def _declarations(self, mark: str = "") -> list[Declaration]:
        """A constant may bear a mark, `*`, by which Ibex lets a program change it later."""
        declarations = []
        while not self._keyword() and self.tokens.next.kind != "end":
            if mark:
                self.tokens.accept(mark)
            declarations.append(self._declaration(self._statement().tree))
        return declarations

    def _declaration(self, node: Node) -> Declaration:
        target, value = node.operands if node.op in ("=", "in") else (node, None)
        sizes = []
        while target.op == "[]":
            target, size = target.operands
            sizes.append(size)
        if target.op != "name":
            raise self.tokens.error("expected a declaration such as x[3] in [0, 1]", target.token)
        if len(sizes) > 2:
            raise self.tokens.error("arrays of three dimensions are not supported", target.token)
        return Declaration(target.token, sizes[::-1], value)

    def _functions(self) -> list[Function]:
        functions = []
        while self._accept("function"):
            head, start, _ = parse(self.tokens, _GRAMMAR)
            if head.op != "()" or head.operands[0].op != "name":
                raise self.tokens.error("expected a function's name and parameters", start)
            parameters = [self._declaration(node) for node in separated(head.operands[1], ",")]
            assignments = self._declarations()
            self._expect("return")
            functions.append(Function(start, parameters, assignments, self._statement().tree))
            self._expect("end")
        return functions

    def _read_constraints(self) -> None:
        tokens, blocks = self.tokens, [self.constraints]
        while blocks:
            if self._accept("end"):
                blocks.pop()
                tokens.accept(";")
            elif self._accept("for"):
                if len(blocks) > MAX_NESTING:
                    raise tokens.error(f"loops past the limit of {MAX_NESTING:,}", tokens.next)
                loop = Loop(self._statement().tree)
                blocks[-1].append(loop)
                blocks.append(loop.body)
            elif self._keyword() or tokens.next.kind == "end":
                raise tokens.unexpected("a constraint or 'end'")
            else:
                blocks[-1].append(self._statement())
