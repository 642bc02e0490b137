"""Splits what is left of a problem into independent components, each with its cache key."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.ace.element import Element
from decorum.ace.table import Table
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack, filled
from decorum.kernel.variable import Var
from decorum.search.counting.residuals import EITHER, UP, Residual

# When a variable's values tell solutions apart; else the cell of the 0/1 variable that says so.
ALWAYS: Final = 0
NEVER: Final = -1


@final
class Component:
    """Open variables, by cell, and the rules that bind them, by number. Both are in order."""

    def __init__(self) -> None:
        self.cells = vec[i64]()
        self.rules = vec[i64]()
        self.words = vec[i64]()  # of the key, until that is made
        self.key = b""


@final
class Names:
    """Numbers for rules and variables, which are never used again for others.

    So a key states its component in full, and no change to the model can make an entry stale.
    """

    def __init__(self) -> None:
        self._next: i64 = 0
        self._known: dict[object, int] = {}
        self._former: dict[object, int] = {}

    def renew(self) -> None:
        """Forget those that were not asked for since the last call."""
        self._former, self._known = self._known, {}

    def of(self, subject: object) -> i64:
        self._next += 1
        number = self._known[subject] = self._former.get(subject, int(self._next))
        return number


@final
class Network:
    """The kernel's rules, as a hypergraph. It must be made anew when they change."""

    def __init__(self, kernel: Kernel, counted: list[tuple[Var, Var | None]], names: Names) -> None:
        """A counted variable may come with a 0/1 variable, and counts only where that is 1."""
        store = self.store = kernel.store
        self.kernel = kernel
        self.residual = Residual(store)
        # By cell.
        self.conditions = filled(len(store.owner), NEVER)
        self.names = filled(len(store.owner), 0)
        self.leaders = filled(len(store.owner), 0)  # for union-find
        self.directions = filled(len(store.owner), 0)
        self.places = filled(len(store.owner), 0)  # of a leader's component
        for variable, condition in counted:
            self.conditions[variable.cell] = i64(ALWAYS) if condition is None else condition.cell
        # By number.
        self.rules: list[Rule] = []
        self.rule_names = vec[i64]()
        self.pairs = vec[i64]()  # the two cells of a plain binary clause, packed; else 0
        self.whole = Component()
        self.left = Stack()  # for each rule still binding: its number, a cell, its state's end
        self.loose = Stack()  # the cells that the last split put in no component
        self._enter_all(names)

    def _enter_all(self, names: Names) -> None:
        """A key leaves out binary clauses, which are many. The names of their variables tell."""
        names.renew()
        named = {int(names.of(rule)): rule for rule in self.kernel.book.rules if rule.id >= 0}
        binaries: dict[int, list[int]] = {}
        for name in sorted(named):
            rule = named[name]
            pair = self._as_pair(rule)
            if pair:
                binaries.setdefault(pair >> 32, []).append(name)
                binaries.setdefault(pair & 0xFFFFFFFF, []).append(name)
            self.whole.rules = append(self.whole.rules, len(self.rules))
            self.rules.append(rule)
            self.rule_names = append(self.rule_names, name)
            self.pairs = append(self.pairs, pair)
        for cell in range(1, len(self.names)):
            variable = self.store.owner[cell]
            if variable.cell == cell:
                traits = variable.count, self.conditions[cell], tuple(binaries.get(cell, []))
                self.names[cell] = names.of((variable, traits))
                self.whole.cells = append(self.whole.cells, cell)

    def _as_pair(self, rule: Rule) -> i64:
        if not isinstance(rule, Clause) or len(rule.atoms) != 4:
            return 0
        first = self.store.owner[rule.atoms[0] >> 1]
        second = self.store.owner[rule.atoms[2] >> 1]
        is_plain = first is not second and self._is_boolean(first) and self._is_boolean(second)
        return first.cell << 32 | second.cell if is_plain else i64(0)

    def _is_boolean(self, variable: Var) -> bool:
        return self.conditions[variable.cell] == ALWAYS and variable.declared_size() == 2

    def is_open(self, cell: i64) -> bool:
        return self.store.bound[2 * cell] != -self.store.bound[2 * cell + 1]

    def counts(self, cell: i64) -> bool:
        condition = self.conditions[cell]
        return condition == ALWAYS or (condition > 0 and self.store.bound[2 * condition] > 0)

    def scopes(self, component: Component) -> list[list[int]]:
        """The open cells of each of its rules. An element ties its items only to its index."""
        found: list[list[int]] = []
        pairs = self.residual.open
        for number in component.rules:
            rule = self.rules[number]
            self.residual.read(rule)
            cells = [int(pairs.items[place]) for place in range(0, pairs.size, 2)]
            if isinstance(rule, Element) and self.is_open(rule.index.cell):
                hub = [int(x.cell) for x in (rule.index, rule.result) if self.is_open(x.cell)]
                found += [[*hub, each] for each in cells]
            else:
                found.append(cells)
        for cell in component.cells:
            if self._awaits_condition(cell):
                found.append([cell, self.conditions[cell]])
        return found

    def letters(self, component: Component) -> list[int]:
        """The cells that its automata read, in turn. In no other order are their states known."""
        found: list[int] = []
        for number in component.rules:
            rule = self.rules[number]
            if isinstance(rule, Table) and len(rule.scope) == 3:
                before, letter, after = rule.scope
                is_step = self.conditions[before.cell] == self.conditions[after.cell] == NEVER
                if is_step and self.counts(letter.cell):
                    found.append(letter.cell)
        return found

    def split(self, whole: Component) -> list[Component] | None:
        """The components that are left of it, at a fixpoint; None if it has no solution.

        It may make decisions: a helper that every rule wants one way goes that way.
        """
        while True:
            self._connect(whole)
            level = self.store.level
            if not self._decide_pure(whole):
                return None
            if self.store.level == level:
                return self._gather(whole)

    def _connect(self, whole: Component) -> None:
        residual = self.residual
        residual.state.size = self.left.size = 0
        for cell in whole.cells:
            self.leaders[cell] = cell
            self.directions[cell] = 0
            self.places[cell] = -1
        steps = len(whole.cells) + len(whole.rules)
        for number in whole.rules:
            pair = self.pairs[number]
            mark = residual.state.size
            if pair:
                if not (self.is_open(pair >> 32) and self.is_open(pair & 0xFFFFFFFF)):
                    continue
                first = pair >> 32
                self._join(first, pair & 0xFFFFFFFF)
            elif residual.read(self.rules[number]):
                items = residual.open.items
                first = items[0]
                steps += residual.open.size
                for place in range(0, residual.open.size, 2):
                    self.directions[items[place]] |= items[place + 1]
                    self._unite(first, items[place])
            else:
                residual.state.size = mark
                continue
            self.left.push_pair(number, first)
            self.left.push(residual.state.size)
        for cell in whole.cells:
            if self._awaits_condition(cell):
                self._join(cell, self.conditions[cell])
        self.kernel.clock.spend(8 + (steps >> 2))

    def _awaits_condition(self, cell: i64) -> bool:
        condition = self.conditions[cell]
        return condition > 0 and self.is_open(condition) and self.is_open(cell)

    def _join(self, first: i64, second: i64) -> None:
        self.directions[first] = self.directions[second] = EITHER
        self._unite(first, second)

    def _unite(self, first: i64, second: i64) -> None:
        first = self._leader(first)
        second = self._leader(second)
        self.leaders[max(first, second)] = min(first, second)

    def _leader(self, cell: i64) -> i64:
        leaders = self.leaders
        while leaders[cell] != cell:
            leaders[cell] = leaders[leaders[cell]]
            cell = leaders[cell]
        return cell

    def _decide_pure(self, whole: Component) -> bool:
        for cell in whole.cells:
            direction = self.directions[cell]
            if 0 < direction < EITHER and not self.counts(cell) and self.is_open(cell):
                view = 2 * cell + direction - UP
                self.kernel.decide(view, -self.store.bound[view ^ 1])
                if not self.kernel.propagate():
                    return False
        return True

    def _gather(self, whole: Component) -> list[Component]:
        found: list[Component] = []
        self.loose.size = 0
        for cell in whole.cells:
            if self.directions[cell] == 0:
                self.loose.push(cell)
                continue
            leader = self._leader(cell)
            if self.places[leader] < 0:
                self.places[leader] = len(found)
                found.append(Component())
            self._add_variable(found[self.places[leader]], cell)
        left = self.left.items
        state = self.residual.state.items
        start: i64 = 0
        for place in range(0, self.left.size, 3):
            number = left[place]
            component = found[self.places[self._leader(left[place + 1])]]
            component.rules = append(component.rules, number)
            if self.pairs[number] == 0:
                component.words = append(component.words, -self.rule_names[number])
                for word in range(start, left[place + 2]):
                    component.words = append(component.words, state[word])
                start = left[place + 2]
        for component in found:
            component.key = bytes(component.words)
        return found

    def _add_variable(self, component: Component, cell: i64) -> None:
        variable = self.store.owner[cell]
        component.cells = append(component.cells, cell)
        words = append(component.words, self.names[cell])
        if self.conditions[cell] > 0:
            words = append(words, self.store.bound[2 * self.conditions[cell]])
        if variable.count > 2:
            for word in variable.bits:
                words = append(words, word)
        elif variable.declared_size() > 2:
            words = append(append(words, self.store.low(variable)), self.store.high(variable))
        component.words = words
