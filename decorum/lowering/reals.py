"""Lowers comparisons with a real side."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from decorum.bce.reals.comparison import Comparison
from decorum.bce.reals.formula import FormulaBuilder
from decorum.bce.reals.nodes import EVERYWHERE
from decorum.bce.reals.ordinals import infimum
from decorum.bce.reals.tape import Tape
from decorum.expressions import REAL, Expr, Variable
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.variable import HELPER, Var
from decorum.lowering.formulas import comparison_of, formula_of
from decorum.lowering.lowering import Context, Lowering
from decorum.search.splitting.memory import Reals


def reals_of(context: Context) -> Reals:
    """What the model keeps about its reals. A model without any never loads their code."""
    if context.reals is None:
        context.reals = Reals(context.kernel)
    return context.reals


def new_real_cell(context: Context, variable: Variable) -> Var:
    """The kernel's variable for a real."""
    return reals_of(context).new_var(variable.declared.min, variable.declared.max, variable.slot)


def check_objective(context: Context, expr: Expr) -> bool:
    """Raise now what lowering a real objective would raise in each solve.

    True if intervals show that it has a value all over the declared domains.
    """
    lowering = Lowering(context)
    try:
        tape = Tape(formula_of(expr, partial(leaf, lowering)))
        lowering.finish()
        for place, cell in enumerate(tape.keys):
            x = context.kernel.store.owner[cell]
            low, high = x.declared_low, x.declared_high
            span = (infimum(low), -infimum(-high)) if x.is_real else (float(low), float(high))
            tape.leaves[place].value = span
        return tape.evaluate() == EVERYWHERE
    finally:
        context.kernel.free_helpers(lowering.constraint)


def compare_reals(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    """Where the guard is true, the comparison is `positive`."""
    is_helper = lowering.kernel.store.owner[guard[0] >> 1].slot == HELPER
    if guard not in (TRUE, FALSE) and is_helper:
        # A helper may be false although the comparison holds. A literal may not, so the boxes
        # under its two values do not overlap.
        literal = lowering.literal(expr) if positive else negation(lowering.literal(expr))
        if literal != guard:
            lowering.imply(guard, literal)
            return
    post_comparison(lowering, comparison_of(expr, not positive, partial(leaf, lowering)), guard)


def post_comparison(lowering: Lowering, comparison: Comparison, guard: Atom) -> None:
    """Where the guard is true, the comparison holds. Its keys are cells of the kernel."""
    if guard != FALSE:
        rule = reals_of(lowering.context).new_rule(comparison)
        lowering.own(rule.in_force)
        lowering.post(rule, guard)


def leaf(lowering: Lowering, builder: FormulaBuilder, expr: Expr) -> int:
    """The step for a variable, or for a finite term, in the kernel's variables."""
    if expr.sort is REAL:
        return builder.variable(lowering.cell(expr).cell)
    term = lowering.term(expr)
    parts = [term]
    if term.defined:
        parts.append(lowering.count_of(negation(lowering.conjunction(term.defined))))
    value, *undefined = (
        builder.sum(
            [builder.constant(Fraction(1)), *(builder.variable(v.cell) for v in part.weights)],
            [part.constant, *part.weights.values()],
        )
        for part in parts
    )
    # An index of 1 is out of range, and so is as undefined as the term.
    return builder.choice(undefined[0], [value]) if undefined else value
