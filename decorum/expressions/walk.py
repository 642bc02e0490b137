"""Traversals of expressions. None recurses, and a shared subexpression is visited once.

Compiled.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Final, cast

from decorum.expressions.node import Expr, Term

if TYPE_CHECKING:
    from decorum.expressions.variable import Variable

Children = Callable[[Expr], Sequence[Expr]]
Record = Expr | tuple[str, tuple[int, ...], Any, str]

_args: Final[Children] = attrgetter("args")


def postorder(expr: Expr, children: Children = _args) -> Iterator[Expr]:
    """Each distinct node, left to right, after all of its `children`."""
    seen = {id(expr)}
    stack = [(expr, iter(children(expr)))]
    while stack:
        for child in stack[-1][1]:
            if id(child) not in seen:
                seen.add(id(child))
                if child.args:
                    stack.append((child, iter(children(child))))
                    break
                yield child
        else:
            yield stack.pop()[0]


def variables_of(expr: Expr, children: Children = _args) -> list[Variable]:
    """The distinct variables of `expr`, in the order in which they first appear."""
    # Every `add` calls this, and a walk in preorder takes half the time of `postorder`.
    found: list[Any] = []
    seen = set()
    stack = [expr]
    while stack:
        node = stack.pop()
        op: str = node.op
        if op != "const" and id(node) not in seen:
            seen.add(id(node))
            if op == "var":
                found.append(node)
            else:
                below = node.args if children is _args else children(node)
                for place in range(len(below) - 1, -1, -1):
                    stack.append(below[place])
    return found


def flatten(expr: Expr) -> list[Expr]:
    """The operands, in order, of the chain of one associative operation that `expr` heads.

    A link of the chain that is used twice is opened once, and is an operand the second time, so
    that the result is never larger than the expression.
    """
    operands = []
    opened = set()
    stack = list(reversed(expr.args))
    while stack:
        node = stack.pop()
        if node.op == expr.op and id(node) not in opened:
            opened.add(id(node))
            stack.extend(reversed(node.args))
        else:
            operands.append(node)
    return operands


def as_written(expr: Expr) -> Expr:
    """The composite, or its `value_or`, that `expr` was expanded from; else `expr` itself."""
    return cast(Expr, expr.data) if expr.op == "ite" and expr.data is not None else expr


def to_records(expr: Expr) -> list[Record]:
    """A flat form of `expr`, in which a node names its arguments by their positions."""
    positions: dict[int, int] = {}
    records: list[Record] = []
    for node in postorder(expr):
        positions[id(node)] = len(records)
        args = tuple([positions[id(arg)] for arg in node.args])
        records.append(node if node.op == "var" else (node.op, args, node.data, node.sort))
    return records


def from_records(records: list[Record]) -> Expr:
    """The expression that `to_records` flattened."""
    nodes: list[Expr] = []
    for record in records:
        if isinstance(record, Expr):
            nodes.append(record)
        else:
            op, positions, data, sort = record
            args = tuple([nodes[position] for position in positions])
            nodes.append(Term(sys.intern(op), args, data, sys.intern(sort)))
    return nodes[-1]
