"""The default search: repair the start, learn from each failure, restart."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import NOBODY
from decorum.search.branching.brancher import Brancher
from decorum.search.branching.dom_wdeg import DomWdeg
from decorum.search.branching.vsids import Vsids
from decorum.search.learning.analysis import Analysis
from decorum.search.learning.direct_encoding import list_narrowed
from decorum.search.learning.guesses import Guesses
from decorum.search.learning.lp_runs import LpRuns
from decorum.search.learning.mac import Mac
from decorum.search.learning.nogood_policy import NogoodPolicy
from decorum.search.learning.parameters import LOCAL_FAILURES, REPAIR_FAILURES
from decorum.search.learning.repair import Repair
from decorum.search.learning.restarts import Restarts

UNLIMITED: Final = 1 << 62


@final
class Plan:
    """How one call of `Learner.search` goes about it."""

    def __init__(
        self,
        lead: Brancher | None = None,
        is_guided: bool = False,
        explains: bool = False,
        lp_work: i64 = 0,
    ) -> None:
        self.lead = lead  # asked for a decision before VSIDS and repair
        self.is_guided = is_guided  # by the last solution's values, and not by the last ones tried
        self.explains = explains  # so it makes no run of MAC, whose nogoods blame everything
        self.lp_work = (
            lp_work  # if any, it is one run with the linear relaxation, this long at most
        )


DEFAULT_PLAN: Final = Plan()
EXPLAINING: Final = Plan(explains=True)


@final
class Learner:
    """One for the life of a kernel. A solution is left in the variables' guesses.

    A search may stop with decisions still made; `Kernel.backtrack(0)` comes before any change.
    """

    def __init__(self, kernel: Kernel) -> None:
        guesses = Guesses(kernel)
        repair = Repair(kernel, guesses)
        analysis = Analysis(kernel)
        self.kernel = kernel
        self.store = kernel.store
        self.guesses = guesses
        self.repair = repair
        self.analysis = analysis
        self.vsids = Vsids(kernel, analysis)
        self.dom_wdeg = DomWdeg(kernel, repair)
        self.mac = Mac(kernel)
        self.lp = LpRuns(kernel)
        self.restarts = Restarts(kernel)
        self.nogood_policy = NogoodPolicy(kernel)
        self.seed: i64 = 0
        self.nodes: i64 = 0  # since `begin`, as are the conflicts and the checks
        self.conflicts: i64 = 0
        self.next_listing: i64 = 0  # in conflicts
        self.work_limit: i64 = UNLIMITED  # on the clock; a search gives up at a failure past it
        self._suits_mac = True
        self.is_in_mac = False
        self.broken_assumption: i64 = -1
        self._plan = DEFAULT_PLAN

    @property
    def checks(self) -> int:
        return self.kernel.agenda.filtering.checks

    @checks.setter
    def checks(self, checks: int) -> None:
        self.kernel.agenda.filtering.checks = checks

    def begin(self, seed: i64 = 0) -> None:
        """Start a series of searches."""
        self.seed = seed
        self.work_limit = UNLIMITED
        self._suits_mac = True
        self.is_in_mac = False
        self.repair.begin()
        self.nodes = self.conflicts = 0
        self.checks = 0
        self.next_listing = LOCAL_FAILURES
        self.vsids.cool()
        self.dom_wdeg.blame.clear()
        self.restarts.begin()
        self.lp.begin()

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED) -> bool | None:
        return self.search(DEFAULT_PLAN, assumptions, most_conflicts)

    def find_until(self, work: i64, most_conflicts: int = UNLIMITED) -> bool | None:
        """As `find`, under a `work_limit`."""
        self.work_limit = work
        try:
            return self.find([], most_conflicts)
        finally:
            self.work_limit = UNLIMITED

    def search(
        self, plan: Plan, assumptions: list[Atom], most_conflicts: i64 = UNLIMITED
    ) -> bool | None:
        """Whether there is a solution with these atoms true; None if the effort ran out.

        After False, either the kernel is contradictory or `core` says which assumptions clash.
        """
        self._stop_lp()  # if the last call was interrupted
        found = self._search(plan, assumptions, most_conflicts)
        self._stop_lp()
        return found

    def _search(self, plan: Plan, assumptions: list[Atom], most_conflicts: i64) -> bool | None:
        kernel = self.kernel
        if self.is_in_mac:  # the last call ended in a run of MAC, or before one
            self.is_in_mac = self.restarts.restart(True, False)
        self.mac.refuted.size = 0
        self.mac.begin_run()
        self._backtrack(self._levels_shared_with(assumptions))
        self._plan = plan
        self.guesses.may_return = True
        self.repair.rewind()
        if self.store.level == 0:
            self.vsids.refill()
        give_up = self.conflicts + most_conflicts
        assumed = len(assumptions)
        lp = self.lp
        if plan.lp_work:
            lp.start(self.conflicts, plan.lp_work)
        else:
            lp.start_if_due(self.conflicts)
        while True:
            if not kernel.propagate():
                if self.store.level == 0:
                    return False
                self._recover(assumed)
                if kernel.clock.work >= self.work_limit:
                    give_up = 0
            elif (self.conflicts >= give_up and not self._mac_may_finish(assumed)) or (
                plan.lp_work and not lp.has_work_left()
            ):
                self._restart(0)
                return None
            elif (
                (self.restarts.is_due() and not self._mac_may_finish(assumed))
                or (lp.is_running and not lp.has_work_left())
                or (not plan.lp_work and lp.is_overdue(self.conflicts))
                or (self.store.level == 0 and self.nogood_policy.store_is_full())
            ):
                self._restart(assumed, not plan.lp_work)
            elif lp.has_root_proof and lp.recall_root_proof():
                pass
            elif self.store.level < assumed:
                view, value = assumptions[self.store.level]
                if self.store.is_false(view, value):
                    self.broken_assumption = self.store.level
                    return False
                kernel.decide(view, value)
            elif lp.is_running and lp.tighten(self.store.level == assumed):
                pass
            elif self._decide(assumed):
                self.nodes += 1
            else:
                if self.is_in_mac:  # its refutations have no reasons, so they may not stay
                    self._backtrack(assumed)
                return True

    def core(self, assumptions: list[Atom]) -> list[int]:
        """The places of assumptions that cannot hold together, just after `find` gave False."""
        if self.kernel.is_contradictory:
            return []
        view, value = assumptions[self.broken_assumption]
        levels = self.analysis.decisions_behind(view ^ 1, 1 - value)
        return [level - 1 for level in levels] + [int(self.broken_assumption)]

    def forget_weights(self) -> None:
        self.vsids.cool()
        self.vsids.heap.forget()
        self.restarts.forget()

    def _levels_shared_with(self, assumptions: list[Atom]) -> i64:
        decisions = self.kernel.decisions.items
        shared = min(self.store.level, len(assumptions))
        for level in range(shared):
            view, value = assumptions[level]
            if decisions[2 * level] != view or decisions[2 * level + 1] != value:
                return level
        return shared

    def _mac_may_finish(self, assumed: i64) -> bool:
        return self.is_in_mac and assumed == 0 and self.restarts.lets_finish(self.mac.done)

    def _decide(self, assumed: i64) -> bool:
        plan = self._plan
        if self.is_in_mac:
            by_weight = self.dom_wdeg.decide()
            if not (by_weight or self.repair.decide()):
                return False
            share = self.dom_wdeg.share if by_weight else 0.5
            self.mac.note_decision(self.store.level - assumed, share)
            return True
        if plan.lead is not None and plan.lead.decide():
            return True
        if self.lp.is_running and self.lp.decide():
            return True
        if self.conflicts >= REPAIR_FAILURES and self.vsids.decide_by(plan.is_guided):
            return True
        return self.repair.decide()

    def _backtrack(self, level: i64) -> None:
        if level < self.store.level:
            self.vsids.before_backtrack(level)
            if self._plan.lead is not None:
                self._plan.lead.before_backtrack(level)
            self.kernel.backtrack(level)
            self.repair.rewind()

    def _recover(self, assumed: i64) -> None:
        """Get past a failure by removing decisions."""
        kernel = self.kernel
        store = self.store
        self.conflicts += 1
        self.restarts.failures += 1
        self.repair.halves = self.conflicts >= REPAIR_FAILURES
        constraint = kernel.blame.failed_constraint()
        if constraint is not NOBODY:
            constraint.weight += 1.0
        if self.is_in_mac and store.level > assumed:
            self.dom_wdeg.note_failure()
            self.mac.note_failure(store.level - assumed)
            self.repair.rewind()
            if store.level > assumed + 1:
                self.mac.refute_last_decision()
                return
            decisions = kernel.decisions.items
            nogood = self.mac.nogood(assumed, decisions[2 * assumed], decisions[2 * assumed + 1])
            self.mac.refuted.size = 0
            self._add_at_root([nogood])
            return
        nogood = self.analysis.learn()
        self.vsids.note_failure()
        if self._plan.lead is not None:
            self._plan.lead.note_failure()
        self.restarts.note_nogood(nogood, store.level - assumed)
        self._backtrack(self.analysis.backjump)
        kernel.add_nogood(nogood)
        if self.conflicts == LOCAL_FAILURES:
            self.vsids.spread()

    def _add_at_root(self, nogoods: list[Clause]) -> None:
        self._backtrack(0)
        for nogood in nogoods:
            nogood.last_used = self.analysis.stamp
            self.kernel.add_nogood(nogood)

    def _stop_lp(self) -> None:
        """A run's work counts neither for clause learning nor for MAC."""
        self.restarts.work_mark += self.lp.stop(self.conflicts)

    def _restart(self, level: i64, paces_lp: bool = False) -> None:
        was_in_mac = self.is_in_mac
        if was_in_mac:
            self._add_at_root(self.mac.take_nogoods())
        self._backtrack(level)
        if self.nogood_policy.store_is_full():
            self._backtrack(0)
            self.nogood_policy.thin_nogoods()
        if self.conflicts >= self.next_listing:
            self.next_listing = 2 * self.conflicts
            self._backtrack(0)
            list_narrowed(self.kernel)
        if paces_lp:
            self._stop_lp()
            self.lp.start_if_due(self.conflicts)
        # MAC looks at the whole model, so it waits until that is no longer the main cost.
        has_spread = self.conflicts > LOCAL_FAILURES or self.restarts.has_outgrown_model()
        may_use_mac = self._suits_mac and has_spread and not self._plan.explains
        self.is_in_mac = self.restarts.restart(was_in_mac, may_use_mac and not self.lp.is_running)
        self.mac.begin_run()
        self.dom_wdeg.follows_last_conflict = self.restarts.backjumps_pay()
        if self.is_in_mac and not was_in_mac:
            self.is_in_mac = self._suits_mac = self.dom_wdeg.prepare(
                Random(self.seed + self.conflicts)
            )
        elif was_in_mac:
            self.vsids.refill()
