"""Global minimisation of a real: best-first branch and bound, with proven upper bounds.

Not compiled.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

from sortedcontainers import SortedList

from decorum.bce.reals.box import width
from decorum.bce.reals.interval import Span
from decorum.bce.reals.nodes import EVERYWHERE
from decorum.bce.reals.ordinals import infimum, ordinal
from decorum.bce.reals.rounding import INF
from decorum.kernel.atoms import Atom, negation
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.search.splitting.part import Finding, Part
from decorum.search.splitting.searcher import Solution, Splitter, judge, suspended_after
from decorum.search.splitting.splits import Splits, decide_all
from decorum.search.splitting.stationary import Stationary
from decorum.search.splitting.tree import Tree

_RELATIVE_GAP = 1e-11  # rounding keeps the two bounds of a large optimum this far apart
_FINER = 1e-4  # than the precision: boxes for a steep goal, and steps of descent for a flat one
_BOTTOMLESS = -1e100  # with no lower bound, a solution below this ends the search
_MOST_DESCENTS = 400
_WIDEST_GAP = 100  # times the one aimed at, for a solution that still counts as optimal
_DERIVATIVES_AFTER = 32  # visits; an easy problem is solved before they would pay
_MOST_GRADIENTS = 64
_LAST_VISITS = 500  # spent on better solutions once the bound can rise no more
_VAGUE = 1e-3  # the width of a comparison's value on a box too small to split


class BestFirst(Splits):
    """Keeps the open boxes, as bounds of some views, and takes the one whose goal can be least."""

    def __init__(self, kernel: Kernel, goal: Var) -> None:
        super().__init__(kernel)
        self.views: list[int] = []
        self.cutoff = INF  # only boxes with a goal up to this are of interest
        self._goal = goal
        self._open = SortedList()  # of the goal's bound, an age, the bounds and the half
        self._pushed = 0
        self._is_entered = False  # whether the kernel holds the current box
        self._current: list[Atom] = []
        self._current_bound = kernel.store.low(goal)
        self._is_level = False  # whether all boxes share one bound, and the oldest is taken

    def split(self, atom: Atom) -> None:
        store = self.kernel.store
        bounds = array("q", [store.bound[view] for view in self.views])
        for half in (negation(atom), atom):
            self._pushed += 1
            rank = (store.low(self._goal), -self._pushed)
            if self._is_level:
                rank = (self._current_bound, self._pushed)
            self._open.add((*rank, bounds, half))
        self.reject(False)

    def cut_off(self, cutoff: float) -> None:
        """Drop the boxes whose goal must exceed this, from now on too."""
        self.cutoff = cutoff
        while self._open and infimum(self._open[-1][0]) > cutoff:
            self._open.pop()

    def level(self) -> None:
        """Give up raising the lower bound, and from now on take the largest boxes first."""
        self._is_level = True
        least = min([self._current_bound, *(box[0] for box in self._open)])
        self._open = SortedList((least, -age, bounds, half) for _, age, bounds, half in self._open)

    def reject(self, explained: bool) -> bool:
        self.suspend()
        if not self._open or infimum(self._open[0][0]) > self.cutoff:
            self._current_bound = ordinal(INF)
            return False
        self._current_bound, _, bounds, half = self._open.pop(0)
        self._current = [*zip(self.views, bounds, strict=True), half]
        return True

    def propagate(self) -> bool:
        if self._is_entered:
            return self.kernel.propagate()
        store = self.kernel.store
        self._is_entered = True
        atoms = [*self._current, (self._goal.view ^ 1, ordinal(-self.cutoff))]
        return decide_all(self.kernel, [atom for atom in atoms if not store.is_true(*atom)], False)

    def suspend(self) -> None:
        self._is_entered = False
        super().suspend()

    def lower_bound(self) -> float:
        """Of the goal in the boxes that are still open."""
        return min(infimum(self._current_bound), self.cutoff)


class Optimiser:
    """Minimises a real variable, starting from the splitter's solution, which it replaces with
    better ones. `bound` is valid at any time, as after a timeout.
    """

    def __init__(
        self, splitter: Splitter, goal: Var, on_better: Callable[[], object], tolerance: float = 0.0
    ) -> None:
        self._tolerance = tolerance  # the share of the optimum within which it may stop
        self._splitter = splitter
        self._goal = goal
        self._on_better = on_better
        splitter.learner.kernel.backtrack(0)
        self._frontier = BestFirst(splitter.learner.kernel, goal)
        self._least = self._frontier.lower_bound()  # by propagation alone
        self._floor = INF  # of the boxes that were too small to split
        self._best_proven: Solution | None = None
        self._upper_bound = INF  # of the splitter's solution, once it is trusted
        self._visits = 0
        self._awaits_lp = False  # it suits, but the search may yet turn out to be easy
        self._last_visit: int | None = None
        self._stationary: dict[Part, Stationary] = {}
        if splitter.solution.is_proven:
            self._note(splitter.solution)

    @property
    def bound(self) -> float:
        """No solution has a lower goal."""
        return max(self._least, min(self._floor, self._frontier.lower_bound()))

    def run(self) -> bool:
        """Search; false if the bound could not be brought close to a solution."""
        splitter = self._splitter
        self._search()
        if self._awaits_lp and not self._is_close(self._upper_bound) and not self._is_tolerable():
            self._start_again()
            self._search()
        # An unproven box is often just the optimum seen from outside a constraint.
        proven = self._best_proven
        is_as_good = proven and (self._is_close(self._value(proven)) or self.bound == -INF)
        if proven is not None and is_as_good and proven is not splitter.solution:
            splitter.learner.find(proven.finite)
            splitter.solution = proven
            self._on_better()
        splitter.start.update(splitter.solution.spans)
        return self._is_close(self._value(splitter.solution))

    def _search(self) -> None:
        lp = self._splitter.lp
        with suspended_after(self._splitter.tree(self._frontier, [], finer=_FINER)) as tree:
            views = [variable.view for rule in tree.finite.rules for variable in rule.scope]
            views += [rule.guard_view for rule in tree.finite.rules if rule.guard_view]
            views = list(dict.fromkeys(views))
            self._frontier.views = [view ^ side for view in views for side in (0, 1)]
            while not self._is_hopeless() and not self._is_tolerable() and tree.descend():
                self._visit(tree)
                if self._awaits_lp and lp.has_waited():
                    break

    def _start_again(self) -> None:
        """From the whole box, where one solve of the relaxation does for all the open ones."""
        splitter = self._splitter
        splitter.lp.stop_waiting()
        self._awaits_lp = False
        self._least, self._floor, self._last_visit = self.bound, INF, None
        splitter.learner.find(splitter.solution.finite)
        splitter.learner.kernel.backtrack(0)
        cutoff = self._frontier.cutoff
        self._frontier = BestFirst(splitter.learner.kernel, self._goal)
        self._frontier.cut_off(cutoff)

    def _is_tolerable(self) -> bool:
        best, bound = self._upper_bound, self.bound
        return self._tolerance > 0 and best - bound <= self._tolerance * max(bound, -best, 0.0)

    def _visit(self, tree: Tree) -> None:
        goal = self._goal
        main = next(part for part in tree.parts if goal.cell in part.box.by_key)
        others = [part for part in tree.parts if part is not main]
        main.aim_at(goal)
        self._visits += 1
        lp = self._splitter.lp
        if self._visits == 1:
            self._awaits_lp = lp.suits(main) and not lp.is_due(main)
        if not self._awaits_lp and lp.is_due(main) and not self._relax(tree, main, others):
            return
        if self._visits > _DERIVATIVES_AFTER and not self._keep_stationary(tree, main):
            return
        if not self._splitter.solve_parts(tree, others, proven_only=False):
            return
        if all(part.solution is not None for part in others):
            finding = main.probe(from_guesses=True)
            best = self._upper_bound
            if finding is not None and self._upper(main, finding) < best - self.gap(best) / 2:
                finding = self._descend(main, finding)
                self._offer(tree, [part.solution or finding for part in tree.parts])
        if tree.post(main.downhill_faces(goal)) and not tree.split():
            lowest = infimum(self._splitter.learner.store.low(goal))
            if (findings := judge(tree)) is not None:
                self._floor = min(self._floor, lowest)
                if not any(map(_is_vague, tree.parts, findings)):
                    self._offer(tree, findings)
                if self._last_visit is None and not self._is_close(self._upper_bound):
                    self._last_visit = self._visits + _LAST_VISITS
                    self._frontier.level()
                tree.move_on()

    def _relax(self, tree: Tree, main: Part, others: list[Part]) -> bool:
        """Bound the goal by the linear relaxation, and try its optimum; false if that is all."""
        lemmas, finding = self._splitter.lp.relax(main, self._goal)
        if not tree.post(lemmas):
            return False
        if finding is not None:
            if others and not self._splitter.solve_parts(tree, others, proven_only=False):
                return False
            if all(part.solution is not None for part in others):
                self._offer(tree, [part.solution or finding for part in tree.parts])
        if infimum(self._splitter.learner.store.low(self._goal)) > self._frontier.cutoff:
            tree.move_on()
            return False
        return True

    def _keep_stationary(self, tree: Tree, part: Part) -> bool:
        if part not in self._stationary:
            if len(self._stationary) >= _MOST_GRADIENTS:
                self._stationary.clear()
            self._stationary[part] = Stationary(part, self._goal, self._splitter.reals.declared)
        return tree.post(self._stationary[part].lemmas(tree.precision))

    def _descend(self, part: Part, finding: Finding) -> Finding:
        """A local search: ask for ever lower goals, in steps that grow while they are met."""
        upper = self._upper(part, finding)
        step = max(self.gap(upper), min(self._upper_bound - upper, 1.0 + abs(upper)))
        for _ in range(_MOST_DESCENTS):
            if step < self.gap(upper) * _FINER or upper < _BOTTOMLESS:
                break
            start = dict(zip(part.box.by_key, finding.spans, strict=True))
            lower = part.probe(start, pinned=(self._goal, upper - step))
            if lower is not None and self._upper(part, lower) < upper:
                finding, upper, step = lower, self._upper(part, lower), 3 * step
            else:
                step /= 5
        return finding

    def _offer(self, tree: Tree, findings: list[Finding]) -> None:
        solution = Solution.of(tree, findings)
        if self._value(solution) < self._upper_bound:
            self._splitter.remember(tree.parts, findings)
            self._splitter.solution = solution
            self._note(solution)
            self._on_better()

    def _note(self, solution: Solution) -> None:
        if solution.is_proven:
            self._best_proven = solution
        value = self._upper_bound = self._value(solution)
        self._frontier.cut_off(value - self.gap(value) if value < INF else INF)

    def _is_hopeless(self) -> bool:
        is_bottomless = self._upper_bound < _BOTTOMLESS and self.bound == -INF
        return is_bottomless or self._visits == self._last_visit

    def _is_close(self, value: float) -> bool:
        return value - self.bound <= _WIDEST_GAP * self.gap(value)

    def gap(self, value: float) -> float:
        """How far above the bound a solution of about this value counts as optimal."""
        return max(0.98 * self._splitter.precision, _RELATIVE_GAP * min(abs(value), 1e308))

    def _value(self, solution: Solution) -> float:
        return solution.spans[self._goal][1]

    def _upper(self, part: Part, finding: Finding) -> float:
        span: Span = finding.spans[part.unknown(self._goal).index]
        return span[1]


def _is_vague(part: Part, finding: Finding) -> bool:
    """Whether a box stands only because intervals say nothing of it, as at a pole or at infinity.

    Such a box is no likely solution, and must not displace one.
    """
    if finding.is_proven:
        return False
    for rule in part.box.rules:
        for leaf, unknown in zip(rule.tape.leaves, rule.unknowns, strict=True):
            leaf.value = finding.spans[unknown.index]
        is_total = rule.tape.evaluate() == EVERYWHERE
        if not width(rule.tape.root.value) < (INF if is_total else _VAGUE):
            return True
    return False
