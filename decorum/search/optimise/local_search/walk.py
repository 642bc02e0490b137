"""One step after another: try a move, mend what it breaks, and keep it or not."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.search.optimise.local_search.layout import Layout
from decorum.search.optimise.local_search.mix import Mix
from decorum.search.optimise.local_search.moves import KINDS, RELOCATE, RESTORE, Moves
from decorum.search.optimise.local_search.nodes import NONE, UNBOUNDED, Node

_CHAIN_LENGTHS: Final = 3  # none, short and long
_SHORT_CHAIN: Final = 2
_LONG_CHAIN: Final = 8
_CHEAPENING: Final = 0.25  # the share of moves that are aimed at a cost
_LEAST_GAIN: Final = 0.005  # what a move that changes no cost is worth to the mix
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
        self.region = self.variables  # where moves begin
        self.has_homes = any(each.home != UNBOUNDED for each in layout.variables)
        ways = [
            way
            for way in range(KINDS * _CHAIN_LENGTHS)
            if (way % KINDS != RELOCATE or layout.has_partners)
            and (way % KINDS != RESTORE or self.has_homes)
        ]
        self.mix = Mix(ways)
        self.mending_mix = Mix(ways)
        self.rises: i64 = 0  # moves that were kept though they cost more
        self.cursor: i64 = 0  # the region is swept in order, which suits the cache
        self.is_local = False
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
            backtrace = self.moves.backtrace
            if (
                not self.is_local
                and self.random.random() < _CHEAPENING
                and backtrace.shift(self.cost, -1)
            ):
                self._try(self.mix, backtrace.node, backtrace.wanted, began)
            else:
                self.cursor = self.cursor + 1 if self.cursor + 1 < len(self.region) else i64(0)
                variable = self.region[self.cursor]
                self._try(self.mix, variable, backtrace.other_value(variable), began)

    def end_epoch(self, kept_weight: float) -> None:
        self.state.lighten(kept_weight)
        self.mix.adapt()
        self.mending_mix.adapt()
        self.hope *= 0.98

    def adopt(self, values: list[int]) -> None:
        """Go to a plan, given for each of the layout's variables, and count it as the best."""
        self.state.jump(self.moves.layout.variables, values)
        self._keep_whole()
        self.has_best = False
        self._note_if_best()

    def best_values(self) -> list[int]:
        return [int(self.best[variable.id]) for variable in self.moves.layout.variables]

    def return_to_best(self) -> None:
        state = self.state
        for place in range(state.noted.size):
            id = state.noted.items[place]
            state.assign(state.nodes[id], self.best[id])
        self._keep_whole()

    def _keep_whole(self) -> None:
        self.state.jump([], [])
        self.kept_cost = self.state.total(self.cost)

    def confine(self, region: list[Node]) -> None:
        """Begin moves only at these variables; at any, if there are none."""
        self.is_local = len(region) > 0
        self.region = vec[Node](region) if region else self.variables

    def send_home(self, variables: list[Node]) -> None:
        for variable in variables:
            self.moves.send_home(variable)
        self._keep_whole()
        self._note_if_best()

    def strays(self) -> list[Node]:
        """The variables that are away from their homes."""
        self.state.work += len(self.variables) >> 2
        return [x for x in self.moves.layout.variables if x.value != x.home and x.home != UNBOUNDED]

    def draw_costly(self) -> Node:
        """A variable that some cost depends on; now and then, any."""
        backtrace = self.moves.backtrace
        if self._draw(4) and backtrace.shift(self.cost, -1):
            return backtrace.node
        return self.variables[self._draw(len(self.variables))]

    def around(self, variable: Node, reach: i64) -> list[Node]:
        """The variables within reach in its lines and its partners', and their partners."""
        layout, nodes = self.moves.layout, self.state.nodes
        found = [variable]
        for centre in append(vec[i64](layout.partners[variable.id]), variable.id):
            places = layout.places[centre]
            for at in range(0, len(places), 2):
                line, position = layout.lines[places[at]], places[at + 1]
                for place in range(max(position - reach, 0), min(position + reach + 1, len(line))):
                    found.append(nodes[line[place]])
                    found += [nodes[id] for id in layout.partners[line[place]]]
        self.state.work += 2 * len(found)
        return [each for each in found if each.values.size > 1]

    def sample_change(self) -> i64:
        """By how much some change of one variable would change the cost."""
        state = self.state
        variable = self.variables[self._draw(len(self.variables))]
        state.assign(variable, self.moves.backtrace.other_value(variable))
        state.settle_rows()
        state.settle_costs()
        change = self.state.total(self.cost) - self.kept_cost
        state.undo()
        return max(change, -change)

    def _draw(self, count: i64) -> i64:
        return self.random.randrange(count)

    def _aim_at(self, row: Node) -> None:
        state = self.state
        backtrace = self.moves.backtrace
        began = state.work
        if backtrace.mend(row):
            self._try(self.mending_mix, backtrace.node, backtrace.wanted, began)
        if row.value > 0 and row.weight < _HEAVIEST * state.base_weight:
            if row.weight == 0.0:
                state.heavy.push(row.id)
            row.weight += self.bump * state.base_weight

    def _try(self, mix: Mix, variable: Node, value: i64, began: i64) -> None:
        state = self.state
        drawn = mix.draw(self.random)
        way = mix.ways[drawn]
        self.moves.make(way % KINDS, variable, value)
        gain = 0.0
        if state.touched.size:
            chain = way // KINDS
            links: i64 = 0 if chain == 0 else _SHORT_CHAIN if chain == 1 else _LONG_CHAIN
            if self._complete(links, -self.temperature * log(1.0 - self.random.random())):
                if mix is self.mending_mix:
                    gain = 1.0 if state.penalty + state.disorder < -_ROUNDING else 0.0
                elif abs(state.penalty) <= _ROUNDING:
                    gain = min(1.0, _LEAST_GAIN + abs(self._rise()) / self.temperature)
                if self._rise() > _ROUNDING:
                    self.rises += 1
                state.keep()
                self.kept_cost = state.total(self.cost)
                self._note_if_best()
            else:
                state.undo()
        mix.record(drawn, state.work - began + 1, gain)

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
        if state.violated.size == 0 and (self.kept_cost <= self.best_cost or not self.has_best):
            self.has_best = True
            self.best_cost = self.kept_cost
            while state.noted.size:
                variable = state.nodes[state.noted.pop()]
                variable.is_noted = False
                self.best[variable.id] = variable.value
