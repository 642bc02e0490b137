"""Infix expressions, parsed by precedence and walked with explicit stacks."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from decorum.formats.source import MAX_NESTING
from decorum.formats.tokens import Token, Tokens

T = TypeVar("T")

Walk = Generator[Any, Any, T]
"""A function on trees that would recurse, but yields each inner call and is sent its result."""

_CLOSERS = {"(": ")", "[": "]", "<": ">"}
_LEAVES = ("name", "number", "string")


class Node(NamedTuple):
    """A syntax tree.

    `op` is a leaf's kind of token, an operator, "(", "[" or "<" for brackets around their one
    operand, or "()" or "[]" for a call or an index, whose operands are what precedes and what is
    inside.
    """

    op: str
    operands: tuple["Node", ...]
    token: Token


class Formula(NamedTuple):
    """A whole expression, with its first token and its text on one line."""

    tree: Node
    start: Token
    text: str


@dataclass(frozen=True)
class Grammar:
    """A language's operators. A higher number binds more tightly; equals group to the left."""

    infix: Mapping[str, int]
    prefix: Mapping[str, int]
    brackets: tuple[str, ...]
    separators: tuple[str, ...]
    """The infix operators that count only inside brackets, and otherwise end the expression."""
    postfix: tuple[str, ...] = ()
    atoms: tuple[str, ...] = ()
    """The symbols that can stand alone as an operand."""


class _Pending(NamedTuple):
    op: str
    token: Token
    arity: int
    precedence: int  # 0 for an open bracket, which no operator may reach across


class _Parser:
    def __init__(self, tokens: Tokens, grammar: Grammar) -> None:
        self.tokens = tokens
        self.grammar = grammar
        self.operands: list[Node] = []
        self.pending: list[_Pending] = []
        self.open: list[Token] = []
        self.words: list[str] = []
        self.reached = tokens.next.offset

    def take(self) -> Token:
        token = self.tokens.take()
        self.words.append(token.text if token.offset == self.reached else " " + token.text)
        self.reached = token.offset + len(token.text)
        return token

    def push(self, op: str, arity: int, precedence: int) -> None:
        token = self.take()
        if len(self.pending) >= MAX_NESTING:
            raise self.tokens.error(f"nested deeper than the limit of {MAX_NESTING:,}", token)
        self.pending.append(_Pending(op, token, arity, precedence))
        if precedence == 0:
            self.open.append(token)

    def fold(self) -> None:
        op, token, arity, _ = self.pending.pop()
        self.operands[-arity:] = [Node(op, tuple(self.operands[-arity:]), token)]

    def fold_down_to(self, precedence: int) -> None:
        while self.pending and self.pending[-1].precedence >= precedence:
            self.fold()

    def read_operand(self) -> None:
        while True:
            kind, text, _ = self.tokens.next
            if text in self.grammar.prefix:
                self.push(text, 1, self.grammar.prefix[text])
            elif text in self.grammar.brackets:
                self.push(text, 1, 0)
            elif kind in _LEAVES or text in self.grammar.atoms:
                self.operands.append(Node(kind, (), self.take()))
                return
            else:
                raise self.tokens.unexpected("a name, a number or '('")

    def read_operator(self) -> bool:
        """Read up to where an operand must follow. False where the expression ends instead."""
        while True:
            text = self.tokens.next.text
            if self.open and text == _CLOSERS[self.open[-1].text]:
                self.close(self.open.pop())
                continue
            if text in self.grammar.infix and (self.open or text not in self.grammar.separators):
                self.fold_down_to(self.grammar.infix[text])
                self.push(text, 2, self.grammar.infix[text])
                return True
            if text in self.grammar.brackets:
                self.push(text + _CLOSERS[text], 2, 0)
                return True
            if text in self.grammar.postfix:
                self.operands[-1] = Node(text, (self.operands[-1],), self.take())
            elif self.open:
                self.close(self.open.pop())
            else:
                self.fold_down_to(1)
                return False

    def close(self, opener: Token) -> None:
        closer = _CLOSERS[opener.text]
        if self.tokens.next.text != closer:
            line = self.tokens.line(opener)
            raise self.tokens.unexpected(f"{closer!r} to close the {opener.text!r} of line {line}")
        self.take()
        self.fold_down_to(1)
        self.fold()


def parse(tokens: Tokens, grammar: Grammar) -> Formula:
    """Read the longest expression that starts at the cursor."""
    start, parser = tokens.next, _Parser(tokens, grammar)
    parser.read_operand()
    while parser.read_operator():
        parser.read_operand()
    return Formula(parser.operands[0], start, "".join(parser.words))


def separated(node: Node, separator: str) -> list[Node]:
    """The items of a list such as `a, b, c`, or else the node alone."""
    items = []
    while node.op == separator:
        node, last = node.operands
        items.append(last)
    return [node, *reversed(items)]


def unwrapped(node: Node) -> Node:
    """The node without the parentheses around it."""
    while node.op == "(":
        node = node.operands[0]
    return node


def run(walk: Walk[T]) -> T:
    """The result of a walk, however deep it goes."""
    stack: list[Walk[Any]] = [walk]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
    final: T = result
    return final
