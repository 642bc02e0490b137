"""Shares the work of an optimisation among subsolvers.

Not compiled.
"""

from decorum.search.optimise.incumbent import Incumbent, Subsolver

_AFTER_A_GAIN = 2.0  # factors on a subsolver's share
_AFTER_NONE = 0.75
_WORK_PER_STEP = 1000  # that the kernel does not count
_SLICE = 20_000


def close_gap(incumbent: Incumbent, subsolvers: list[Subsolver]) -> None:
    """Take turns by the kernel's count of work, not by the time, so that a run can be repeated."""
    clock = incumbent.kernel.clock
    due = {each: each.delay for each in subsolvers}  # work done, each part over its share then
    shares = {each: each.shares[1] for each in subsolvers}
    gap, spent = incumbent.gap(), 0
    while gap:
        subsolver = min(due, key=due.__getitem__)
        began, before, best = clock.work, gap, incumbent.best
        subsolver.step(_SLICE)
        gap = incumbent.gap()
        work = int(clock.work - began) + _WORK_PER_STEP
        spent += work
        due[subsolver] += work / shares[subsolver]
        # A higher bound counts only if, at this pace, the gap closes in about the work so far.
        has_gained = incumbent.best < best or (before - gap) * spent >= gap * work
        least, _, most = subsolver.shares
        share = shares[subsolver] * (_AFTER_A_GAIN if has_gained else _AFTER_NONE)
        shares[subsolver] = min(max(share, least), most)
        if subsolver.is_finished:
            del due[subsolver]
