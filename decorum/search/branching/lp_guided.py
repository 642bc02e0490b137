"""Branches where the linear relaxation's optimum is fractional, and follows it where it is whole.

Not compiled.
"""

from decorum.kernel.atoms import Atom
from decorum.kernel.kernel import Kernel
from decorum.lp.arrays import np
from decorum.lp.highs import Floats, Integers, is_fractional, tolerance
from decorum.lp.relaxation import Relaxation

_TOLERANCE = 1e-6
_WORK_PER_NODE = 3000


class LpGuided:
    """A dive rounds what is nearest to a higher value. Otherwise it branches by pseudo-costs."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.relaxation = Relaxation(kernel)
        self.dives = False
        self._rewinds = -1  # the store's, at the last solve
        self._wanted: list[Atom] = []  # last first: what is left to decide of a whole optimum
        # By side (down, up) and column: the objective's rises per unit of rounding, and how many.
        self._rises = np.zeros((2, 0))
        self._trials = np.zeros((2, 0))
        self._branch: tuple[int, int, float, float] | None = None  # side, column, step, objective

    def begin(self, objective: int, until: int) -> bool:
        """Start a run; False if the work ran out before the relaxation was built."""
        self._wanted, self._branch, self._rewinds = [], None, -1
        self.dives = not self.dives
        return self.relaxation.prepare(objective, until)

    def tighten(self, is_base: bool) -> bool:
        """Solve again unless the last optimum stands; True if the kernel has then work to do."""
        relaxation, store = self.relaxation, self.store
        if self._rewinds == store.rewinds:
            while self._wanted and store.is_true(*self._wanted[-1]):
                self._wanted.pop()
            if self._wanted and not store.is_false(*self._wanted[-1]):
                return False
            if self._still_fits():
                return False
        self._wanted, self._rewinds = [], store.rewinds
        has_news = relaxation.tighten(is_base)
        self._note_rise()
        return has_news

    def refutations(self) -> int:
        return self.relaxation.refutations + self.relaxation.equations.refutations

    def has_root_proof(self) -> bool:
        return self.relaxation.root_proof is not None

    def recall_root_proof(self) -> bool:
        return self.relaxation.recall_root_proof()

    def _bounds(self) -> tuple[Integers, Integers]:
        matrix = self.relaxation.matrix
        self.kernel.clock.spend(_WORK_PER_NODE + len(matrix.cells))
        return matrix.current_bounds()

    def _still_fits(self) -> bool:
        values = self.relaxation.values
        if values is None:
            return False
        lows, highs = self._bounds()
        error = tolerance(values)
        return bool(((lows - error <= values) & (values <= highs + error)).all())

    def _note_rise(self) -> None:
        relaxation = self.relaxation
        if self._branch is not None and relaxation.values is not None:
            side, column, step, before = self._branch
            rise = relaxation.point(relaxation.matrix.objective) - before
            self._rises[side, column] += max(rise, 0.0) / step
            self._trials[side, column] += 1
        self._branch = None

    def decide(self) -> bool:
        """Requires that `tighten` has just found nothing to do."""
        relaxation = self.relaxation
        if not self._wanted and relaxation.values is not None:
            lows, highs = self._bounds()
            values = np.clip(relaxation.values, lows, highs)
            is_open = (lows < highs) & (np.array(relaxation.matrix.uses) > 0)
            is_open &= relaxation.matrix.cells != relaxation.matrix.objective >> 1
            fractions = values - np.floor(values)
            split = np.flatnonzero(is_open & is_fractional(values))
            if len(split):
                return self._split(split, values, fractions[split], (highs - lows)[split] == 1)
            self._want(np.flatnonzero(is_open), values)
        while self._wanted:
            atom = self._wanted[-1]
            if self._try(atom):
                return True
            self._wanted.pop()
        return False

    def _try(self, atom: Atom) -> bool:
        if self.store.is_true(*atom) or self.store.is_false(*atom):
            return False
        self.kernel.decide(*atom)
        return True

    def _split(self, columns: Integers, values: Floats, fractions: Floats, pairs: Integers) -> bool:
        relaxation = self.relaxation
        if (missing := len(values) - self._rises.shape[1]) > 0:
            self._rises = np.pad(self._rises, ((0, 0), (0, missing)))
            self._trials = np.pad(self._trials, ((0, 0), (0, missing)))
        steps = np.array([fractions, 1 - fractions])
        if self.dives:
            best, side = int(np.argmax(fractions + pairs)), 1
        else:
            mean = (self._rises.sum() + _TOLERANCE) / (self._trials.sum() + 1)
            rises = steps * (self._rises[:, columns] + mean / 2) / (self._trials[:, columns] + 0.5)
            best = int(np.argmax(rises[0] * rises[1] * (1 + pairs)))
            side = int(fractions[best] >= (0.3 if pairs[best] else 0.5))
        column = int(columns[best])
        objective = relaxation.point(relaxation.matrix.objective)
        self._branch = (side, column, float(steps[side, best]), objective)
        view, below = 2 * int(relaxation.matrix.cells[column]), int(np.floor(values[column]))
        return self._try((view, below + 1) if side else (view ^ 1, -below))

    def _want(self, columns: Integers, values: Floats) -> None:
        """What is raised comes first, since that propagates most."""
        cells = self.relaxation.matrix.cells[columns].tolist()
        whole = list(zip(cells, map(round, values[columns].tolist()), strict=True))
        self.kernel.clock.spend(20 * len(whole))
        self._wanted = [(2 * cell + 1, -value) for cell, value in whole]
        self._wanted += [(2 * cell, value) for cell, value in whole]
