"""The linear relaxation of a kernel: solves it within the current bounds, and proves the result."""

from collections.abc import Iterator

from decorum.kernel.kernel import Kernel
from decorum.lp.arrays import np
from decorum.lp.checking import check_sum
from decorum.lp.cuts import rounding_cuts
from decorum.lp.equations import Equations
from decorum.lp.highs import Floats, Outcome, is_fractional
from decorum.lp.inference import as_lemma, enforce
from decorum.lp.lemma import Lemma
from decorum.lp.pool import Pool
from decorum.lp.row import Row, add_up, declared_floor, roundings

_WORK_PER_TERM = 12
_WORK_PER_READING = 12
_MOST_ROUNDS = 200  # of cuts, at the base of a search
_ROUNDS_AT_A_NODE = 3
_MOST_STALLS = 3  # rounds of rounding cuts in a row that hardly raise the bound
_FIRST_ROUNDING_CREDIT = -100_000  # work
_LEAST_GAIN = 0.01  # of the gap


class Relaxation:
    """Every answer of HiGHS is only a proposal: a wrong one can cost strength, but no solution."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.pool = Pool(kernel)
        self.matrix = self.pool.matrix
        self.equations = Equations(kernel)
        self.until = 0  # the clock's work at which to stop
        self.values: Floats | None = None  # by column, if the last solve reached an optimum
        self.root_proof: Lemma | None = None  # the sum that bounded the objective at level 0
        self._root_serials: list[int] = []  # of its support
        self.refutations = 0
        self._listed: list[float] = []
        self._duals: Floats = np.zeros(0)
        self._stalls = 0
        self._rounding_credit = _FIRST_ROUNDING_CREDIT
        self._version = -1

    def prepare(self, objective: int, until: int) -> bool:
        """Catch up with the kernel, and minimise a view, or none. False if the work ran out."""
        self.until, self.values = until, None
        if not self.pool.follow(lambda: self._spend(1)):
            return False
        if self._version != self.pool.version:
            self.equations.read(self.pool.given_rows())
            self._version, self._stalls = self.pool.version, 0
        if objective != self.matrix.objective:
            self.root_proof, self._stalls = None, 0
        self.matrix.minimise(objective, declared_floor(self.store, objective))
        return True

    def _spend(self, work: int) -> bool:
        self.kernel.clock.spend(work)
        return self.kernel.clock.work < self.until

    def point(self, view: int) -> float:
        """The view's value in the last optimum; for one with no column, a value that it has."""
        self.kernel.clock.work += _WORK_PER_READING
        column = self.matrix.columns.get(view >> 1, len(self._listed))
        value = (
            self._listed[column] if column < len(self._listed) else int(self.store.bound[view & ~1])
        )
        return -value if view & 1 else value

    def tighten(self, is_base: bool) -> bool:
        """Solve, cut, and give the kernel what follows; True if that leaves it work to do.

        Requires a fixpoint. At the base of a search there are no decisions but assumptions.
        """
        self.values = None
        for turn in range(_MOST_ROUNDS if is_base else _ROUNDS_AT_A_NODE):
            before = self.point(self.matrix.objective)
            outcome = self.solve()
            if outcome is Outcome.INFEASIBLE and self._refute():
                return True
            if turn == 0 and not self._is_whole() and self.equations.tighten(is_base):
                self.values = None
                return True
            if outcome is not Outcome.OPTIMAL or self._gap() < 0 or not self._spend(1):
                break
            if not self.pool.separate(self.point):
                if turn:
                    gain = self.point(self.matrix.objective) - before
                    self._stalls = (
                        0 if gain > _LEAST_GAIN * self._gap() + 1e-6 else self._stalls + 1
                    )
                if not is_base or self._stalls >= _MOST_STALLS or not self._round():
                    break
        if self.values is None:
            return False
        has_news = self.matrix.objective != 0 and self._bound(is_base)
        self.pool.thin_cuts(self.point)
        return has_news

    def solve(self) -> Outcome:
        self.values = None
        began = self.kernel.clock.work
        outcome = self.matrix.solve(self._spend)
        self._rounding_credit += int(self.kernel.clock.work - began) // 2
        if outcome is Outcome.OPTIMAL:
            values, self._duals = self.matrix.programme.optimum()
            self.values = np.nan_to_num(values, posinf=0.0, neginf=0.0)
            self._listed = self.values.tolist()
        return outcome

    def _gap(self) -> float:
        """From the optimum up to the most that the objective may be."""
        view = self.matrix.objective
        return -int(self.store.bound[view ^ 1]) - self.point(view) + 1e-6

    def _is_whole(self) -> bool:
        """Among very large floats, all are whole, which shows nothing."""
        values = self.values
        return values is not None and not (is_fractional(values) | (np.abs(values) > 1e9)).any()

    def _round(self) -> bool:
        """Rounding is dear, so it waits until the simplex method has had its share of the work."""
        assert self.values is not None
        clock = self.kernel.clock
        if self._rounding_credit < 0 or self._is_whole():
            return False
        began = clock.work
        cuts = rounding_cuts(self.kernel, self.matrix, self.values, self.point)
        has_cut = self.pool.add_cuts(cuts, self.point)
        self._rounding_credit -= int(clock.work - began)
        return has_cut

    def _sums(self, rows: list[Row], factors: list[float]) -> Iterator[Row]:
        """Exact sums of the rows, by one rounding of the factors after another."""
        for multipliers in roundings(self.store, rows, factors) if rows else ():
            self._spend(_WORK_PER_TERM * sum([len(row.terms) + 8 for row in rows]))
            parts = list(zip(rows, multipliers, strict=True))
            total = add_up(parts)
            if self.kernel.checker is not None:
                check_sum(total, parts)
            yield total.reduced()

    def farkas(self) -> tuple[list[Row], list[float]]:
        """Just after an infeasible solve: the rows that are said to clash, with their factors."""
        if crossed := self.matrix.crossed():
            return crossed, [1.0, 1.0]
        return self.matrix.rows_behind(self.matrix.programme.ray())

    def _refute(self) -> bool:
        for total in self._sums(*self.farkas()):
            if total.slack(self.store) < 0:
                self.refutations += 1
                return enforce(self.kernel, total)
        return False

    def _bound(self, is_base: bool) -> bool:
        is_beaten = self._gap() < 0
        for total in self._sums(*self.matrix.rows_behind(self._duals)):
            if not is_beaten or total.slack(self.store) < 0:
                self.refutations += is_beaten
                if self.store.level == 0:
                    self.root_proof = as_lemma(self.store, total)
                    self._root_serials = [constraint.serial for constraint in total.support]
                return enforce(self.kernel, total, 0 if is_base else self.matrix.objective)
        return False

    def recall_root_proof(self) -> bool:
        """Make it a rule, under the first decision; False if it no longer holds."""
        lemma, store = self.root_proof, self.store
        if lemma is not None:
            self.kernel.clock.spend(10 * len(lemma.scope))
            if (
                [each.serial for each in lemma.support if each.is_live] == self._root_serials
                and all(store.owner[x.cell] is x for x in lemma.scope)
                and all(store.is_true(*atom) for atom in lemma.conditions)
            ):
                self.kernel.agenda.derive(lemma)
                return True
        self.root_proof = None
        return False
