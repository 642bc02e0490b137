"""The successors make one cycle, or they do not."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.subtours import Subtours
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.stack import filled
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_CHANGE, ON_FIXED, Var

_NONE: Final = -1


def _is_circuit(successors: vec[i64], optional: bool) -> bool:
    members: i64 = 0
    first: i64 = 0
    for node in range(len(successors)):
        if not 0 <= successors[node] < len(successors):
            return False
        if successors[node] != node or not optional:
            members += 1
            first = node
    at = first
    for step in range(members):
        at = successors[at]
        if at == first:
            return step == members - 1
    return members == 0


@final
class Circuit(Rule):
    """A path of fixed successors may not close while a node that must be visited is off it.

    Other rules keep the successors distinct and within `0..n-1`. With `by_value`, all are listed.
    The hint packs the path's length, its first node, and a node off it.
    """

    def __init__(self, scope: list[Var], optional: bool, by_value: bool) -> None:
        super().__init__(scope)
        self.items = vec[Var](scope)
        self.optional = optional
        self.by_value = by_value
        # Scratch, by node.
        self.after = filled(len(scope), _NONE)
        self.is_entered = filled(len(scope), 0)
        self.path = filled(len(scope), _NONE)  # the first node of the path that it is on

    def events(self, place: i64) -> i64:
        return ON_CHANGE if self.optional else ON_FIXED

    def propagate(self, store: Store) -> bool:
        count = len(self.items)
        for node in range(count):
            self.is_entered[node] = 0
            self.after[node] = self.path[node] = _NONE
        for node in range(count):
            to = store.low(self.items[node])
            if store.is_fixed(self.items[node]) and to != node and 0 <= to < count:
                self.after[node] = to
                self.is_entered[to] = 1
        for is_entered in range(2):  # the paths, then what is left: the cycles
            for node in range(count):
                is_new = self.after[node] != _NONE and self.path[node] == _NONE
                if is_new and self.is_entered[node] == is_entered and not self._follow(store, node):
                    return False
        return True

    def _follow(self, store: Store, first: i64) -> bool:
        count = len(self.items)
        length: i64 = 0
        last = at = first
        while at != _NONE and self.path[at] == _NONE:
            self.path[at] = first
            length += 1
            last = at
            at = self.after[at]
        if at != _NONE and at != first:  # two arcs enter `at`
            for node in range(count):
                if self.after[node] == at:
                    store.cite_fixed(self.items[node], store.top)
            return store.fail(store.because())
        if at == _NONE and not self.by_value:
            return True
        for other in range(count):
            if self.path[other] != first:
                x = self.items[other]
                hint = (length * count + first) * count + other
                if not self.optional or not self._may_skip(store, other):
                    if at == first:
                        return store.fail(hint)
                    return store.exclude(self.items[last], first, hint - count * count)
                if at == first and not (
                    store.at_least(x, other, hint) and store.at_most(x, other, hint)
                ):
                    return False
        return True

    def _may_skip(self, store: Store, node: i64) -> bool:
        x = self.items[node]
        return store.contains(x, node) if self.by_value else store.low(x) <= node <= store.high(x)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        count = len(self.items)
        at = hint // count % count
        for _ in range(hint // count // count):
            store.cite_fixed(self.items[at], time)
            at = store.low_at(self.items[at], time)
        if self.optional and (view == 0 or store.owner[view >> 1].cell != view >> 1):
            store.cite_without(self.items[hint % count], hint % count, time)

    def linearise(self, rows: Rows) -> None:
        if self.by_value:
            rows.on_demand(Subtours(self.scope, self.optional))

    def holds(self, store: Store) -> bool:
        return _is_circuit(vec[i64]([x.guess for x in self.items]), self.optional)


@final
class NoCircuit(Rule):
    """Nearly every assignment is not a circuit, so this only checks a full one."""

    def __init__(self, scope: list[Var], optional: bool) -> None:
        super().__init__(scope)
        self.optional = optional

    def events(self, place: i64) -> i64:
        return ON_FIXED

    def propagate(self, store: Store) -> bool:
        for x in self.scope:
            if not store.is_fixed(x):
                return True
        successors = vec[i64]([store.low(x) for x in self.scope])
        return not _is_circuit(successors, self.optional) or store.fail(0)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        for x in self.scope:
            store.cite_fixed(x, time)

    def holds(self, store: Store) -> bool:
        return not _is_circuit(vec[i64]([x.guess for x in self.scope]), self.optional)
