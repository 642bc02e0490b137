"""The valid values of reals: their domains, less the ends that short searches refute."""

from __future__ import annotations

import math

from decorum.bce.reals.interval import neg
from decorum.bce.reals.ordinals import ordinal
from decorum.expressions import Interval, Variable
from decorum.kernel.atoms import Atom
from decorum.kernel.recovery import then_tidy
from decorum.problem.problem import Problem
from decorum.solve.reals import RealSide

_WORK = 4_000_000  # for all the variables of a query
_WORK_PER_RULE = 200  # of starting a search, which is interpreted
_RESOLUTION = 1e-4  # relative to the size of the bound


class Hulls:
    """For one query of so many reals, on a model that has a solution."""

    def __init__(self, problem: Problem, count: int) -> None:
        self._problem = problem
        problem.learner.begin()
        self._splitter = RealSide(problem, None, 1e-8).splitter
        self._splitter.start.clear()
        self._overhead = _WORK_PER_RULE * (1 + len(self._splitter.reals.rules()))
        self._work_per_end = _WORK // (2 * count)

    def of(self, x: Variable, domain: Interval) -> Interval:
        """An enclosure of the values that the variable has where it is active."""
        view, activity = self._problem.cells[x.slot].view, self._problem.activity.get(x.slot)
        active = [] if activity is None else [(activity.view, 1)]
        lo = self._lowest(view, (domain.min, domain.max), active)
        return Interval(lo, 0.0 - self._lowest(view ^ 1, neg((lo, domain.max)), active))

    def _lowest(self, view: int, span: tuple[float, float], active: list[Atom]) -> float:
        """Bisect between a bound that is proven and one that is not, while the work lasts."""
        clock = self._problem.kernel.clock
        proven, doubtful = span
        left = self._work_per_end
        least_gap = _RESOLUTION**2 * min(doubtful - proven, 1.0)
        # Propagation has often found the end already.
        cut = _between(proven, doubtful)
        if math.isfinite(proven):
            cut = min(cut, proven + max(_RESOLUTION * abs(proven), least_gap))
        while left > self._overhead and proven < cut < doubtful:
            began = clock.work
            if self._is_refuted([*active, (view ^ 1, ordinal(-cut))], left // 3):
                proven = cut
            else:
                doubtful = cut
            left -= clock.work - began + self._overhead
            if doubtful - proven <= max(1.01 * _RESOLUTION * abs(cut), least_gap):
                break
            cut = _between(proven, doubtful)
        return proven

    def _is_refuted(self, atoms: list[Atom], work: int) -> bool:
        kernel = self._problem.kernel
        posted = [kernel.post_atom(*atom) for atom in atoms]
        return then_tidy(
            self._problem.kernel,
            lambda: not self._problem.propagate() or self._splitter.refutes_within(work),
            lambda: kernel.withdraw(posted),
        )


def _between(lo: float, hi: float) -> float:
    """The middle on a scale that is linear near zero and logarithmic far from it."""
    if hi - lo <= 1.0:
        return 0.5 * lo + 0.5 * hi
    return math.sinh(0.5 * math.asinh(max(lo, -1e30)) + 0.5 * math.asinh(min(hi, 1e30)))
