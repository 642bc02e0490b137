"""Walks an expression and hands each operation to the function registered for it.

Compiled.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Final, Protocol, cast

from decorum.expressions import BOOL, ENUM, INT, REAL, Expr, Term, Variable, postorder
from decorum.expressions.enums import positions
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.kernel import Kernel
from decorum.kernel.unbounded import times
from decorum.kernel.variable import HELPER, Var
from decorum.lowering.builder import Builder
from decorum.lowering.registry import Registry
from decorum.lowering.sums import Sum
from decorum.lowering.tabulation import TruthTables, index_in, is_candidate, rank

if TYPE_CHECKING:
    from decorum.search.splitting.memory import Reals

# Given (expression, guard, positive): where the guard is true, the expression is `positive`.
Relation = Callable[["Lowering", Expr, Atom, bool], None]
# Given (expression, target): its value. The target is a variable that must equal it; if the
# function uses that as its result, no helper is needed.
Function = Callable[["Lowering", Expr, Var | None], Sum]

RELATIONS: Registry[Relation] = Registry()
FUNCTIONS: Registry[Function] = Registry()
relation = RELATIONS.register  # decorates what lowers a Boolean operation
function = FUNCTIONS.register  # decorates what lowers an integer operation

_COMPARISONS: Final = frozenset({"eq", "ne", "lt", "le", "gt", "ge"})
_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_DEEPEST_RECURSION: Final = 25


class Context(Protocol):
    """What lowering needs from the model."""

    kernel: Kernel
    cells: list[Var]  # by slot
    activity: dict[int, Var]  # by slot, for the variables that may be inactive
    truth_tables: TruthTables
    stand_ins: dict[Var, Var]  # by a variable's cell or activity, the state that tells both
    reals: Reals | None

    def scope_of(self, variables: Iterable[Variable]) -> list[Var]: ...

    def preference_level(self) -> Var: ...


class Lowering(Builder):
    """Boolean operations wait in a list, so their nesting costs no stack. Call `finish` last."""

    def __init__(self, context: Context, label: object = None) -> None:
        super().__init__(context.kernel, label)
        self.context = context
        self._cells = context.cells
        self._waiting: list[tuple[Expr, Atom, bool]] = []
        # By id. Each entry holds its expression, so that the id cannot be reused.
        self._required: dict[int, Expr] = {}  # the id is negated where it must be false
        self._atoms: dict[tuple[int, bool | None], tuple[Expr, Atom]] = {}
        self._terms: dict[int, tuple[Expr, Sum]] = {}
        self._depth = 0
        self._outputs: dict[int, Var] = {}  # by cell: those that say if an expression is true

    def cell(self, variable: Expr) -> Var:
        return self._cells[cast(Variable, variable).slot]

    def is_active(self, variable: Expr) -> Atom:
        activity = self.context.activity.get(cast(Variable, variable).slot)
        return TRUE if activity is None else (activity.view, 1)

    # Booleans

    def require(self, expr: Expr, guard: Atom = TRUE, positive: bool = True) -> None:
        """Where the guard is true, the expression is `positive`."""
        while expr.op == "not":
            expr, positive = expr.args[0], not positive
        if guard == FALSE:
            return
        key = id(expr) if positive else -id(expr)
        if key in self._required:  # shared, so give it one literal
            self.imply(guard, self.implying(expr, positive))
        else:
            self._required[key] = expr
            self._waiting.append((expr, guard, positive))

    def finish(self) -> None:
        done = 0
        while done < len(self._waiting):
            expr, guard, positive = self._waiting[done]
            done += 1
            mark = self.mark()
            if not (
                is_candidate(expr, positive)
                and self.context.truth_tables.tabulate(
                    self, self.cell, self.term, expr, guard, positive
                )
            ):
                RELATIONS[expr.op](self, expr, guard, positive)
            output = self._outputs.get(guard[0] >> 1) if guard[0] else self._equated(expr, positive)
            if output is not None:
                self.define(output, mark)
        self._waiting.clear()

    def _equated(self, expr: Expr, positive: bool) -> Var | None:
        """The variable that a constraint of the form `variable == operation` defines."""
        if expr.op != "eq" or not positive:
            return None
        variable, other = expr.args if expr.args[0].op == "var" else expr.args[::-1]
        if variable.op != "var" or not other.args or REAL in (variable.sort, other.sort):
            return None
        output = self.cell(variable)
        if variable.sort is BOOL:
            self._outputs[output.cell] = output
        return output

    def atom(self, expr: Expr) -> Atom | None:
        """The atom that says the expression, if it compares one variable with a constant."""
        op = expr.op
        if op == "var":
            return (self.cell(expr).view, 1)
        if op == "not":
            inner = None if expr.args[0].op == "not" else self.atom(expr.args[0])
            return None if inner is None else negation(inner)
        if op == "const":
            return TRUE if expr.data else FALSE
        if op == "active":
            return self.is_active(expr.args[0])
        if op not in _COMPARISONS:
            return None
        left, right = expr.args
        if left.op == "const":
            left, right, op = right, left, _MIRRORED[op]
        if left.op != "var" or right.op != "const" or REAL in (left.sort, right.sort):
            return None
        x = self.cell(left)
        value = rank(left, right, op) if left.sort is ENUM else int(right.data)
        if op in ("eq", "ne"):
            return self.equals(x, value) if op == "eq" else negation(self.equals(x, value))
        if op in ("ge", "gt"):
            return x.at_least(value + (op == "gt"))
        return x.at_most(value - (op == "lt"))

    def matches(self, items: Sequence[Expr], constant: Expr) -> list[Atom] | None:
        """For each item, the atom that says it equals the constant, if all are finite variables."""
        for item in items:
            if item.op != "var" or item.sort is REAL:
                return None
        value = constant.data
        if constant.sort is not ENUM:
            return [self.equals(self.cell(item), int(value)) for item in items]
        return [self.equals(self.cell(item), index_in(item, value)) for item in items]

    def implying(self, expr: Expr, positive: bool = True) -> Atom:
        """An atom that can be true exactly where the expression is `positive`."""
        while expr.op == "not":
            expr, positive = expr.args[0], not positive
        atom = self.atom(expr)
        if atom is None and (is_on_reals(expr) or (id(expr), None) in self._atoms):
            atom = self.literal(expr)
        if atom is not None:
            return atom if positive else negation(atom)
        if (id(expr), positive) not in self._atoms:
            atom = self.new_atom()
            self._atoms[id(expr), positive] = (expr, atom)
            self._waiting.append((expr, atom, positive))
        return self._atoms[id(expr), positive][1]

    def literal(self, expr: Expr) -> Atom:
        """An atom that is true exactly where the expression is."""
        atom = self.atom(expr)
        if atom is not None:
            return atom
        if (id(expr), None) not in self._atoms:
            atom = self.new_atom()
            self._atoms[id(expr), None] = (expr, atom)
            if not is_on_reals(expr):
                self._outputs[atom[0] >> 1] = self.kernel.store.owner[atom[0] >> 1]
            self._waiting += [(expr, atom, True), (expr, negation(atom), False)]
        return self._atoms[id(expr), None][1]

    # Integers

    def term(self, expr: Expr, target: Var | None = None) -> Sum:
        """The value of an integer or Boolean expression."""
        if expr.op == "var":
            return Sum({self.cell(expr): 1})
        if expr.op == "const":
            return Sum({}, int(expr.data))
        if id(expr) in self._terms:
            return self._terms[id(expr)][1]
        if self._depth == _DEEPEST_RECURSION:
            self._lower_from_below(expr)
        self._depth += 1
        if expr.sort is BOOL:
            value = self.count_of(self.literal(expr))
        elif is_linear(expr):
            value = self._linear_term(expr)
        else:
            mark = self.mark()
            value = FUNCTIONS[expr.op](self, expr, target)
            result = value.shifted_variable()
            if result is not None and (result is target or result.slot == HELPER):
                self.define(result, mark)
        self._depth -= 1
        if target is None:
            self._terms[id(expr)] = (expr, value)
        return value

    def _lower_from_below(self, expr: Expr) -> None:
        """Lower the operands innermost first, so that no call goes deep."""
        self._depth = 0
        for node in postorder(expr, lambda node: node.args if node.sort is INT else ()):
            if node.sort is INT and node is not expr and not is_linear(node):
                self.term(node)
        self._depth = _DEEPEST_RECURSION

    def _linear_term(self, expr: Expr) -> Sum:
        """Pass factors down from each node to its operands, parents first."""
        factors = {id(expr): 1}
        parts = []
        for node in reversed(list(postorder(expr, _linear_operands))):
            factor = factors[id(node)]
            if not is_linear(node):
                parts.append((factor, node))
                continue
            if node.op == "mul":
                constant, other = node.args if node.args[0].op == "const" else node.args[::-1]
                factors[id(other)] = factors.get(id(other), 0) + times(factor, int(constant.data))
                continue
            for place, operand in enumerate(node.args):
                subtracted = node.op == "neg" or (node.op == "sub" and place == 1)
                factors[id(operand)] = factors.get(id(operand), 0) + (
                    -factor if subtracted else factor
                )
        return Sum.combine([(factor, self.term(node)) for factor, node in reversed(parts)])

    def terms(self, items: Sequence[Expr]) -> tuple[list[Sum], dict[Any, int] | None]:
        """Items that are compared with each other. Enums get one code for each value, returned."""
        if not any(item.sort is ENUM for item in items):
            return [self.term(item) for item in items], None
        codes: dict[Any, int] = {}
        for item in sorted(items, key=lambda item: item.op == "const"):
            for value in positions(item):
                codes.setdefault(value, len(codes))
        return [self.coded(item, codes) for item in items], codes

    def coded(self, expr: Expr, codes: dict[Any, int]) -> Sum:
        """The code of an enum expression's value."""
        if expr.op == "var":
            return self.term(_coded_variable(expr, codes))
        numbers: dict[int, Expr] = {}
        for node in postorder(expr, lambda node: node.args if node.sort is ENUM else ()):
            if node.sort is not ENUM:
                numbers[id(node)] = node
            elif node.op == "const":
                numbers[id(node)] = Term("const", (), codes[node.data], INT)
            elif node.op == "var":
                numbers[id(node)] = _coded_variable(node, codes)
            elif node.op == "value_or":
                operands = (
                    cast(Variable, node.args[0]).active,
                    *(numbers[id(a)] for a in node.args),
                )
                numbers[id(node)] = Term("ite", operands, None, INT)
            else:
                operands = tuple(numbers[id(arg)] for arg in node.args)
                numbers[id(node)] = Term(node.op, operands, None, INT)
        return self.term(numbers[id(expr)])


def _coded_variable(variable: Expr, codes: dict[Any, int]) -> Expr:
    """In the kernel, an enum variable is the index of its value."""
    own = [codes[value] for value in positions(variable)]
    if own == list(range(len(own))):
        return variable
    return Term("element", (variable, *(Term("const", (), code, INT) for code in own)), None, INT)


def is_on_reals(expr: Expr) -> bool:
    return expr.op in _COMPARISONS and REAL in (expr.args[0].sort, expr.args[1].sort)


def is_linear(expr: Expr) -> bool:
    if expr.op == "mul":
        return expr.args[0].op == "const" or expr.args[1].op == "const"
    return expr.op in ("add", "sub", "neg")


def _linear_operands(expr: Expr) -> Sequence[Expr]:
    if expr.op == "mul" and is_linear(expr):
        return expr.args[1:] if expr.args[0].op == "const" else expr.args[:1]
    return expr.args if is_linear(expr) else ()
