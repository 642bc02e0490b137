"""From a parsed Minibex file to a model."""

import math
import re
from collections import Counter
from copy import copy
from fractions import Fraction
from functools import cache

from decorum.formats.infix import Formula, Node, Walk, run, unwrapped
from decorum.formats.minibex.evaluate import Evaluator, Names
from decorum.formats.minibex.matrices import Matrix
from decorum.formats.minibex.scalars import Scalar, Span, expression, outward, relation
from decorum.formats.minibex.syntax import RELATIONS, Declaration, Loop, Program
from decorum.formats.rule_names import Rules, excerpt
from decorum.formats.source import MAX_VARIABLES, Source
from decorum.formats.tokens import Token
from decorum.lowering.enclosure import enclose
from decorum.model import Model

_LEAST_STEPS = 3  # of a constraint: its two sides, and itself
_LARGEST_WHOLE = 2**53  # past which floats no longer tell whole numbers apart


def read(source: Source) -> Model:
    """The model of a Minibex file: a real for each cell and a constraint for each equation."""
    program = Program(source)
    builder = _Builder(program)
    for constant in program.constants:
        builder.define(constant)
    # All the variables are counted before any is made.
    for variable, domains in [(each, builder.domains(each)) for each in program.variables]:
        builder.declare(variable, domains)
    run(builder.weigh(program.constraints, copy(builder.evaluator), builder.names.copy()))
    run(builder.add_block(program.constraints))
    if program.objective:
        builder.minimize(program.objective)
    return builder.model


class _Builder:
    def __init__(self, program: Program) -> None:
        self.model = Model()
        self.rules = Rules(self.model)
        self.tokens = program.tokens
        self.evaluator = Evaluator(program.tokens)
        self.names: Names = {}
        self.counters: list[str] = []
        self.cells = 0
        self.words = Counter(re.findall(r"\w+", program.tokens.source.text))
        for function in program.functions:
            self.evaluator.check_new(function.name, self.evaluator.functions)
            self.evaluator.functions[function.name.text] = function

    def define(self, constant: Declaration) -> None:
        self.evaluator.check_new(constant.name, {})
        self.evaluator.constants[constant.name.text] = run(self.evaluator.assigned(constant, {}))

    def domains(self, variable: Declaration) -> Matrix:
        if variable.value is None:
            domains = run(self.evaluator.shaped(variable, Matrix([Span(-math.inf, math.inf)])))
        else:
            domains = run(self.evaluator.assigned(variable, {}))
        self.count(len(domains.cells), variable.name)
        return domains

    def count(self, cells: int, token: Token) -> None:
        self.cells += cells
        if self.cells > MAX_VARIABLES:
            raise self.tokens.error(f"more than the limit of {MAX_VARIABLES:,} variables", token)

    def declare(self, variable: Declaration, domains: Matrix) -> None:
        name = variable.name
        self.evaluator.check_new(name, self.names)
        bounds = cache(_bounds)  # the cells of an array mostly share one domain
        with self.tokens.blaming(name):
            if not variable.sizes:
                domains.scalar()
            cells = [
                self.model.real_var(*bounds(domain), name=name.text + suffix)
                for domain, suffix in zip(
                    domains.cells, _suffixes(domains, len(variable.sizes)), strict=True
                )
            ]
        self.names[name.text] = Matrix(cells, domains.height, domains.width)

    def minimize(self, objective: Formula) -> None:
        value = run(self.evaluator.value(objective.tree, self.names))
        with self.tokens.blaming(objective.start):
            self.model.minimize(expression(value.scalar()))

    def weigh(self, block: list[Formula | Loop], evaluator: Evaluator, names: Names) -> Walk[None]:
        """Spend the least that loops can cost, so that huge ones are refused before any work."""
        known = len(names)
        for statement in block:
            if isinstance(statement, Loop):
                counter, values = yield evaluator.counted(statement.head, names)
                formulas = sum(isinstance(inner, Formula) for inner in statement.body)
                evaluator.spend(len(values) * formulas * _LEAST_STEPS, statement.head.token)
                for value in values if formulas < len(statement.body) else ():
                    names[counter] = Matrix([Fraction(value)])
                    yield self.weigh(statement.body, evaluator, names)
                names.pop(counter, None)
            else:
                self.assign(unwrapped(statement.tree), evaluator, names)
        _keep_first(names, known)

    def assign(self, node: Node, evaluator: Evaluator, names: Names) -> bool:
        """Whether the statement is `t = ...` for a new name, which then stands for that value.

        A name that the file never uses again is more likely mistyped, and a constraint lost.
        """
        if node.op != "=" or node.operands[0].op != "name":
            return False
        name = node.operands[0].token.text
        if name in names or name in evaluator.constants or self.words[name] < 2:
            return False
        names[name] = run(evaluator.value(node.operands[1], names))
        return True

    def add_block(self, block: list[Formula | Loop]) -> Walk[None]:
        known = len(self.names)
        for statement in block:
            if isinstance(statement, Loop):
                yield self.add_loop(statement)
            elif not self.assign(unwrapped(statement.tree), self.evaluator, self.names):
                self.add_constraint(statement)
        _keep_first(self.names, known)

    def add_loop(self, loop: Loop) -> Walk[None]:
        counter, values = yield self.evaluator.counted(loop.head, self.names)
        for value in values:
            self.names[counter] = Matrix([Fraction(value)])
            self.counters.append(f"{counter} = {value}")
            yield self.add_block(loop.body)
            self.counters.pop()
        self.names.pop(counter, None)

    def add_constraint(self, formula: Formula) -> None:
        node = unwrapped(formula.tree)
        text, line = excerpt(formula.text), self.tokens.line(formula.start)
        if self.counters:
            text += " for " + excerpt(", ".join(self.counters))
        if node.op == "()" and node.operands[0].token.text == "integer":
            self.add_integer(node, text, line)
            return
        if node.op not in RELATIONS or len(node.operands) == 1:
            run(self.evaluator.value(node, self.names))  # may name an unsupported construct
            raise self.tokens.error("a constraint needs =, <, <=, >, >= or in", formula.start)
        left, right = (run(self.evaluator.value(side, self.names)) for side in node.operands)
        with self.tokens.blaming(node.token):
            shape = left if len(left.cells) > 1 else right
            self.evaluator.spend(len(shape.cells), node.token)
            left, right = (side.spread(shape.height, shape.width) for side in (left, right))
            suffixes = _suffixes(shape, (shape.height > 1) + (shape.width > 1))
            for a, b, suffix in zip(left.cells, right.cells, suffixes, strict=True):
                name = f"{text} at {suffix}" if suffix else text
                self.rules.add_placed(relation(node.op, a, b), name, line)

    def add_integer(self, call: Node, text: str, line: int) -> None:
        """`integer(x)`: the value equals an integer variable, which is named after the text."""
        value = run(self.evaluator.value(call.operands[1], self.names))
        self.count(1, call.token)
        with self.tokens.blaming(call.token):
            term = expression(value.scalar())
            span = enclose(term, lambda variable: variable.declared)
            ends = (0, 0) if span is None else (span.min, span.max)
            low, high = (min(max(end, -_LARGEST_WHOLE), _LARGEST_WHOLE) for end in ends)
            name = f"{text} #{self.cells}" if text in self.model.variables else text
            whole = self.model.int_var(math.floor(low), math.ceil(high), name=name)
            self.rules.add_placed(term == whole, text, line)


def _keep_first(names: Names, count: int) -> None:
    """A temporary lasts to the end of its block."""
    while len(names) > count:
        names.popitem()


def _bounds(domain: Scalar) -> tuple[float, float]:
    span = domain if isinstance(domain, Span) else Span(domain, domain)
    return outward(span.low, -math.inf), outward(span.high, math.inf)


def _suffixes(array: Matrix, indices: int) -> list[str]:
    """What tells an array's cells apart: nothing, `(1)` or `(1,1)`."""
    if indices < 2:
        return [f"({index + 1})" if indices else "" for index in range(len(array.cells))]
    return [f"({i + 1},{j + 1})" for i in range(array.height) for j in range(array.width)]
