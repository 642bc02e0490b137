"""Tries scenarios on a live model, one after another, and leaves it as it was."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from decorum.expressions import Variable, variables_of
from decorum.kernel.recovery import then_tidy
from decorum.model.access import operation
from decorum.model.model import Model
from decorum.model.what_if.outcome import Outcome, amended, failure
from decorum.model.what_if.scenario import Scenario
from decorum.problem.constraint import Constraint
from decorum.queries.mcs import Relaxing
from decorum.queries.mus import Blaming
from decorum.search import Strategy
from decorum.solve.calls import new_solve
from decorum.solve.moves import Charges
from decorum.solve.result import Status


class Options(NamedTuple):
    strategy: Strategy | None
    time_limit: float | None
    seed: int
    minimal_change: Charges | None
    move_cost: Charges | None
    gap: float
    precision: float
    explain: bool
    minimal_conflict: bool


def try_each(
    model: Model, scenarios: Iterable[Scenario], options: Options
) -> Generator[tuple[Outcome, Iterable[Variable]], None, None]:
    """Each outcome, with all the variables in which it differs from the solution it began at.

    That is the model's previous solution. Where there is none, a scenario begins at the last
    one's, unless moves count.
    """
    is_cold = model._problem.solution is None
    try:
        for scenario in scenarios:
            trial = _Trial(model, scenario, options, is_cold)
            try:
                outcome = _run(model, trial)
            except Exception as error:
                outcome = failure(error)
            yield outcome, trial.moved
    finally:
        if is_cold:
            model.forget(nogoods=False, weights=False)


@operation("reads")
def _run(model: Model, trial: _Trial) -> Outcome:
    return trial.run()


class _Trial:
    """The scenario's constraints enter only the kernel, so a rebuilt kernel is rid of them."""

    def __init__(self, model: Model, scenario: Scenario, options: Options, is_cold: bool) -> None:
        self.model = model
        self.problem = model._problem
        self.options = options
        self.is_cold = is_cold
        self.removed = dict.fromkeys(scenario.removed)
        first = model._problem.constraints_added
        self.added = [
            Constraint(f"scenario[{n}]", False, expr, variables_of(expr), None, None, first + 1 + n)
            for n, expr in enumerate(scenario.added)
        ]
        self.moved: Iterable[Variable] = ()
        self.start = self.problem.solution  # what the next scenario begins at
        self.wishes = list(model._problem.prioritised) if model.auto_relax else []
        self.was_relaxed = {c: c._relaxed for c in (*self.removed, *self.wishes)}

    def run(self) -> Outcome:
        try:
            return then_tidy(self.problem.kernel, self._answer, self._tidy)
        finally:
            self._restore_description()

    def _answer(self) -> Outcome:
        problem, options = self.problem, self.options
        began = monotonic()
        self.model._limit_time(options.time_limit)
        for constraint in self.removed:
            constraint._relaxed = True  # so that nothing binds it again
        problem.unbind(self.removed)
        for constraint in self.added:
            problem.bind(constraint)
        wishes = [each for each in self.wishes if each not in self.removed]
        if wishes:
            Relaxing(problem, wishes).relax()
        solve = new_solve(problem, options.strategy, options.seed, options.precision)
        self.moved = solve.moved
        result = solve.run({}, options.minimal_change, options.move_cost, options.gap)
        outcome = amended(result, relaxed=frozenset(c for c in wishes if c._relaxed))
        if self.is_cold:
            outcome = amended(outcome, changed=frozenset())
            counts_moves = options.minimal_change is not None or options.move_cost is not None
            self.start = None if counts_moves else problem.solution
        if options.explain and outcome.status is Status.UNSAT:
            if options.time_limit is not None:
                self.model._limit_time(max(began + options.time_limit - monotonic(), 0))
            with suppress(TimeoutError):
                return amended(
                    outcome, conflict=Blaming(problem).conflict(options.minimal_conflict)
                )
        return outcome

    def _tidy(self) -> None:
        problem = self.problem
        has_moved = problem.solution is not self.start
        changed = [c for c, was in self.was_relaxed.items() if c._relaxed != was]
        self._restore_description()
        problem.unbind([*self.added, *changed])
        problem.rebind(changed)
        for variable in self.moved if has_moved else ():
            problem.restore_start(variable)

    def _restore_description(self) -> None:
        self.problem.solution = self.start
        for constraint, was in self.was_relaxed.items():
            constraint._relaxed = was
