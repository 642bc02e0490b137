"""Which variable to assign next."""

import math
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.rule import Constraint
from decorum.kernel.stack import Marks, filled
from decorum.kernel.variable import Var
from decorum.search.classical.degrees import Degrees
from decorum.search.classical.network import Network
from decorum.search.classical.settings import Settings

VARIABLE_ORDERS: Final = (
    *("lexical", "random", "dom"),
    *("fd", "dom/fd", "brelaz", "ff2", "wdeg", "dom/wdeg"),
)
_LEXICAL: Final = 0
_RANDOM: Final = 1
_DOM: Final = 2
_FD: Final = 3  # from here on, they need degrees
_DOM_FD: Final = 4
_BRELAZ: Final = 5
_FF2: Final = 6
_WDEG: Final = 7

_TIGHTNESS_SAMPLES: Final = 4000


@final
class VariableOrder:
    """A tournament: the highest rank wins, then the highest score, then the first declared.

    The strategy sets the ranks, and a variable of rank 0 is never chosen. Only variables that were
    touched are scored again, so a step costs what it changed.
    """

    def __init__(self, network: Network, settings: Settings, random: Random) -> None:
        count = network.count
        self.network = network
        self.kind = settings.variables
        self.pick = settings.pick_variable
        self.random = random
        self.ranks = filled(count, 1)
        self.skips_fixed = True  # a variable with one value left needs no choice

        self.touched = Marks(count)
        self.stale = Marks(count)
        self.is_open = filled(count, 0)
        self.degrees = Degrees(network, self.stale) if self.kind >= _FD else None
        self.log_tightness = _log_tightness(network, random) if self.kind == _FF2 else 0.0

        self.wanted = Marks(count)
        self.leaves: i64 = 1 << int(count).bit_length()
        self.standing = filled(self.leaves, 0)  # by slot: its rank if it is wanted, else 0
        self.scores = vec[float]([0.0] * self.leaves)
        self.winners = filled(2 * self.leaves, count)  # `count` is a slot that is never wanted
        for slot in range(count):
            self.winners[self.leaves + slot] = slot
            self.touched.add(slot)

    def set_rank(self, slot: i64, rank: i64) -> None:
        self.ranks[slot] = rank
        self.stale.add(slot)

    def note_failure(self, constraint: Constraint) -> None:
        if self.degrees is not None:
            self.degrees.note_failure(constraint)

    def wants(self, variable: Var) -> bool:
        network = self.network
        if not network.owns(variable) or not network.is_active(variable.slot):
            return False
        is_settled = self.skips_fixed and network.store.is_fixed(variable)
        return self.ranks[variable.slot] > 0 and not is_settled

    def top_rank(self) -> i64:
        """The highest rank of a wanted variable; 0 if there is none."""
        network = self.network
        while self.touched.members.size:
            slot = self.touched.pop()
            self.stale.add(slot)
            is_open = not network.store.is_fixed(network.variables[slot])
            if self.degrees is not None and is_open != (self.is_open[slot] != 0):
                self.is_open[slot] = 1 if is_open else 0
                self.degrees.note_open(slot, is_open)
        network.kernel.clock.work += self.stale.members.size
        while self.stale.members.size:
            self._enter(self.stale.pop())
        return self.standing[self.winners[1]]

    def best(self) -> Var | None:
        rank = self.top_rank()
        variables = self.network.variables
        wanted = self.wanted.members
        if rank == 0:
            return None
        if self.pick is not None:
            slots = sorted([int(slot) for slot in wanted.copy() if self.standing[slot] == rank])
            return self.pick([variables[slot] for slot in slots])
        slot = self.winners[1]
        while self.kind == _RANDOM:
            slot = wanted.items[self.random.randrange(wanted.size)]
            if self.standing[slot] == rank:
                break
        return variables[slot]

    def _enter(self, slot: i64) -> None:
        variable = self.network.variables[slot]
        standing = self.standing
        scores = self.scores
        if self.wants(variable):
            self.wanted.add(slot)
            standing[slot] = self.ranks[slot]
            scores[slot] = self._score(variable)
        elif standing[slot] == 0:
            return
        else:
            self.wanted.discard(slot)
            standing[slot] = 0
        winners = self.winners
        node = (self.leaves + slot) >> 1
        while node:
            best = winners[2 * node]
            rival = winners[2 * node + 1]
            lead = standing[rival] - standing[best]
            if lead > 0 or (lead == 0 and scores[rival] > scores[best]):
                best = rival
            if best == winners[node] and best != slot:
                return
            winners[node] = best
            node >>= 1

    def _score(self, variable: Var) -> float:
        kind = self.kind
        size = float(self.network.size_of(variable))
        degrees = self.degrees
        if degrees is None:
            return -size if kind == _DOM else 0.0
        degree = float(degrees.plain[variable.slot])
        if kind == _FD:
            return degree
        if kind == _DOM_FD:
            return degree / size
        if kind == _BRELAZ:
            return degree / (degree + 1.0) - size
        if kind == _FF2:
            return size * _log_doom(self.log_tightness * float(variable.declared_size()), degree)
        weight = degrees.weighted[variable.slot]
        return weight if kind == _WDEG else weight / size


def _log_doom(log_unsupported: float, degree: float) -> float:
    """The logarithm of FF2's chance that some future neighbour has no support for a value."""
    if degree == 0.0:
        return -math.inf
    if log_unsupported < -20.0:
        return math.log(degree) + log_unsupported
    return math.log(1.0 - math.pow(1.0 - math.exp(log_unsupported), degree))


def _log_tightness(network: Network, random: Random) -> float:
    """The logarithm of the share of tuples that the plain rules forbid, from a sample."""
    tried = 2.0
    forbidden = 1.0
    saved = network.saved[:]
    checks = network.filtering.checks
    for _ in range(min(_TIGHTNESS_SAMPLES, 100 * network.count)):
        variable = network.variables[random.randrange(network.count)]
        rules = network.plain_rules(variable) if network.owns(variable) else []
        if rules:
            rule = rules[random.randrange(len(rules))]
            for each in network.scope_of(rule):
                network.saved[each.slot] = each.value_at(random.randrange(each.declared_size()))
            tried += 1.0
            if not network.allows(rule, variable, network.saved[variable.slot]):
                forbidden += 1.0
    network.saved = saved
    network.filtering.checks = checks
    return math.log(forbidden / tried)
