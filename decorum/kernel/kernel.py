"""The kernel's interface: variables, `add_constraint`, `remove_constraint`, decisions and blame."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.agenda import Agenda
from decorum.kernel.blame import Blame, Contradiction
from decorum.kernel.clause import Clause
from decorum.kernel.clock import Clock
from decorum.kernel.dependencies import Dependencies
from decorum.kernel.filtering import MAC
from decorum.kernel.nogoods import Justifier, Nogoods
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.rulebook import Rulebook
from decorum.kernel.stack import Queue, Stack
from decorum.kernel.store import DECISION, Store
from decorum.kernel.sweeps import sweep
from decorum.kernel.variable import HELPER, Var

COMPILED: Final = not __file__.endswith(".py")

_SLACK_BEFORE_COMPACTING: Final = 2000
_FEWEST_SWEPT: Final = 300  # queued rules; also a quarter of all, since a sweep reads all


@final
class Kernel:
    """Constraints are added and removed, in any order, while no decision is made (level 0).

    A decision is the cheap case of the same thing: one atom, added last and removed first.
    """

    def __init__(self) -> None:
        store = Store()
        book = Rulebook(store)
        clock = Clock()
        graph = Dependencies(store, book)
        nogoods = Nogoods()
        book.watches.make_room()
        self.store = store
        self.book = book
        self.clock = clock
        self.agenda = Agenda(store, book, clock)
        self.graph = graph
        self.nogoods = nogoods
        self.justifier = Justifier(store, graph, nogoods)

        self.constraints: dict[Constraint, None] = {}  # the live ones, oldest first
        self.blame = Blame(graph, nogoods, self.constraints)
        self.serial: i64 = 0
        self.retractions: i64 = 0
        self.is_contradictory = False  # at level 0
        self._contradiction: Contradiction | None = None
        self.decisions = Stack()  # an atom for each level
        self.level_tops = Stack()  # for each decision, `store.top` before it
        self.level_seals = Stack()  # and `store.sealed.size`
        self.compact_at: i64 = _SLACK_BEFORE_COMPACTING

        self.suspects = Stack()  # ids of the rules that may not hold at the guesses
        self.outdated = Queue()  # ids of those of them whose output has yet to follow
        self.touched: dict[Var, None] | None = None  # while tracked: variables changed at level 0
        self.touched_until: i64 = 0
        self.checker: Callable[[bool], None] | None = None  # called after each propagation

    # Variables

    def new_var(self, low: i64, high: i64, slot: i64 = HELPER) -> Var:
        variable = self.store.new_var(low, high, slot)
        self.book.watches.make_room()
        return variable

    def new_listed_var(self, values: list[int], slot: i64 = HELPER) -> Var:
        """A variable over sorted, distinct values."""
        variable = self.new_var(values[0], values[-1], slot)
        if values[-1] - values[0] >= len(values):
            variable.values = vec[i64](values)
        self.list_values(variable)
        return variable

    def list_values(self, variable: Var) -> None:
        """Give the variable its flags, if it has none. They stay for its life."""
        if variable.count == 0:
            self.store.add_flags(variable)
            self.book.watches.make_room()
            if self.store.newest[variable.view] >= 0 or self.store.newest[variable.view ^ 1] >= 0:
                self.agenda.unsynced.push(variable.cell)
            for rule in variable.propagators:
                self.agenda.schedule(self.book.rules[rule])

    def remove_var(self, variable: Var) -> None:
        """Free a variable that no constraint mentions, and the nogoods that do."""
        self._free([variable])

    def _free(self, variables: list[Var]) -> None:
        """The one way for a variable to go, so that no nogood outlives one that it mentions.

        Such a nogood need not rest on the helper's constraint, since facts can stay in it as
        literals. Most do, and have gone already; only for the others is the store searched.
        """
        mentioned = {variable for variable in variables if variable.atoms_in_nogoods}
        if mentioned:
            store = self.store
            self.drop_nogoods([c for c in self.nogoods.clauses if _mentions(c, store, mentioned)])
        for variable in variables:
            self.store.free_var(variable)
            if self.touched is not None:
                self.touched.pop(variable, None)

    # Constraints

    def add_constraint(
        self, constraint: Constraint, explanation: list[Constraint] | None = None
    ) -> bool:
        """Add and propagate; False if the kernel is now contradictory.

        The constraint goes when any of its explanation goes, and they are blamed in its place.
        """
        self.post(constraint, explanation)
        return self.propagate()

    def post(self, constraint: Constraint, explanation: list[Constraint] | None = None) -> None:
        """The first half of `add_constraint`: the propagation is left for later."""
        self.serial += 1
        constraint.serial = self.serial
        constraint.is_live = True
        constraint.basis = explanation
        self.constraints[constraint] = None
        if explanation is not None:
            for ground in explanation:
                if ground.derived is None:
                    ground.derived = {}
                ground.derived[constraint] = None
        for rule in constraint.rules:
            rule.constraint = constraint
            self.attach(rule)
        constraint.pack()

    def post_atom(
        self, view: i64, value: i64, explanation: list[Constraint] | None = None
    ) -> Constraint:
        """Post a constraint that says one atom: a choice, a split or a bound."""
        constraint = Constraint()
        constraint.rules.append(Clause(vec[i64]([view, value])))
        constraint.is_choice = True
        self.post(constraint, explanation)
        return constraint

    def attach(self, rule: Rule) -> None:
        self.book.attach(rule)
        self.agenda.schedule(rule)
        self.suspect(rule)

    def suspect(self, rule: Rule) -> None:
        if not rule.is_suspect:
            rule.is_suspect = True
            if self.suspects.size > 2 * len(self.book.rules):
                self._drop_stale_suspects()
            self.suspects.push(rule.id)
        if rule.output is not None and not rule.is_outdated:
            if self.outdated.size > 2 * len(self.book.rules):
                self._drop_stale_suspects()
            rule.is_outdated = True
            self.outdated.push(rule.id)

    def _drop_stale_suspects(self) -> None:
        """Ids outlive their rules, and would pile up in a model that is never solved."""
        self.suspects.size = self.outdated.size = 0
        for rule in self.book.rules:
            if rule.is_outdated:
                self.outdated.push(rule.id)
            if rule.is_suspect:
                self.suspects.push(rule.id)

    def remove_constraint(self, constraints: list[Constraint]) -> bool:
        """Remove, with all that rests on them, and propagate; False if still contradictory."""
        self.withdraw(constraints)
        return self.propagate()

    def withdraw(self, constraints: list[Constraint]) -> list[Constraint]:
        """The first half of `remove_constraint`. Returns all that went, derived ones included."""
        gone: list[Constraint] = []
        waiting = constraints.copy()
        while waiting:
            constraint = waiting.pop()
            if constraint.is_live:
                constraint.is_live = False
                gone.append(constraint)
                if constraint.derived is not None:
                    waiting.extend(constraint.derived)
        rules: list[Rule] = []
        for constraint in gone:
            del self.constraints[constraint]
            rules.extend(constraint.rules)
            for ground in constraint.basis or []:
                if ground.derived is not None:
                    ground.derived.pop(constraint, None)
        self.retract(rules, self.nogoods.resting_on(gone))
        helpers: list[Var] = []
        for constraint in gone:
            notify, constraint.on_withdrawn = constraint.on_withdrawn, None
            if notify is not None:
                notify()
            if constraint.helpers is not None:
                helpers.extend(constraint.helpers)
                constraint.helpers = None
        if helpers:
            self._free(helpers)
        return gone

    def free_helpers(self, constraint: Constraint) -> None:
        """Those of a constraint that was never posted."""
        if constraint.helpers is not None:
            self._free(constraint.helpers)
            constraint.helpers = None

    def retract(self, rules: list[Rule], nogoods: list[Clause]) -> None:
        """Detach rules, undo what rests on them, and schedule what may take their place."""
        self.backtrack(0)  # the graph must never take in an entry that a backtrack will pop
        contradiction = self.contradiction() if self.is_contradictory else None
        doomed = Stack()
        for rule in rules:
            self.graph.hand_over(rule.id, doomed)
        for nogood in nogoods:
            self.graph.hand_over(nogood.id, doomed)
        views = self.graph.take_out(doomed)
        for rule in rules:
            self.book.detach(rule)
        if nogoods:
            self.book.detach_learned(nogoods)
        for place in range(views.size):
            self.agenda.restored(views.items[place])
        self.retractions += 1
        for place in range(views.size):
            variable = self.store.owner[views.items[place] >> 1]
            if variable.restored_in != self.retractions:
                variable.restored_in = self.retractions
                self.agenda.reconsider(variable)
                if self.touched is not None:
                    self.touched[variable] = None
        if contradiction is not None and contradiction.stands(self.store):
            self.agenda.drop_stale_work()
        else:
            self.is_contradictory = False
            self._contradiction = None

    # Nogoods

    def add_nogood(self, clause: Clause) -> bool:
        """Add a learned clause whose first atom is the only one not false, and make that true.

        Its second atom must be the last to have become false.
        """
        clause.is_learned = True
        self.book.attach(clause)
        self.nogoods.clauses.append(clause)
        if self.store.level == 0:
            self.agenda.schedule(clause)
            return True
        return self.store.record(clause.atoms[0], clause.atoms[1], clause.id, 0)

    def drop_nogoods(self, clauses: list[Clause]) -> None:
        """Remove nogoods and their effects, at level 0."""
        if clauses:
            self.retract([], clauses)
            self.nogoods.clauses = [clause for clause in self.nogoods.clauses if clause.id >= 0]

    def forget_nogoods(self) -> None:
        self.drop_nogoods(self.nogoods.clauses.copy())
        self.nogoods.empty_pool()

    # Propagation and decisions

    def propagate(self) -> bool:
        """Finish the work that is due; False on a contradiction."""
        store = self.store
        if self.is_contradictory:
            return False
        if self.agenda.is_idle():
            return True
        queued = self.agenda.queued.size
        is_batch = queued >= _FEWEST_SWEPT and 4 * queued >= len(self.book.rules)
        if is_batch and store.level == 0 and self.agenda.filtering.level == MAC:
            sweep(self.book, self.clock)
        succeeded = self.agenda.run()
        if self.checker is not None:
            self.checker(succeeded)
        if store.level == 0:
            self.is_contradictory = not succeeded
            self._note_touched()
            if succeeded and store.top + (store.sealed.size >> 3) > self.compact_at:
                self.graph.compact()
                self.justifier.known.clear()
                self.agenda.head = self.touched_until = store.top
                self.compact_at = 2 * store.top + _SLACK_BEFORE_COMPACTING
        return succeeded

    def reconsider_all(self) -> None:
        """Schedule every propagator, after a time of weaker filtering at level 0."""
        for rule in self.book.rules:
            if rule.id >= 0 and not isinstance(rule, Clause):
                self.agenda.schedule(rule)

    def _note_touched(self) -> None:
        store = self.store
        if self.touched is not None:
            for entry in range(self.touched_until, store.top):
                self.touched[store.owner[store.entry_view[entry] >> 1]] = None
        self.touched_until = store.top

    def decide(self, view: i64, value: i64) -> None:
        """Open a level with an atom that is not false. Requires a fixpoint; `propagate` is next."""
        store = self.store
        self.decisions.push_pair(view, value)
        self.level_tops.push(store.top)
        self.level_seals.push(store.sealed.size)
        store.level += 1
        store.record(view, value, DECISION, 0)

    def backtrack(self, level: i64) -> None:
        """Remove the decisions above `level`, with their effects."""
        store = self.store
        if level < store.level:
            store.pop_to(self.level_tops.items[level])
            store.sealed.size = self.level_seals.items[level]
            store.level = self.level_tops.size = self.level_seals.size = level
            self.decisions.size = 2 * level
            self.agenda.clear()

    # Explanations, at level 0

    def contradiction(self) -> Contradiction:
        """Requires `is_contradictory`."""
        if self._contradiction is None:
            self.book.explain_failure()
            self._contradiction = Contradiction(self.blame.failed_rules(), self.graph.cited())
        return self._contradiction

    def explain_contradiction(self) -> list[Constraint]:
        """Problem constraints that have no solution together, oldest first."""
        contradiction = self.contradiction()
        return self.blame.behind(contradiction.rules, contradiction.premises)

    def explain_atom(self, view: i64, value: i64) -> list[Constraint]:
        """Problem constraints that imply a true atom, oldest first."""
        entry = self.store.entry_for(view, value)
        return self.blame.behind([], [int(entry)] if entry >= 0 else [])


def _mentions(clause: Clause, store: Store, variables: set[Var]) -> bool:
    for place in range(0, len(clause.atoms), 2):
        if store.owner[clause.atoms[place] >> 1] in variables:
            return True
    return False
