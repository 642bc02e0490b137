"""A solve that trades plans and bounds with its peers. The caller and each worker run one."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import ceil, inf
from time import monotonic
from typing import Any, NamedTuple, Protocol

from decorum.expressions import Variable
from decorum.kernel.atoms import INTEGER_LIMIT
from decorum.parallel.board import FIRST_PLAN, Board, Plan, Stage
from decorum.problem.problem import Problem
from decorum.search import Strategy
from decorum.search.optimise.goal import Goal
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.local_search.confirmation import confirm
from decorum.search.searcher import explaining
from decorum.solve.goals import CostGoal
from decorum.solve.lexicographic import Lexicographic
from decorum.solve.moves import Charges
from decorum.solve.result import Result, Status
from decorum.solve.solve import Solve

log = logging.getLogger("decorum")
_SECONDS_BETWEEN_EXCHANGES = 0.005
_FOCUS = 8
_HEAD_START = 500_000  # of work, over the favourite's share
_MOST_SEATS = 3  # among more, a worker's first round of local search would be too long


class Request(NamedTuple):
    """The arguments of `Model.solve` that every worker needs."""

    strategy: Strategy
    hint: Mapping[Variable, Any]
    minimal_change: Charges | None
    move_cost: Charges | None
    gap: float
    seats: int = 1  # the workers that search without a break, the caller included
    may_differ: bool = False  # a worker's problem from the caller's; then only its plans count


class Peers(Protocol):
    def exchange(self, board: Board) -> None:
        """Merge what has arrived, and pass on what is new. It never waits."""


class _Overtaken(Exception):
    """A peer has what this search is still looking for: a first plan, or the end."""


class Member:
    """One process's part in a shared search. When overtaken, it begins again from the board."""

    def __init__(
        self, problem: Problem, request: Request, board: Board, peers: Peers | None, number: int = 0
    ) -> None:
        self.problem = problem
        self.request = request
        self.board = board
        self.peers = peers
        self.number = number  # the caller's is 0
        self.is_believed = number == 0 or not request.may_differ
        self.plan: Plan | None = None  # the best that this kernel has accepted
        self._previous = problem.solution
        self._solve: _SharedSolve | None = None

    def run(self, seed: int, on_progress: Callable[[Result], object] | None = None) -> Result:
        """Until the deadline on the kernel's clock."""
        clock, board, request = self.problem.kernel.clock, self.board, self.request
        deadline = clock.deadline
        while True:
            last = self._solve
            self.rewind()
            clock.deadline = deadline
            self._solve = solve = _SharedSolve(self, seed, last)
            solve.on_progress = on_progress
            try:
                result = solve.run(
                    request.hint, request.minimal_change, request.move_cost, request.gap
                )
            except _Overtaken:
                if board.is_finished:
                    self.peers = None
                continue
            solve.publish_bound()
            if result.status in (Status.OPTIMAL, Status.UNSAT) or monotonic() < deadline:
                board.is_finished |= self.is_believed
                return result
            if self.peers is None:
                return result
            self.peers.exchange(board)
            self.peers = None
            best = board.best()
            if not board.is_finished and (best is None or not best.beats(self.plan)):
                return result

    def rewind(self) -> None:
        """Go back to the solution from before the search, since moves are counted from that."""
        self.problem.solution = self._previous
        for variable in self._solve.moved if self._solve else ():
            self.problem.restore_start(variable)

    def distrust(self) -> None:
        log.warning("a worker's plan is no solution here, so the search goes on without workers")
        self.peers = None
        self.board.clear()
        if self.plan is not None:
            self.board.offer(self.plan)


class _SharedSolve(Solve):
    def __init__(self, member: Member, seed: int, last: _SharedSolve | None) -> None:
        problem, learner = member.problem, member.problem.learner
        effort = learner.nodes, learner.conflicts, learner.checks
        super().__init__(problem, member.request.strategy, seed)
        if last is not None:
            self.began = last.began
            learner.nodes, learner.conflicts, learner.checks = effort
        self.member = member
        self.board = member.board
        self.user_cells = problem.scope_of(problem.variables.values())
        self.stage = FIRST_PLAN
        self.scale = 1
        self.incumbent: Incumbent | None = None
        self.tried: Plan | None = None
        self.next_exchange = 0.0
        self.deadline = self.kernel.clock.deadline
        self.kernel.clock.report = self._report_now_and_then
        if self.board.plans:  # taking up a plan is not cut short, or it could be lost
            self.kernel.clock.deadline = self.next_exchange = inf

    def _find_first(self) -> bool:
        board = self.board
        if board.is_finished and not board.plans:
            return False
        is_found = False
        for _ in range(2):  # a peer's, and failing that our own
            if not is_found and (plan := board.best()) is not None:
                is_found = self._check(plan)
        self.kernel.clock.deadline, self.next_exchange = self.deadline, 0.0
        return is_found or super()._find_first()

    def _check(self, plan: Plan) -> bool:
        """Whether this kernel finds it a solution. If so, the guesses hold it."""
        values = dict(zip(self.user_cells, plan.values, strict=True))
        for slot, activity in self.problem.activity.items():
            if not values[activity]:
                del values[self.problem.cells[slot]]
        if confirm(self.learner, list(values), list(values.values())):
            return True
        # That gives up if the helpers are hard to fill in.
        atoms = [atom for x, v in values.items() for atom in (x.at_least(v), x.at_most(v))]
        if explaining(self.learner).find(atoms):
            return True
        self.member.distrust()
        return False

    def _incumbent(self, order: Lexicographic, goal: Goal, best: int) -> Incumbent:
        self.publish_bound()
        if self.member.request.may_differ:
            order.hold()  # so that checking a plan also checks that it keeps the earlier optima
        self.stage = _stage_of(self.problem, goal)
        self.scale = goal.level.scale if isinstance(goal, CostGoal) else 1
        self.incumbent = incumbent = super()._incumbent(order, goal, best)
        incumbent.trade = self._trade
        seats = min(self.member.request.seats, _MOST_SEATS)
        incumbent.seat = self.member.number % seats, seats
        assert self.member.plan is not None
        self._publish(self.member.plan.values)
        self._trade()
        return incumbent

    def _subsolvers(self, incumbent: Incumbent) -> list[Subsolver]:
        subsolvers = super()._subsolvers(incumbent)
        if self.member.number:
            _specialise(subsolvers)
        return subsolvers

    def _trade(self) -> None:
        incumbent = self.incumbent
        assert incumbent is not None
        plan = self.board.plans.get(self.stage)
        if plan is not None and plan is not self.tried and plan.cost * self.scale < incumbent.best:
            self.tried = plan
            incumbent.take(self._check(plan))
            self.kernel.backtrack(0)
        if self.stage in self.board.bounds:
            incumbent.raise_bound(ceil(self.board.bounds[self.stage] * self.scale))

    def accept(self) -> None:
        self._publish([cell.guess for cell in self.user_cells])
        super().accept()

    def _publish(self, values: list[int]) -> None:
        cost = 0 if self.incumbent is None else self.incumbent.best
        self.member.plan = Plan(self.stage, Fraction(cost, self.scale), values)
        self.board.offer(self.member.plan)

    def publish_bound(self) -> None:
        incumbent = self.incumbent
        if self.member.is_believed and incumbent is not None and incumbent.bound > -INTEGER_LIMIT:
            self.board.raise_bound(self.stage, Fraction(incumbent.bound, self.scale))

    def _report_now_and_then(self, now: float) -> None:
        super()._report_now_and_then(now)
        if now >= self.next_exchange and self.member.peers is not None:
            self.next_exchange = now + _SECONDS_BETWEEN_EXCHANGES
            self.publish_bound()
            self.member.peers.exchange(self.board)
            if self.board.is_finished or (self.found is None and self.board.plans):
                self.next_exchange = inf
                raise _Overtaken


def _specialise(subsolvers: list[Subsolver]) -> None:
    """The caller keeps them all going, so a worker stakes more on the favourite and on gains."""
    favourite = max(subsolvers, key=lambda each: each.shares[1])
    for each in subsolvers:
        least, first, most = each.shares
        each.shares = least / _FOCUS, first, most
        if each is favourite:
            each.delay = 0.0
        elif favourite.shares[1] >= _FOCUS * first:
            each.delay += _HEAD_START


def _stage_of(problem: Problem, goal: Goal) -> Stage:
    """The levels of cost from the highest, then the preference, then closeness."""
    if not isinstance(goal, CostGoal):
        return 2, 0
    levels = problem.costs.levels
    return next(((1, -number) for number in levels if levels[number] is goal.level), (3, 0))
