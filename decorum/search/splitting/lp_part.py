"""A part's sparse linear relaxation: it refutes boxes, bounds the goal, and proposes solutions.

Not compiled.
"""

from fractions import Fraction

from decorum.bce.reals.box import Unknown, gain
from decorum.bce.reals.interval import Span
from decorum.bce.reals.lemmas import Lemma
from decorum.bce.reals.lifting import Lifting, exact_ends
from decorum.bce.reals.limits import decimal
from decorum.bce.reals.ordinals import to_bound
from decorum.bce.reals.projection import Projection
from decorum.bce.reals.prover import Verdict
from decorum.bce.reals.rounding import INF, enclose
from decorum.kernel.atoms import FALSE
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.lp.rational import Ends, Proof, RationalProgramme
from decorum.search.splitting.part import Finding, Part

# Propagation rounds bounds outward, so a vertex on one would just miss the rule that implies it.
# HiGHS gets them loosened by more than its tolerance.
_MARGIN = Fraction(1, 100_000)
_MOST_PUSHED = 8  # unknowns of curved terms, whose bounds are each pushed in
_GOOD_GAIN = 0.1  # of an interval's width


class RelaxedPart:
    def __init__(self, kernel: Kernel, part: Part, declared: dict[int, Span]) -> None:
        self.has_paid = False  # in the last `narrow`
        self._kernel = kernel
        self._part = part
        self._lifting = Lifting(part.box)
        self._programme = RationalProgramme(
            len(self._lifting.grounds), self._lifting.sums, self._spend
        )
        self._declared = [
            None if each.whole else _as_written(declared[each.key]) for each in part.box.unknowns
        ]

    def _spend(self, work: int) -> bool:
        self._kernel.clock.spend(work >> 3)  # a unit of work on reals is that much longer
        return True

    def narrow(self, goal: Var | None) -> tuple[list[Lemma], Finding | None]:
        """Within the kernel's bounds. The solution may lie outside them."""
        part, lifting, programme = self._part, self._lifting, self._programme
        part.load()
        self.has_paid = False
        ends, planes = lifting.in_box()
        loose = [self._loosened(column, each) for column, each in enumerate(ends)]
        programme.load(planes, ends, loose, lifting.grounds)
        pushes = [(0, 0) if goal is None else (int(part.unknown(goal).index), 1)]
        if len(lifting.curved) <= _MOST_PUSHED:
            pushes += [(column, sign) for column in lifting.curved for sign in (1, -1)]
        lemmas: list[Lemma] = []
        optimum: list[float] = []
        for column, sign in pushes:
            if (proof := programme.minimise(column, sign)) is not None:
                lemmas += self._lemmas(proof, part.box.unknowns[column], sign)
            if not programme.values:
                return lemmas, None
            optimum = optimum or programme.values
        for unknown, value in zip(part.box.unknowns, optimum, strict=False):
            unknown.guess = value
        if not lifting.curved or self._solve_with_curves_fixed(pushes[0]):
            if (finding := self._vertex()) is not None:
                return lemmas, finding
            optimum = programme.values
        near = zip(part.box.unknowns, optimum, strict=False)
        return lemmas, part.probe({each.key: (value, value) for each, value in near})

    def _loosened(self, column: int, ends: Ends) -> Ends:
        limits = self._declared[column] if column < len(self._declared) else (None, None)
        if limits is None:
            return ends
        low, high = limits
        if ends[0] is not None:
            least = ends[0] - _MARGIN * (1 + abs(ends[0]))
            low = least if low is None else max(low, least)
        if ends[1] is not None:
            most = ends[1] + _MARGIN * (1 + abs(ends[1]))
            high = most if high is None else min(high, most)
        return low, high

    def _lemmas(self, proof: Proof, unknown: Unknown, sign: int) -> list[Lemma]:
        lemma = Lemma(self._part.premises(proof.grounds, True))
        if proof.least is None:
            self.has_paid = True
            lemma.conclusions.append(FALSE)
            return [lemma]
        variable, least = self._part.variables[unknown.index], enclose(proof.least)[0]
        view, bound = variable.view ^ (sign < 0), to_bound(variable, least)
        if bound <= self._kernel.store.bound[view]:
            return []
        old = unknown.span
        self.has_paid |= gain(old, (least, old[1]) if sign > 0 else (old[0], -least)) > _GOOD_GAIN
        lemma.conclusions.append((view, bound))
        return [lemma]

    def _solve_with_curves_fixed(self, push: tuple[int, int]) -> bool:
        """Move the guesses onto the rules, and leave only the linear unknowns free."""
        box, lifting = self._part.box, self._lifting
        ends = [self._declared[each.index] or exact_ends(each.span) for each in box.unknowns]
        if not Projection(box).run(list(box.rules)) or (fixed := lifting.at_guesses()) is None:
            return False
        ends += [(None, None)] * (len(lifting.grounds) - len(ends))
        for column, value in fixed.items():
            ends[column] = (value, value)
        self._programme.load([], ends, ends, lifting.grounds)
        self._programme.minimise(*push)  # what it proves holds only for these values
        return bool(self._programme.values)

    def _vertex(self) -> Finding | None:
        part = self._part
        if (vertex := self._programme.vertex()) is not None:
            point = {each.key: vertex[each.index] for each in part.box.unknowns}
            if part.prover.try_points([point]) is Verdict.INHABITED:
                return Finding(Verdict.INHABITED, part.spans())
        return None


def _as_written(span: Span) -> Ends:
    low, high = (decimal(end) if abs(end) < INF else None for end in span)
    return low, high
