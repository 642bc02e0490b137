"""When a search consults the linear relaxation: in runs, as often as those have lately paid."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var

if TYPE_CHECKING:
    from decorum.search.branching.lp_guided import LpGuided

# A search is hard, and worth a relaxation, after so many failures and so much work.
FIRST_FAILURES = 100
FIRST_WORK = 600_000
# A model's first run waits so many times as long, which is about what loading HiGHS costs.
_WAIT_TO_LOAD: Final = 3
# Or after a few failures, if each costs far more than a pass over the rules.
_FEW_FAILURES: Final = 8
_OVERDUE_WORK: Final = 2_000_000
_OVERDUE_PER_RULE: Final = 300
# Or before any, if rules outnumber cells and one descent costs more still, as among dense sums.
_DESCENT_PER_RULE: Final = 3000

# Of all the work.
_LEAST_SHARE: Final = 0.02
_FIRST_SHARE: Final = 0.3
_MOST_SHARE: Final = 0.7
_SHORTEST_RUN: Final = 1_000_000
_FAILURES_PER_REFUTATION: Final = 4  # a run has paid if the relaxation found one in so many


@final
class LpRuns:
    """In a run the relaxation is solved at each node, and chooses the decisions.

    Between runs, the sum of rows that bounds the objective at the root stands in for it.
    """

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.guide: LpGuided | None = None
        self.is_running = False
        self.has_paid = False  # in the last run
        self.has_root_proof = False
        self.objective: i64 = 0  # a view
        self._objective_owner: Var = kernel.store.constant
        self._share = _FIRST_SHARE
        self._first_failures: i64 = FIRST_FAILURES
        self._has_been_due = False  # since `begin`
        self._due: i64 = 0  # on the clock, as are the next three
        self._origin: i64 = 0
        self._began: i64 = 0
        self._until: i64 = 0
        self._descent: i64 = 0  # the clock at the last restart
        self._failures: i64 = 0  # when the run began, as are the refutations
        self._refutations: i64 = 0
        self._barren_at: i64 = -1  # the kernel's serial when it was seen to have no sums

    def begin(self) -> None:
        """Start a series of searches."""
        self.is_running = self.has_root_proof = False
        self.objective = 0
        self._origin = self._descent = self.kernel.clock.work
        self._first_failures = FIRST_FAILURES
        self._has_been_due = False
        self._due = self._origin + (0 if self.has_paid else i64(FIRST_WORK))
        self._share = max(self._share, _FIRST_SHARE / 2)

    def minimise(self, view: i64) -> None:
        """Until the next `begin`, or until the view's variable is freed."""
        self.objective = view
        self._objective_owner = self.store.owner[view >> 1]
        self.has_root_proof = False

    def is_worth_loading(self) -> bool:
        waited = self.kernel.clock.work - self._origin
        return self.guide is not None or waited >= _WAIT_TO_LOAD * FIRST_WORK

    def is_overdue(self, failures: i64) -> bool:
        """Whether the first run should not wait for a restart."""
        if failures >= self._first_failures or self.is_running or self._has_been_due:
            return False
        rules: i64 = len(self.kernel.book.rules)
        work = self.kernel.clock.work
        if failures >= _FEW_FAILURES:
            return work - self._origin > _OVERDUE_WORK + _OVERDUE_PER_RULE * rules
        is_dense = rules >= len(self.store.owner)
        return is_dense and work - self._descent > _OVERDUE_WORK + _DESCENT_PER_RULE * rules

    def start_if_due(self, failures: i64) -> None:
        """Requires that no run is on."""
        work = self.kernel.clock.work
        is_due = failures >= self._first_failures and work >= self._due
        if (is_due and self.is_worth_loading()) or self.is_overdue(failures):
            self._has_been_due = True
            self._first_failures = min(self._first_failures, _FEW_FAILURES)
            self.start(failures, _SHORTEST_RUN + i64(int(self._share * float(work - self._origin))))
        self._descent = work

    def start(self, failures: i64, most_work: i64) -> None:
        """Start a run, unless the relaxation is empty or takes all that work to build."""
        self._began = self.kernel.clock.work
        self._until = self._began + most_work
        self._failures = failures
        if self.store.owner[self.objective >> 1] is not self._objective_owner:
            self.minimise(0)
        guide = self._loaded_guide()
        self.has_paid = False
        if guide is None:
            self._share = _LEAST_SHARE
        elif guide.begin(self.objective, self._until):
            self._refutations = guide.refutations()
            self.is_running = True
            return
        self._rest()

    def _loaded_guide(self) -> LpGuided | None:
        if self.guide is None and self._barren_at != self.kernel.serial:
            from decorum.lp.collector import has_sums

            if has_sums(self.kernel):
                from decorum.search.branching.lp_guided import LpGuided

                self.guide = LpGuided(self.kernel)
            self._barren_at = self.kernel.serial
        return self.guide

    def stop(self, failures: i64) -> i64:
        """End the run, if one is on, and give the work that it took."""
        guide = self.guide
        if not self.is_running or guide is None:
            return 0
        self.is_running = False
        refuted: i64 = i64(guide.refutations()) - self._refutations
        failed = failures - self._failures
        self.has_paid = refuted > 0 and _FAILURES_PER_REFUTATION * refuted >= failed
        factor = 2.0 if self.has_paid else 0.4 if failed else 0.7
        self._share = min(max(self._share * factor, _LEAST_SHARE), _MOST_SHARE)
        self._rest()
        return self.kernel.clock.work - self._began

    def _rest(self) -> None:
        work = self.kernel.clock.work
        self._due = work + i64(int(float(work - self._began) * (1.0 / self._share - 1.0)))

    def has_work_left(self) -> bool:
        return self.is_running and self.kernel.clock.work < self._until

    def tighten(self, is_base: bool) -> bool:
        """In a run, at a fixpoint: True if the kernel has been given more to propagate."""
        assert self.guide is not None
        has_news = self.guide.tighten(is_base)
        self.has_root_proof = self.guide.has_root_proof()
        return has_news

    def decide(self) -> bool:
        assert self.guide is not None
        return self.guide.decide()

    def recall_root_proof(self) -> bool:
        """True if it has just been made a rule, which is due under the first decision."""
        if self.store.level != 1 or self.is_running or self.kernel.agenda.derived:
            return False
        self.has_root_proof = self.guide is not None and self.guide.recall_root_proof()
        return self.has_root_proof
