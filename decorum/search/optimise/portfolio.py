"""Shares the work of an optimisation among subsolvers.

Not compiled.
"""

from decorum.search.learning.learner import UNLIMITED
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.rota import Rota

_WORK_PER_STEP = 1000  # that the kernel does not count
_SLICE = 20_000
# A step that counts conflicts can take seconds on a large model. So that a short run is shared
# too, it is cut off after this much, plus a part of all the work so far.
_LONGEST_FIRST_STEP = 200_000
_PARTS = 16


def close_gap(incumbent: Incumbent, subsolvers: list[Subsolver]) -> None:
    """Take turns by the kernel's count of work, not by the time, so that a run can be repeated."""
    clock, learner = incumbent.kernel.clock, incumbent.learner
    rota = Rota({each: each.delay for each in subsolvers})
    gap, spent = incumbent.gap(), 0
    while gap:
        subsolver = rota.next()
        began, before, best = clock.work, gap, incumbent.best
        if subsolver.may_be_cut and len(subsolvers) > 1:
            learner.work_limit = began + _LONGEST_FIRST_STEP + spent // _PARTS
        try:
            subsolver.step(_SLICE)
        finally:
            learner.work_limit = UNLIMITED
        has_gained = incumbent.best < best  # before `gap` takes in what other workers found
        gap = incumbent.gap()
        work = int(clock.work - began) + _WORK_PER_STEP
        spent += work
        # A higher bound counts only if, at this pace, the gap closes in about the work so far.
        has_gained |= (before - gap) * spent >= gap * work
        rota.charge(subsolver, work, has_gained, subsolver.shares)
        if subsolver.is_finished:
            rota.drop(subsolver)
