"""From a parsed Minibex file to a model."""

import math
from copy import copy
from fractions import Fraction
from functools import cache

from decorum.formats.infix import Formula, Walk, run, unwrapped
from decorum.formats.minibex.evaluate import Evaluator, Names
from decorum.formats.minibex.matrices import Matrix
from decorum.formats.minibex.scalars import Scalar, Span, expression, outward, relation
from decorum.formats.minibex.syntax import RELATIONS, Declaration, Loop, Program
from decorum.formats.rule_names import Rules, excerpt
from decorum.formats.source import MAX_VARIABLES, Source
from decorum.model import Model

_LEAST_STEPS = 3  # of a constraint: its two sides, and itself


def read(source: Source) -> Model:
    """The model of a Minibex file: a real for each cell and a constraint for each equation."""
    program = Program(source)
    builder = _Builder(program)
    for constant in program.constants:
        builder.define(constant)
    for variable in program.variables:
        builder.declare(variable)
    run(_weigh(program.constraints, copy(builder.evaluator), builder.names.copy()))
    run(builder.add_block(program.constraints))
    if program.objective:
        builder.minimize(program.objective)
    return builder.model


def _weigh(block: list[Formula | Loop], evaluator: Evaluator, names: Names) -> Walk[None]:
    """Spend the least that the loops can cost, so that huge ones are refused before any work."""
    for loop in block:
        if isinstance(loop, Loop):
            counter, values = yield evaluator.counted(loop.head, names)
            formulas = sum(isinstance(statement, Formula) for statement in loop.body)
            evaluator.spend(len(values) * formulas * _LEAST_STEPS, loop.head.token)
            for value in values if formulas < len(loop.body) else ():
                names[counter] = Matrix([Fraction(value)])
                yield _weigh(loop.body, evaluator, names)
            names.pop(counter, None)


class _Builder:
    def __init__(self, program: Program) -> None:
        self.model = Model()
        self.rules = Rules(self.model)
        self.tokens = program.tokens
        self.evaluator = Evaluator(program.tokens)
        self.names: Names = {}
        self.counters: list[str] = []
        for function in program.functions:
            self.evaluator.check_new(function.name, self.evaluator.functions)
            self.evaluator.functions[function.name.text] = function

    def define(self, constant: Declaration) -> None:
        self.evaluator.check_new(constant.name, {})
        self.evaluator.constants[constant.name.text] = run(self.evaluator.assigned(constant, {}))

    def declare(self, variable: Declaration) -> None:
        evaluator, name = self.evaluator, variable.name
        evaluator.check_new(name, self.names)
        if variable.value is None:
            domains = run(evaluator.shaped(variable, Matrix([Span(-math.inf, math.inf)])))
        else:
            domains = run(evaluator.assigned(variable, {}))
        if len(self.model.variables) + len(domains.cells) > MAX_VARIABLES:
            raise self.tokens.error(f"more than the limit of {MAX_VARIABLES:,} variables", name)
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

    def add_block(self, block: list[Formula | Loop]) -> Walk[None]:
        for statement in block:
            if isinstance(statement, Loop):
                yield self.add_loop(statement)
            else:
                self.add_constraint(statement)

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
        if node.op not in RELATIONS:
            run(self.evaluator.value(node, self.names))  # may name an unsupported construct
            raise self.tokens.error("a constraint needs =, <, <=, >, >= or in", formula.start)
        left, right = (run(self.evaluator.value(side, self.names)) for side in node.operands)
        text, line = excerpt(formula.text), self.tokens.line(formula.start)
        if self.counters:
            text += " for " + excerpt(", ".join(self.counters))
        with self.tokens.blaming(node.token):
            shape = left if len(left.cells) > 1 else right
            self.evaluator.spend(len(shape.cells), node.token)
            left, right = (side.spread(shape.height, shape.width) for side in (left, right))
            suffixes = _suffixes(shape, (shape.height > 1) + (shape.width > 1))
            for a, b, suffix in zip(left.cells, right.cells, suffixes, strict=True):
                name = f"{text} at {suffix}" if suffix else text
                self.rules.add_placed(relation(node.op, a, b), name, line)


def _bounds(domain: Scalar) -> tuple[float, float]:
    span = domain if isinstance(domain, Span) else Span(domain, domain)
    return outward(span.low, -math.inf), outward(span.high, math.inf)


def _suffixes(array: Matrix, indices: int) -> list[str]:
    """What tells an array's cells apart: nothing, `(1)` or `(1,1)`."""
    if indices < 2:
        return [f"({index + 1})" if indices else "" for index in range(len(array.cells))]
    return [f"({i + 1},{j + 1})" for i in range(array.height) for j in range(array.width)]
