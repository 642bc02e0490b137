"""Turns expressions into forms, and constraints into rows.

Compiled.
"""

from typing import Any, Final, final

from decorum.expressions import BOOL, ENUM, INT, REAL, Domain, Expr, Variable, variables_of
from decorum.expressions.operations import arguments
from decorum.expressions.scaling import scaled_comparison
from decorum.expressions.walk import postorder
from decorum.lowering.local_search.builder import LARGEST, Builder, NoFormError
from decorum.lowering.local_search.forms import Form, form_of, is_listed, tabulated
from decorum.lowering.local_search.measures import FARTHEST, Distance, Evaluation, is_measured
from decorum.search.optimise.local_search.graph import Graph
from decorum.search.optimise.local_search.nodes import ROW, TEST, Node

_INFINITY: Final = 1 << 200
_LIMITS: Final = {  # on the left side less the right
    "eq": (0, 0),
    "le": (-_INFINITY, 0),
    "lt": (-_INFINITY, -1),
    "ge": (0, _INFINITY),
    "gt": (1, _INFINITY),
}
_OPPOSITES: Final = {"le": "gt", "lt": "ge", "ge": "lt", "gt": "le", "ne": "eq", "eq": "ne"}
_CONNECTIVES: Final = frozenset({"and", "or", "implies"})
_LINEAR: Final = frozenset({"add", "sub", "neg"})
_LONGEST_COPIED: Final = 4  # terms; a longer form that is used again and again gets a node
_WORK_PER_EVALUATED_NODE: Final = 300
_LARGEST_EVALUATED: Final = 1 << 48

Signed = list[tuple[Expr, int]]


@final
class Translation:
    """Serves for one batch of changes: its forms name nodes that the next sweep may free.

    An enum's value is a code that all enums share. Whatever has no form is left to `evaluate`, at
    the nearest truth value above it, since that is where being undefined means false.
    """

    def __init__(self, graph: Graph, variables: dict[int, Node], codes: dict[Any, int]) -> None:
        self.build = Builder(graph)
        self.variables = variables  # by slot
        self.codes = codes
        self.forms: dict[Expr, Form | None] = {}
        self.scaled: dict[Expr, Expr | None] = {}
        self.uses: dict[Expr, int] = {}

    def rows(self, constraint: Expr) -> list[Node]:
        """Rows that all hold exactly where the constraint does."""
        rows: list[Node] = []
        for part, sign in _junction(constraint, 1, True):
            try:
                rows += self._rows_of(part, sign)
            except NoFormError:
                rows += self.build.row(self._literal(part, sign), 1, _INFINITY)
        return rows

    def number(self, expr: Expr) -> Form:
        """The form of a cost."""
        try:
            return self.form(expr)
        except NoFormError:
            return self._evaluated(expr, -_LARGEST_EVALUATED, _LARGEST_EVALUATED)

    def has_value(self, variable: Any, value: Any) -> Form:
        node = self.variables[variable.slot]
        is_enum = variable.sort is ENUM
        code: int = variable.declared.positions.get(value, -1) if is_enum else int(value)
        if not int(node.low) <= code <= int(node.high):
            return Form(0)
        if is_listed(node):
            return form_of(node, code - int(node.low))
        return self.build.test(form_of(node), code, code)

    def form(self, root: Expr) -> Form:
        forms = self.forms
        waiting = [] if _needs_no_walk(root) else [root]
        while waiting:
            expr = waiting[-1]
            if expr in forms:
                waiting.pop()
                continue
            operands = self._operands(expr)
            size = len(waiting)
            for operand, _ in operands:
                if not _needs_no_walk(operand) and operand not in forms:
                    waiting.append(operand)
            if len(waiting) == size:
                try:
                    forms[expr] = self._combined(expr, operands)
                except NoFormError:
                    forms[expr] = self._evaluated(expr, 0, 1) if expr.sort is BOOL else None
        return self._known(root)

    def _operands(self, expr: Expr) -> Signed:
        if _compares_decimals(expr):
            if expr not in self.scaled:
                self.scaled[expr] = scaled_comparison(expr)
            if (whole := self.scaled[expr]) is not None:
                return [(whole, 1)]
        return _operands(expr)

    def _known(self, expr: Expr) -> Form:
        """Requires that `form` has been through it, unless it needs no walk."""
        if _is_leaf(expr):
            return self._leaf(expr)
        if _is_symbol_test(expr):
            return self._symbol_test(expr)
        form = self.forms[expr]
        if form is None:
            raise NoFormError
        if len(form.factors) > _LONGEST_COPIED and form.sole_source() < 0:
            self.uses[expr] = self.uses.get(expr, 0) + 1
            if self.uses[expr] > 2:
                form = self.forms[expr] = form_of(self.build.node(form))
        return form

    def _code(self, symbol: Any) -> int:
        return self.codes.setdefault(symbol, len(self.codes))

    def _leaf(self, expr: Expr) -> Form:
        if expr.sort is REAL:
            raise NoFormError
        if not isinstance(expr, Variable):
            return Form(self._code(expr.data) if expr.sort is ENUM else int(expr.data))
        node = self.variables[expr.slot]
        if expr.sort is ENUM:
            codes = [self._code(symbol) for symbol in expr.declared.symbols]
            if codes != list(range(len(codes))):
                return self.build.element(form_of(node), [Form(code) for code in codes])
        return form_of(node)

    def _symbol_test(self, expr: Expr) -> Form:
        """`x == 3`, which is most of many a model."""
        form = self.has_value(expr.args[0], expr.args[1].data)
        return form if expr.op == "eq" else form.negated()

    def _literal(self, expr: Expr, sign: int) -> Form:
        return self.form(expr) if sign > 0 else self.form(expr).negated()

    def _true_among(self, literals: Signed) -> Form:
        total = Form()
        for expr, sign in literals:
            total.constant += sign < 0
            total.add(self.form(expr), sign)
        return total

    def _combined(self, expr: Expr, operands: Signed) -> Form:
        op, build = expr.op, self.build
        if expr.sort is REAL:
            raise NoFormError
        if _compares_decimals(expr) and len(operands) == 1:
            return self._known(operands[0][0])
        if op in _CONNECTIVES:
            total = Form()
            for operand, sign in operands:
                total.constant += sign < 0
                total.add(self._known(operand), sign)
            return build.test(total, len(operands) if op == "and" else 1, _INFINITY)
        if op in _LINEAR:
            total = Form()
            for operand, factor in operands:
                total.add(self._known(operand), factor)
            return total
        if op == "count" and expr.args[0].op == "const":
            total = Form()
            for operand, _ in operands:
                total.add(self._equality(operand, expr.args[0]))
            return total
        return self._applied(expr, [self._known(operand) for operand, _ in operands])

    def _equality(self, item: Expr, constant: Expr) -> Form:
        if item.op == "var" and constant.sort is not REAL:
            return self.has_value(item, constant.data)
        return self.build.test(self._known(item).minus(self._leaf(constant)), 0, 0)

    def _applied(self, expr: Expr, args: list[Form]) -> Form:
        op, build = expr.op, self.build
        if op == "not":
            return args[0].negated()
        if op in ("ne", "xor"):
            return build.test(args[0].minus(args[1]), 0, 0).negated()
        if op in _LIMITS and (op == "eq" or expr.args[0].sort is not ENUM):
            least, most = _LIMITS[op]
            return build.test(args[0].minus(args[1]), least, most)
        if op == "in":
            return self._membership(args[0], expr.data)
        if op == "mul":
            return build.product(args[0], args[1])
        if op == "pow" and not args[1].factors and args[1].constant in (2, 3):
            square = build.product(args[0], args[0])
            return square if args[1].constant == 2 else build.product(square, args[0])
        if op == "floordiv":
            return build.quotient(args[0], args[1])
        if op == "mod":
            return args[0].minus(build.product(build.quotient(args[0], args[1]), args[1]))
        if op == "abs":
            return Form().add(build.hinge(args[0])).add(build.hinge(Form().minus(args[0])))
        if op == "max":
            return build.maximum(args)
        if op == "min":
            return Form().minus(build.maximum([Form().minus(arg) for arg in args]))
        if op == "ite":
            return build.element(args[0], [args[2], args[1]])
        if op == "element":
            return build.element(args[0], args[1:])
        if op == "count":
            return self._count(args[1:], args[0])
        if op == "n_values":
            return self._n_values(args)
        if is_measured(expr):
            return build.test(self._distance(expr, args), 0, 0)
        raise NoFormError

    def _count(self, items: list[Form], value: Form) -> Form:
        total = Form()
        for item in items:
            total.add(self.build.test(item.minus(value), 0, 0))
        return total

    def _n_values(self, items: list[Form]) -> Form:
        total = Form()
        buckets = self.build.buckets(items, TEST, 1, LARGEST) if items else []
        if buckets is None:
            raise NoFormError
        for bucket in buckets:
            total.add(form_of(bucket))
        return total

    def _membership(self, item: Form, domain: Domain) -> Form:
        ranges = list(domain.ranges)
        if domain.symbols is not None:
            ranges = [(self._code(symbol), self._code(symbol)) for symbol in domain]
        source = self.build.listed_source(item)
        if source is not None:
            members = domain if domain.symbols is None else {low for low, _ in ranges}
            table = self.build.table_of(item, source)
            return tabulated(source, [int(value in members) for value in table])
        total = Form()
        for low, high in ranges:
            total.add(self.build.test(item, low, high))
        return total if len(ranges) < 2 else self.build.test(total, 1, _INFINITY)

    def _distance(self, expr: Expr, args: list[Form]) -> Form:
        distance = Distance(expr, self._code)
        nodes = [self.build.node(arg) for arg in args]
        return self.build.call(distance.value, nodes, 0, FARTHEST, 30 + distance.effort())

    def _evaluated(self, expr: Expr, low: int, high: int) -> Form:
        variables = variables_of(expr)
        evaluation = Evaluation(expr, variables, low, high)
        nodes = [self.variables[variable.slot] for variable in variables]
        effort = _WORK_PER_EVALUATED_NODE * len(list(postorder(expr)))
        return self.build.call(evaluation.value, nodes, low, high, effort)

    def _rows_of(self, expr: Expr, sign: int) -> list[Node]:
        """Rows whose violation says how far off it is, where that can be measured."""
        if _compares_decimals(expr) and (whole := scaled_comparison(expr)) is not None:
            expr = whole
        op, build = expr.op, self.build
        if op in _CONNECTIVES:
            return build.row(self._true_among(_junction(expr, sign, False)), 1, _INFINITY)
        if op in _OPPOSITES and expr.args[0].sort is not ENUM:
            difference = self.form(expr.args[0]).minus(self.form(expr.args[1]))
            op = op if sign > 0 else _OPPOSITES[op]
            if op != "ne":
                least, most = _LIMITS[op]
                return build.row(difference, least, most)
        if sign > 0 and (is_measured(expr) or op in ("cardinality", "inverse", "bin_packing")):
            return self._global_rows(expr, [self.form(arg) for arg in expr.args])
        raise NoFormError

    def _global_rows(self, expr: Expr, args: list[Form]) -> list[Node]:
        op, build = expr.op, self.build
        rows: list[Node] = []
        parts = arguments(expr, args)
        if op == "all_different":
            buckets = build.buckets(args, ROW, -LARGEST, 1) if len(args) > 1 else []
            if buckets is not None:
                return buckets
        if is_measured(expr):
            return build.row(self._distance(expr, args), -_INFINITY, 0)
        if op == "cardinality":
            is_enum = bool(parts[0]) and expr.args[0].sort is ENUM
            for place, value in enumerate(expr.data):
                count = self._count(parts[0], Form(self._code(value) if is_enum else value))
                rows += build.row(count.minus(parts[2][place]), 0, _INFINITY)
                rows += build.row(count.minus(parts[3][place]), -_INFINITY, 0)
        elif op == "inverse":
            for place, item in enumerate(parts[0]):
                rows += build.row(build.element(item, parts[1]), place, place)
        else:
            for item in parts[0]:
                rows += build.row(item, 0, len(parts[2]) - 1)
            for place, load in enumerate(parts[2]):
                excess = Form().minus(load)
                for item, size in zip(parts[0], parts[1], strict=True):
                    excess.add(build.product(build.test(item, place, place), size))
                rows += build.row(excess, 0, 0)
        return rows


def _compares_decimals(expr: Expr) -> bool:
    return expr.op in _OPPOSITES and (expr.args[0].sort is REAL or expr.args[1].sort is REAL)


def _needs_no_walk(expr: Expr) -> bool:
    return _is_leaf(expr) or _is_symbol_test(expr)


def _is_leaf(expr: Expr) -> bool:
    return expr.op == "var" or expr.op == "const"


def _is_symbol_test(expr: Expr) -> bool:
    if expr.op != "eq" and expr.op != "ne":
        return False
    left, right = expr.args
    return left.op == "var" and right.op == "const" and right.sort is not REAL


def _operands(expr: Expr) -> Signed:
    """With their factors in a sum, and their signs in a conjunction or a disjunction."""
    if expr.op in _CONNECTIVES:
        return _junction(expr, 1, expr.op == "and")
    if expr.op in _LINEAR and expr.sort is INT:
        return _summands(expr)
    is_counting = expr.op == "count" and expr.args[0].op == "const"
    return [(arg, 1) for arg in (expr.args[1:] if is_counting else expr.args)]


def _summands(root: Expr) -> Signed:
    """A sum that is met a second time is an operand, so the list is no larger than the sum."""
    found: Signed = []
    opened: set[int] = set()
    waiting = [(root, 1)]
    while waiting:
        expr, factor = waiting.pop()
        if expr.op not in _LINEAR or id(expr) in opened:
            found.append((expr, factor))
            continue
        opened.add(id(expr))
        for place, arg in enumerate(expr.args):
            is_negated = expr.op == "neg" or (expr.op == "sub" and place == 1)
            waiting.append((arg, -factor if is_negated else factor))
    return found


def _junction(root: Expr, root_sign: int, is_conjunction: bool) -> Signed:
    """The literals of the conjunction, or the disjunction, that the signed expression is."""
    found: Signed = []
    opened: set[int] = set()
    waiting = [(root, root_sign)]
    while waiting:
        expr, sign = waiting.pop()
        op = expr.op
        if op == "not":
            waiting.append((expr.args[0], -sign))
        elif op not in _CONNECTIVES or ((op == "and") == (sign > 0)) != is_conjunction:
            found.append((expr, sign))
        elif sign * id(expr) not in opened:
            opened.add(sign * id(expr))
            for place, arg in enumerate(expr.args):
                waiting.append((arg, -sign if op == "implies" and place == 0 else sign))
    return found
