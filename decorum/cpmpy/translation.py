"""Turns CPMpy's expression trees into ours."""

from collections.abc import Iterator
from typing import Any

import numpy
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

import decorum as dc
from decorum.cpmpy.meanings import BUILDERS, conditions
from decorum.expressions import REAL, Expr, as_expr, plain


class Translation:
    """In CPMpy an undefined term makes the nearest Boolean false even where it is not selected.

    So each term carries the conditions under which it is defined, and that Boolean takes them on.
    """

    def __init__(self, solver: Any) -> None:
        self._solver = solver
        self.variables: list[Any] = []  # the user's, as opposed to those of decompositions
        self.definitions: list[Expr] = []  # what decompositions need at the top level
        # By id. Each entry holds its node, so that the id cannot be reused.
        self._done: dict[int, tuple[Any, Expr, dict[Expr, None]]] = {}
        self._decomposing = 0

    def expression(self, root: Any) -> Expr:
        """The same constraint, or a term that is undefined where CPMpy's is."""
        expr, needed = self._translate(root)
        return dc.element([expr], ~dc.all_of(list(needed))) if needed else expr

    def _translate(self, root: Any) -> tuple[Expr, dict[Expr, None]]:
        if not isinstance(root, Expression):
            return as_expr(root), {}
        done = self._done
        stack = [(root, _operands(root))]
        while stack:
            node, operands = stack[-1]
            operand = next((each for each in operands if id(each) not in done), None)
            if operand is not None:
                stack.append((operand, _operands(operand)))
            else:
                stack.pop()
                done[id(node)] = (node, *self._node(node))
        return done[id(root)][1:]

    def _node(self, node: Any) -> tuple[Expr, dict[Expr, None]]:
        if isinstance(node, _NumVarImpl):
            if not self._decomposing:
                self.variables.append(node._bv if isinstance(node, NegBoolView) else node)
            return self._solver.solver_var(node), {}
        needed = {rule: None for each in _operands(node) for rule in self._done[id(each)][2]}
        if isinstance(node, DirectConstraint):
            expr = node.callSolver(self._solver, dc)
        elif node.name in BUILDERS and type(node).__module__.startswith("cpmpy.expressions."):
            args = self._translated(node.args)
            expr = as_expr(BUILDERS[node.name](node, *args))
            needed.update(dict.fromkeys(conditions(node, *args)))
        else:
            expr, more = self._decomposed(node)
            needed.update(more)
        if expr.sort is REAL:
            raise NotSupportedError(f"{node} has a constant that is not an integer")
        return (dc.all_of([*needed, expr]), {}) if needed and node.is_bool() else (expr, needed)

    def _translated(self, item: Any) -> Any:
        if isinstance(item, Expression):
            return self._done[id(item)][1]
        if isinstance(item, numpy.ndarray) and item.dtype != object:
            return item.tolist()
        if isinstance(item, list | tuple | range | numpy.ndarray):
            return [self._translated(each) for each in item]
        return plain(item)

    def _decomposed(self, node: Any) -> tuple[Expr, dict[Expr, None]]:
        if not hasattr(node, "decompose"):
            raise NotSupportedError(f"Decorum knows no {node.name!r}, and it has no decomposition")
        meaning, definitions = node.decompose()
        self._decomposing += 1
        self.definitions += list(map(self.expression, leaves(definitions)))
        if node.is_bool():
            meaning = dc.all_of(map(self.expression, leaves(meaning)))
        translated = self._translate(meaning)
        self._decomposing -= 1
        return translated


def leaves(nested: Any) -> Iterator[Any]:
    """The items of lists and arrays within lists."""
    if isinstance(nested, numpy.ndarray):
        nested = list(nested.flat)
    if isinstance(nested, list | tuple):
        for item in nested:
            yield from leaves(item)
    else:
        yield nested


def _operands(node: Any) -> Iterator[Any]:
    for arg in () if isinstance(node, _NumVarImpl) else node.args:
        if isinstance(arg, Expression):
            yield arg
        elif not isinstance(arg, numpy.ndarray) or arg.dtype == object:
            yield from (leaf for leaf in leaves(arg) if isinstance(leaf, Expression))
