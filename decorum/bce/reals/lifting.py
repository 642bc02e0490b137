"""The comparisons of a box as linear sums, with a column for each term that is not linear.

Such a term is tied to its operands by planes: `abs` and `maximum` lie above each of theirs, a
product has McCormick's four, and any term lies between the two of `Tape.relax`.

Not compiled.
"""

from fractions import Fraction
from itertools import product
from math import isfinite

from decorum.bce.reals import formula as steps
from decorum.bce.reals import functions
from decorum.bce.reals.box import Box, BoxRule
from decorum.bce.reals.comparison import DIFFERENT, EQUAL
from decorum.bce.reals.exact import exact_value
from decorum.bce.reals.interval import Span, add, middle, mul, sub
from decorum.bce.reals.limits import decimal
from decorum.bce.reals.linear import Form, combined, linear_form
from decorum.bce.reals.nodes import EVERYWHERE, NOWHERE
from decorum.bce.reals.rounding import enclose
from decorum.bce.reals.tape import Tape
from decorum.lp.rational import Ends, Sum

_ZERO, _ONE = Fraction(0), Fraction(1)
_DEEPEST = 20  # terms within terms; each has a tape of its own


def exact_ends(span: Span) -> Ends:
    low, high = (Fraction(end) if isfinite(end) else None for end in span)
    return low, high


class _Term:
    def __init__(self, column: int, formula: steps.Formula, grounds: int) -> None:
        self.column = column
        self.formula = formula
        self.form: Form = (_ZERO, {column: _ONE})
        self.tape = Tape(formula)
        self.grounds = grounds  # a rule that mentions it, and that fails where it is undefined
        self.factors: list[Form] = []  # of a product or a square


class Lifting:
    """The box's unknowns are the first columns. Grounds are bit sets of its rules."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.sums: list[Sum] = []  # that hold in any box
        self.curved: dict[int, None] = {}  # the unknowns in terms that are not piecewise linear
        self.grounds = [0] * len(box.unknowns)  # by column: what its ends rest on
        self._builder = steps.FormulaBuilder()
        self._terms: dict[int, _Term] = {}  # by position in the builder
        self._curves: list[_Term] = []
        for rule in box.rules:
            comparison = rule.comparison
            may_lapse = comparison.lenient and any(map(steps.is_partial, comparison.formula))
            if comparison.relation != DIFFERENT and not may_lapse:
                box.spend(400 * rule.tape.size)
                self._add(rule)

    def _add(self, rule: BoxRule) -> None:
        formula = rule.comparison.formula
        positions = self._builder.insert(formula)
        depths = {len(formula) - 1: 0}
        for place in reversed(range(len(formula))):
            kind, operands, _ = formula[place]
            if depths.get(place, _DEEPEST) < _DEEPEST and kind != steps.CHOICE:
                depths |= dict.fromkeys(operands, depths[place] + (kind != steps.SUM))
        forms: dict[int, Form] = {}
        for place in sorted(depths):
            kind, operands, data = step = formula[place]
            parts = [forms[each] for each in operands if each in forms]
            if kind == steps.VARIABLE:
                forms[place] = (_ZERO, {int(self.box.by_key[data].index): _ONE})
            elif len(parts) < len(operands):
                forms[place] = self._term(positions[place], step, [], rule.bit)
            else:
                form = linear_form(kind, parts, data)
                forms[place] = form or self._term(positions[place], step, parts, rule.bit)
        constant, weights = forms[len(formula) - 1]
        low = -constant if rule.comparison.relation == EQUAL else None
        self.sums.append(Sum(weights, (low, -constant), rule.bit))

    def _term(self, position: int, step: steps.Step, parts: list[Form], grounds: int) -> Form:
        if position not in self._terms:
            term = _Term(len(self.grounds), self._builder.formula(position), grounds)
            self._terms[position] = term
            self.box.spend(400 * term.tape.size)
            self.grounds.append(grounds)
            kind, _, data = step
            if steps.is_piecewise(step):
                for sign, part in product((1, -1) if kind == steps.CALL else (1,), parts):
                    above = [(_ONE, term.form), (Fraction(-sign), part)]
                    self.sums.append(_not_negative(combined(0, above), grounds))
            else:
                unknowns = (self.box.by_key[key] for key in term.tape.keys)
                self._curves.append(term)
                self.curved |= {int(each.index): None for each in unknowns if not each.whole}
                if kind == steps.PRODUCT:
                    term.factors = parts
                elif kind == steps.CALL and data == (functions.POWER, 2):
                    term.factors = 2 * parts
        return self._terms[position].form

    def in_box(self) -> tuple[list[Ends], list[Sum]]:
        """The ends of each column, and the planes that hold only in the current box."""
        box = self.box
        ends = [exact_ends(unknown.span) for unknown in box.unknowns]
        planes: list[Sum] = []
        for term in self._terms.values():
            tape = term.tape
            box.spend(1000 * tape.size)
            for leaf, key in zip(tape.leaves, tape.keys, strict=True):
                leaf.value = box.by_key[key].span
            defined = tape.evaluate()
            ends.append((None, None) if defined == NOWHERE else exact_ends(tape.root.value))
            if term.factors:
                planes += _corners(term, ends)
            if defined == EVERYWHERE and all(isfinite(sum(leaf.value)) for leaf in tape.leaves):
                planes += self._band(term)
        return ends, planes

    def at_guesses(self) -> dict[int, Fraction] | None:
        """By column: the curved unknowns at their guesses, and their terms. None if undefined."""
        unknowns = self.box.unknowns
        values = {column: decimal(unknowns[column].guess) for column in self.curved}
        point = {unknowns[column].key: value for column, value in values.items()}
        point |= {each.key: Fraction(each.exact) for each in unknowns if each.whole}
        for term in self._curves:
            if isinstance(value := exact_value(term.formula, point), str):
                for leaf, key in zip(term.tape.leaves, term.tape.keys, strict=True):
                    leaf.value = enclose(point[key])
                if term.tape.evaluate() != EVERYWHERE or not isfinite(sum(term.tape.root.value)):
                    return None
                value = Fraction(middle(term.tape.root.value))
            values[term.column] = value
        return values

    def _band(self, term: _Term) -> list[Sum]:
        tape, weights = term.tape, dict(term.form[1])
        offset = tape.relax()
        for leaf, key in zip(tape.leaves, tape.keys, strict=True):
            unknown, slope = self.box.by_key[key], middle(leaf.adjoint)
            if not isfinite(sum(leaf.adjoint)):
                return []
            offset = add(offset, mul(sub(leaf.adjoint, (slope, slope)), unknown.span))
            if slope:
                weights[int(unknown.index)] = -Fraction(slope)
        return [Sum(weights, exact_ends(offset), term.grounds)]


def _not_negative(form: Form, grounds: int) -> Sum:
    return Sum(form[1], (-form[0], None), grounds)


def _corners(term: _Term, ends: list[Ends]) -> list[Sum]:
    """`(x - a) * (y - b)` has one sign for each corner `(a, b)`."""
    x, y = term.factors
    planes = []
    for x_side, y_side in product((0, 1), repeat=2):
        a, b = _end(x, ends, x_side), _end(y, ends, y_side)
        if a is not None and b is not None:
            sign = _ONE if x_side == y_side else -_ONE
            parts = [(sign, term.form), (-sign * b, x), (-sign * a, y)]
            planes.append(_not_negative(combined(sign * a * b, parts), term.grounds))
    return planes


def _end(form: Form, ends: list[Ends], side: int) -> Fraction | None:
    total = form[0]
    for column, weight in form[1].items():
        if (end := ends[column][side ^ (weight < 0)]) is None:
            return None
        total += weight * end
    return total
