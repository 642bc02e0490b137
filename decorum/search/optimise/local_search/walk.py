"""One step after another: try a move, mend what it breaks, and keep it or not."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.search.optimise.local_search.layout import Layout
from decorum.search.optimise.local_search.mix import Mix
from decorum.search.optimise.local_search.moves import KINDS, Moves
from decorum.search.optimise.local_search.nodes import NONE, Node
from decorum.search.optimise.local_search.parameters import P

_CHAIN_LENGTHS: Final = 3  # none, short and long
_SHORT_CHAIN: Final = 2
_LONG_CHAIN: Final = 8
_MOST_FOLLOWERS: Final = 64
_ROUNDING: Final = 1e-6
_HEAVIEST: Final = 1e6  # in base weights


@final
class Walk:
    """Accepts by Metropolis's rule on the cost plus the weighted violations.

    A row that a move was aimed at and did not mend gains weight, as in Morris's breakout method.
    """

    def __init__(self, layout: Layout, cost: Node, seed: i64) -> None:
        state = layout.graph.state
        random = Random(seed)
        self.state = state
        self.random = random
        self.cost = cost
        self.kept_cost = state.total(cost)  # before the open move
        self.variables = vec[Node]([each for each in layout.variables if each.values.size > 1])
        self.moves = Moves(state, layout, random)
        self.mix = Mix(KINDS * _CHAIN_LENGTHS)
        self.mending_mix = Mix(KINDS * _CHAIN_LENGTHS)
        self.temperature = 0.0
        self.focus = 1.0  # the share of moves that are aimed at a violated row, if there is one
        self.bump = 0.0  # the share of its weight that such a row gains
        self.hope = 0.0  # the most that a move has lately saved
        self.best_cost: i64 = 0
        self.has_best = False
        self.best = filled(len(layout.places), 0)  # by id
        for variable in layout.variables:
            variable.is_noted = False
            self.best[variable.id] = variable.value
        state.noted.size = 0
        self._note_if_best()

    def run(self, work: i64, until_feasible: bool) -> None:
        state = self.state
        end = state.work + work
        while state.work < end and not (until_feasible and self.has_best):
            began = state.work
            state.work += 8
            if state.violated.size and self.random.random() < self.focus:
                self._aim_at(state.nodes[state.violated.items[self._draw(state.violated.size)]])
                continue
            blame = self.moves.blame
            if self.random.random() < P.cheapen and blame.shift(self.cost, -1):
                self._try(self.mix, blame.node, blame.wanted, began)
            else:
                variable = self.variables[self._draw(len(self.variables))]
                self._try(self.mix, variable, blame.other_value(variable), began)

    def adopt(self, values: list[int]) -> None:
        """Go to a plan, given for each of the layout's variables, and count it as the best."""
        self._jump(values)
        self.has_best = False
        self._note_if_best()

    def best_values(self) -> list[int]:
        return [int(self.best[variable.id]) for variable in self.moves.layout.variables]

    def return_to_best(self) -> None:
        self._jump(self.best_values())

    def _jump(self, values: list[int]) -> None:
        self.state.jump(self.moves.layout.variables, values)
        self.kept_cost = self.state.total(self.cost)

    def sample_change(self) -> i64:
        """By how much some change of one variable would change the cost."""
        state = self.state
        variable = self.variables[self._draw(len(self.variables))]
        state.assign(variable, self.moves.blame.other_value(variable))
        state.settle_rows()
        state.settle_costs()
        change = self.state.total(self.cost) - self.kept_cost
        state.undo()
        return max(change, -change)

    def _draw(self, count: i64) -> i64:
        return self.random.randrange(count)

    def _aim_at(self, row: Node) -> None:
        state = self.state
        blame = self.moves.blame
        began = state.work
        if blame.mend(row):
            self._try(self.mending_mix, blame.node, blame.wanted, began)
        if row.value > 0 and row.weight < _HEAVIEST * state.base_weight:
            if row.weight == 0.0:
                state.heavy.push(row.id)
            row.weight += self.bump * (state.base_weight + P.a * row.weight)

    def _try(self, mix: Mix, variable: Node, value: i64, began: i64) -> None:
        state = self.state
        way = mix.draw(self.random)
        self.moves.make(way % KINDS, variable, value)
        gain = 0.0
        if state.touched.size:
            chain = way // KINDS
            links: i64 = 0 if chain == 0 else _SHORT_CHAIN if chain == 1 else _LONG_CHAIN
            if self._complete(links, -self.temperature * log(1.0 - self.random.random())):
                gain = min(1.0, P.b + abs(self._rise()) / self.temperature)
                if mix is self.mending_mix:
                    gain = 1.0 if state.penalty + state.disorder < -_ROUNDING else P.reward
                elif abs(state.penalty) > _ROUNDING:
                    gain *= P.c
                state.keep()
                self.kept_cost = state.total(self.cost)
                self._note_if_best()
            else:
                state.undo()
        mix.record(way, state.work - began + 1, gain)

    def _complete(self, links: i64, allowance: float) -> bool:
        """Extend the open move by up to so many links, until its rise is within the allowance."""
        state = self.state
        allowance += _ROUNDING
        followers: i64 = 0
        while True:
            state.settle_rows()
            if state.penalty - self.hope <= allowance:
                state.settle_costs()
                if self._rise() - max(state.disorder, 0.0) <= allowance:
                    if state.disordered.size:
                        self.moves.sort()
                        state.settle_costs()
                    if self._rise() <= allowance:
                        self.hope = max(self.hope, float(self.kept_cost - state.total(self.cost)))
                        return True
            broken = self._next_broken()
            if broken == NONE:
                return False
            row = state.nodes[broken]
            if row.follower != NONE and followers < _MOST_FOLLOWERS:
                followers += 1
            elif links == 0:
                return False
            else:
                links -= 1
            if not self.moves.mend(row):
                return False
            if row.value > row.saved_value:
                state.broken.push(broken)

    def _rise(self) -> float:
        change = float(self.state.total(self.cost) - self.kept_cost)
        return self.state.penalty + self.state.disorder + change

    def _next_broken(self) -> i64:
        broken = self.state.broken
        while broken.size:
            row = self.state.nodes[broken.pop()]
            if row.value > row.saved_value:
                return row.id
        return NONE

    def _note_if_best(self) -> None:
        state = self.state
        if state.violated.size == 0 and (self.kept_cost < self.best_cost or not self.has_best):
            self.has_best = True
            self.best_cost = self.kept_cost
            while state.noted.size:
                variable = state.nodes[state.noted.pop()]
                variable.is_noted = False
                self.best[variable.id] = variable.value
