"""What a model keeps about its reals between calls: their comparisons, and past results.

Not compiled.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from decorum.bce.reals.comparison import HOLDS, Comparison
from decorum.bce.reals.exact import is_rational
from decorum.bce.reals.interval import Span
from decorum.bce.reals.limits import around_decimals, decimal
from decorum.bce.reals.ordinals import ordinal, ordinal_of_rational
from decorum.bce.reals.prover import Verdict
from decorum.bce.reals.rounding import LARGEST
from decorum.bce.reals.rule import RealRule, Tolerance
from decorum.graphs import components
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import HELPER, Var
from decorum.search.splitting.cover import Cover
from decorum.search.splitting.part import Finding, Part

_MOST_SPARE_PARTS = 64  # beyond one for each comparison
_MOST_COVERS = 4  # for one comparison


@dataclass(frozen=True, eq=False)
class _Proof:
    rules: frozenset[RealRule]
    spans: dict[Var, Span]
    is_proven: bool


@dataclass(frozen=True, eq=False)
class _Paving:
    rules: list[RealRule]
    keys: list[int]
    boxes: list[list[Span]]
    precision: float


class Reals:
    """Creates the kernel's real variables and rules, and remembers what searches found of them."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.tolerance = Tolerance(kernel.agenda)
        self.declared: dict[int, Span] = {}  # by cell
        self._rules: list[RealRule] = []
        self._prune_at = 0
        self._parts: dict[tuple[RealRule, ...], Part] = {}
        self._proofs: dict[int, _Proof] = {}  # by cell, the latest
        self._pavings: dict[RealRule, list[_Paving]] = {}  # by their first rule

    def new_var(self, lo: float, hi: float, slot: int = HELPER) -> Var:
        """A real variable; its finite bounds stand for the decimals that they show."""
        # The last piece reaches to infinity, which itself is no real and so gets no piece.
        low, high = (
            ordinal(math.copysign(LARGEST, end))
            if math.isinf(end)
            else ordinal_of_rational(decimal(end))
            for end in (lo, hi)
        )
        variable = self.kernel.new_var(low, high, slot)
        variable.is_real = True
        self.declared[variable.cell] = (lo, hi)
        return variable

    def retire(self, variable: Var) -> None:
        """Forget a variable that has left the kernel."""
        del self.declared[variable.cell]
        self._proofs.pop(variable.cell, None)

    def need_splitting(self) -> bool:
        """Whether there is anything that a search over finite domains cannot settle."""
        return bool(self.declared or self.rules())

    def new_rule(self, comparison: Comparison) -> RealRule:
        """A rule for a constraint, which must also take the rule's `in_force` as a helper."""
        in_force = self.kernel.new_var(0, 1)
        in_force.is_real = True  # so that no search decides it
        scope = [self.kernel.store.owner[cell] for cell in comparison.tape.keys]
        rule = RealRule(comparison, scope, in_force, self.tolerance)
        if len(self._rules) > self._prune_at:
            self._prune()
        if any(variable.is_real for variable in scope) or not is_rational(comparison.formula):
            self._rules.append(rule)
        return rule

    def rules(self) -> list[RealRule]:
        """The rules in the kernel that propagation alone cannot settle, oldest first."""
        self._prune()
        return [rule for rule in self._rules if rule.id >= 0]

    def _prune(self) -> None:
        """Drop all that mentions a rule whose constraint has gone for good."""
        owner = self.kernel.store.owner
        self._rules = [rule for rule in self._rules if owner[rule.in_force.cell] is rule.in_force]
        self._prune_at = 2 * len(self._rules) + 16
        kept = set(self._rules)
        self._parts = {key: part for key, part in self._parts.items() if kept.issuperset(key)}
        self._pavings = {
            first: [paving for paving in pavings if kept.issuperset(paving.rules)]
            for first, pavings in self._pavings.items()
            if first in kept
        }

    def forget(self, solutions: bool, boxes: bool) -> None:
        """Drop what searches found."""
        if solutions:
            self._proofs = {}
        if boxes:
            self._parts, self._pavings = {}, {}

    def parts(self, rules: list[RealRule], precision: float) -> list[Part]:
        """The connected parts of some rules, ready for a search."""
        if len(self._parts) > len(self._rules) + _MOST_SPARE_PARTS:
            self._parts = {}
        distinct: dict[object, RealRule] = {}
        for rule in rules:
            comparison = rule.comparison
            distinct.setdefault((comparison.formula, comparison.relation, comparison.lenient), rule)
        rules = list(distinct.values())
        parts = []
        for group in components([rule.comparison.tape.keys for rule in rules]):
            key = tuple(rules[position] for position in group)
            if key not in self._parts:
                self.kernel.clock.look()
                self._parts[key] = Part(self.kernel, list(key), self.declared)
            parts.append(self._parts[key])
            parts[-1].begin(self._cover(key, precision))
        return parts

    def remember_boxes(self, part: Part, boxes: list[list[Span]], precision: float) -> None:
        """Record boxes that hold every solution of a part."""
        pavings = self._pavings.setdefault(part.rules[0], [])
        pavings[:] = [paving for paving in pavings if paving.rules != part.rules]
        pavings.append(_Paving(part.rules, [v.cell for v in part.variables], boxes, precision))
        if len(pavings) > _MOST_COVERS:
            pavings.remove(max(pavings[:-1], key=lambda paving: len(paving.rules)))

    def _cover(self, rules: tuple[RealRule, ...], precision: float) -> Cover | None:
        """The recorded boxes that rest on the most of these rules, and on no other."""
        place = {rule: index for index, rule in enumerate(rules)}
        usable = [
            paving
            for rule in rules
            for paving in self._pavings.get(rule, ())
            if paving.precision >= precision and place.keys() >= set(paving.rules)
        ]
        if not usable:
            return None
        best = max(usable, key=lambda paving: len(paving.rules))
        return Cover(best.keys, best.boxes, sum(1 << place[rule] for rule in best.rules))

    def remember_solution(self, part: Part, finding: Finding) -> None:
        """Record a box that holds a solution of a part, or that could not be refuted."""
        spans = dict(zip(part.variables, finding.spans, strict=True))
        proof = _Proof(frozenset(part.rules), spans, finding.is_proven)
        self._proofs.update({variable.cell: proof for variable in spans if variable.is_real})

    def recall(self, part: Part, start: Mapping[Var, Span]) -> Finding | None:
        """The start, if it was a solution and each comparison that is new holds all over it."""
        part.load()
        proofs: dict[Var, _Proof] = {}
        for variable in part.variables:
            if variable.is_real:
                proof = self._proofs.get(variable.cell)
                if proof is None or proof.spans.get(variable, ()) != start.get(variable):
                    return None
                proofs[variable] = proof
                part.unknown(variable).span = start[variable]
        for rule, scratch in zip(part.rules, part.box.rules, strict=True):
            sources = {proofs[variable] for variable in rule.scope if variable.is_real}
            is_covered = len(sources) == 1 and all(
                rule in proof.rules and proof.spans[variable] == part.unknown(variable).span
                for proof in sources
                for variable in rule.scope
            )
            if not is_covered:
                for leaf, unknown in zip(scratch.tape.leaves, scratch.unknowns, strict=True):
                    leaf.value = unknown.span if unknown.whole else around_decimals(unknown.span)
                if rule.comparison.check() != HOLDS:
                    return None
        is_proven = all(proof.is_proven for proof in proofs.values())
        return Finding(Verdict.INHABITED if is_proven else Verdict.UNPROVEN, part.spans())
