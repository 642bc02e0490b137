"""A connected set of comparisons in force, with the scratch box that narrows their variables."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box, Unknown, width
from decorum.bce.reals.contractor import Contractor, Pace
from decorum.bce.reals.interval import Span, middle, scale
from decorum.bce.reals.lemmas import Lemma
from decorum.bce.reals.limits import Limits
from decorum.bce.reals.nodes import EVERYWHERE
from decorum.bce.reals.ordinals import span_of, to_bound
from decorum.bce.reals.prover import Prover, Verdict
from decorum.bce.reals.rounding import INF
from decorum.bce.reals.rule import RealRule
from decorum.kernel.atoms import FALSE, Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.search.splitting.algebra import Algebra
from decorum.search.splitting.cover import Cover

_FACE: Final = 4  # ordinals kept at the end of an interval, so that a strict bound leaves a float
_ALGEBRA_EVERY: Final = 64  # contractions
_ALGEBRA_EFFORT: Final = 500
_LONGEST_OWN_REASON: Final = 100  # rules; longer ones are merged, or a chain would be quadratic
_GOLDEN: Final = 0.6180339887498949


@final
class Finding:
    """A verdict on a box, which gives a span for each variable of a part."""

    def __init__(self, verdict: Verdict, spans: list[Span]) -> None:
        self.verdict = verdict
        self.spans = spans
        self.hull = spans  # the box that was judged, where the spans are only its floats
        self.refutation: Lemma | None = None  # if it is empty
        self.is_proven = verdict is not Verdict.UNPROVEN and verdict is not Verdict.EMPTY


@final
class Part:
    """`variables` and `box.unknowns` are in step, and so are `rules` and `box.rules`."""

    def __init__(self, kernel: Kernel, rules: list[RealRule], declared: dict[int, Span]) -> None:
        variables = list(dict.fromkeys([variable for rule in rules for variable in rule.scope]))
        box = Box([rule.comparison for rule in rules], [v.cell for v in variables], kernel.clock)
        limits: dict[int, Limits] = {}
        for variable in variables:
            box.by_key[variable.cell].whole = not variable.is_real
            if variable.is_real:
                limits[variable.cell] = Limits(declared[variable.cell])
        for rule in box.rules:
            keys = rule.tape.keys
            if len(keys) == 1 and keys[0] in limits:
                rule.is_limit = limits[keys[0]].absorb(rule.comparison)
        self._clash = 0  # rules that leave some variable no number at all
        for key, limit in limits.items():
            if limit.is_empty():
                on_it = [box.rules[index] for index in box.by_key[key].rules]
                self._clash = sum([rule.bit for rule in on_it if rule.is_limit])
        contractor = Contractor(box, {key for key in limits if not limits[key].is_point()})
        self.rules = rules
        self.variables = variables
        self.box = box
        self.contractor = contractor
        self.prover = Prover(box, contractor.blocks, limits)
        self.has_whole = len(limits) < len(variables)
        self.probing = Pace(8)
        self.probes: i64 = 0
        self.cover: Cover | None = None  # boxes known to hold every solution
        self.solution: Finding | None = None  # once there is one, a search for one skips the part
        self.finding: Finding | None = None  # on the current box
        self._algebra = Algebra(box, declared)
        self._contractions: i64 = 0
        self._store = kernel.store
        self._noted = vec[i64]([0] * (2 * len(variables)))
        self._is_noted = False

    def begin(self, cover: Cover | None) -> None:
        """Forget the last search, so that each one runs the same way."""
        self.cover = cover
        self.solution = self.finding = None
        self.probing = Pace(8)
        self.probes = self._contractions = 0
        self._is_noted = False
        self.contractor.begin()

    def is_current(self) -> bool:
        """Whether the kernel's bounds are still those of the last `note`."""
        bound = self._store.bound
        for place, variable in enumerate(self.variables):
            if bound[variable.view] != self._noted[2 * place]:
                return False
            if bound[variable.view ^ 1] != self._noted[2 * place + 1]:
                return False
        return self._is_noted

    def note(self) -> None:
        """Record that the kernel's bounds need no more narrowing."""
        for place, variable in enumerate(self.variables):
            self._noted[2 * place] = self._store.bound[variable.view]
            self._noted[2 * place + 1] = self._store.bound[variable.view ^ 1]
        self._is_noted = True
        self.finding = None

    def load(self) -> None:
        """Copy the kernel's bounds to the box."""
        for place, variable in enumerate(self.variables):
            unknown = self.box.unknowns[place]
            unknown.span = span_of(self._store, variable)
            unknown.used = 0
            if unknown.whole:
                unknown.exact = self._store.low(variable)

    def spans(self) -> list[Span]:
        """The box."""
        return [unknown.span for unknown in self.box.unknowns]

    def unknown(self, variable: Var) -> Unknown:
        """The box's counterpart of a variable."""
        return self.box.by_key[variable.cell]

    def contract(self, precision: float) -> list[Lemma]:
        """Narrow a copy of the kernel's bounds, and return what that showed."""
        box, store = self.box, self._store
        self.load()
        box.checks = 0
        self._contractions += 1
        if self._contractions >= _ALGEBRA_EVERY and not self._clash:
            is_due = self._contractions % _ALGEBRA_EVERY == 0
            clash = self._algebra.clash(_ALGEBRA_EFFORT if is_due else 0)
        else:
            clash = self._clash
        if clash:
            return [self._refutation(clash, False)]
        if self.cover is None:
            consistent = self.contractor.contract(precision, True)
        else:
            left = self.cover.narrow(box)
            consistent = left > 0 and self.contractor.contract(precision, left == 1)
        if not consistent:
            return [self._refutation(box.failure, True)]
        lemmas: dict[int, Lemma] = {}
        shared = 0
        for unknown in box.unknowns:
            if unknown.used.bit_count() > _LONGEST_OWN_REASON:
                shared |= unknown.used
        for place, variable in enumerate(self.variables):
            unknown = box.unknowns[place]
            used = shared if unknown.used.bit_count() > _LONGEST_OWN_REASON else unknown.used
            for side in range(2 if used else 0):
                view = variable.view ^ side
                bound = to_bound(variable, -unknown.span[1] if side else unknown.span[0])
                if bound > store.bound[view]:
                    if used not in lemmas:
                        lemmas[used] = Lemma(self.premises(used, True))
                    lemmas[used].conclusions.append((view, bound))
        return list(lemmas.values())

    def judge(self, precision: float, covers: bool) -> Finding:
        """The verdict on a box that needs no more splitting.

        If it `covers`, the finding holds every solution in the box. If not, it may be any solution.
        """
        if self.finding is None:
            self.load()
            leaf = self.spans()
            verdict = self.prover.judge(precision, covers)
            clash = self._algebra.last_clash() if verdict is Verdict.UNPROVEN else 0
            if clash:
                verdict = Verdict.EMPTY
            elif verdict is Verdict.UNPROVEN and not covers:
                verdict = self.prover.try_points(self._algebra.points())
            finding = self.finding = Finding(verdict, self.spans())
            finding.hull = leaf
            if verdict is Verdict.EMPTY:
                finding.refutation = self._refutation(
                    clash or (1 << len(self.rules)) - 1, not clash
                )
        return self.finding

    def probe(
        self,
        start: dict[int, Span] | None = None,
        pinned: tuple[Var, float] | None = None,
        from_guesses: bool = False,
    ) -> Finding | None:
        """Look for one solution: anywhere near `start`, which is by cell, or else in the box.

        A pinned variable is held at the given value.
        """
        self.load()
        for unknown in self.box.unknowns:
            if start is not None and unknown.key in start and not unknown.whole:
                unknown.guess, unknown.span = middle(start[unknown.key]), (-INF, INF)
            elif not (from_guesses and self.probes & 1):
                unknown.guess = _scattered(unknown, 0 if from_guesses else self.probes)
        if pinned is not None:
            self.unknown(pinned[0]).span = (pinned[1], pinned[1])
        self.probes += pinned is None
        return Finding(Verdict.INHABITED, self.spans()) if self.prover.find_point() else None

    def aim_at(self, goal: Var) -> None:
        """Have the relaxation leave its lowest point for the goal in the unknowns' guesses."""
        if self.contractor.relaxation is not None:
            self.contractor.relaxation.goal = self.unknown(goal).index

    def downhill_faces(self, goal: Var) -> list[Lemma]:
        """Where only the goal depends on a variable, and monotonically, keep just its best end.

        That loses solutions but not the least goal, so it is only for a search with no learning.
        """
        lemma = Lemma([])
        rule = self.box.rules[self.unknown(goal).rules[0]]
        self.load()
        rule.load()
        if len(self.unknown(goal).rules) > 1 or rule.tape.evaluate() != EVERYWHERE:
            return []
        rule.tape.differentiate()
        sign = -rule.tape.leaves[rule.tape.keys.index(goal.cell)].adjoint[0]
        for place, unknown in enumerate(rule.unknowns):
            lo, hi = scale(sign, rule.tape.leaves[place].adjoint)
            variable = self.variables[unknown.index]
            if variable is goal or unknown.whole or lo < 0.0 < hi:
                continue
            view = variable.view if lo >= 0.0 else variable.view ^ 1
            end = unknown.span[0] if lo >= 0.0 else unknown.span[1]
            if abs(end) < INF and self.box.open_rules(unknown) == 1:
                lemma.conclusions.append((view ^ 1, -self._store.bound[view] - _FACE))
        return [lemma]

    def _refutation(self, used: int, needs_reals: bool) -> Lemma:
        lemma = Lemma(self.premises(used, needs_reals))
        lemma.conclusions.append(FALSE)
        return lemma

    def premises(self, used: int, needs_reals: bool) -> list[Atom]:
        """The rules in a mask, and the bounds of their integers and perhaps of their reals."""
        bound = self._store.bound
        premises: list[Atom] = []
        mentioned: dict[Var, None] = {}
        while used:
            rest = used & (used - 1)
            rule = self.rules[(used ^ rest).bit_length() - 1]
            used = rest
            premises.append((rule.in_force.view, 1))
            for variable in rule.scope:
                if needs_reals or not variable.is_real:
                    mentioned[variable] = None
        for variable in mentioned:
            if bound[variable.view] > variable.declared_low:
                premises.append((variable.view, bound[variable.view]))
            if -bound[variable.view ^ 1] < variable.declared_high:
                premises.append((variable.view ^ 1, bound[variable.view ^ 1]))
        return premises


def _scattered(unknown: Unknown, attempt: i64) -> float:
    """A point of the span: at first its middle, then one that differs by unknown and attempt."""
    centre = middle(unknown.span)
    share = float(attempt * (unknown.index + 1)) * _GOLDEN + 0.5
    reach = width(unknown.span) if width(unknown.span) < INF else 4.0 * (1.0 + abs(centre))
    lo, hi = unknown.span
    guess = centre + (share % 1.0 - 0.5) * reach
    return guess if lo <= guess <= hi else 2.0 * centre - guess
