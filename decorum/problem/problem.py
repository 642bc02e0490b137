"""A model's description, and the kernel that is kept in step with it.

Compiled.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Final, cast

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.member import Member
from decorum.conditional.levels import BEST
from decorum.errors import Inconsistent, ModelError, UnknownName
from decorum.expressions import (
    BOOL,
    REAL,
    Domain,
    Expr,
    Interval,
    Variable,
    did_you_mean,
    quoted,
    variables_of,
)
from decorum.expressions.tasks import Task, TaskEntry
from decorum.kernel import rule
from decorum.kernel.holes import current_ranges
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.lowering import Lowering
from decorum.lowering.builder import LIST_AT_MOST
from decorum.lowering.logic import plain_clause
from decorum.lowering.states import States
from decorum.lowering.tabulation import TruthTables
from decorum.lp.shortcut import Shortcut
from decorum.problem.activations import Activations
from decorum.problem.constraint import Constraint, find_constraint
from decorum.problem.costs import COSTS, Costs, Part
from decorum.problem.features import Features
from decorum.problem.machines import JOINED, Machines
from decorum.problem.merged_preferences import MergedPreferences
from decorum.problem.snapshot import Snapshot
from decorum.search.learning.learner import Learner

if TYPE_CHECKING:
    from decorum.problem.invariants import Invariants
    from decorum.search.splitting.memory import Reals

_MOST_BLAMED = 8
# An `add` may spend the first amount of work on propagation. What it spends beyond that is counted
# up to the second, so that no single one matters. Past the third, the rest waits for a read.
_USUAL_WORK: Final = 200
_MOST_COUNTED: Final = 2_000
_MOST_EXCESS: Final = 100_000


class Objective:
    def __init__(self, expr: Expr, maximizes: bool, variables: list[Variable]) -> None:
        self.expr = expr
        self.maximizes = maximizes
        self.variables = variables
        self.part = Part(expr, -1 if maximizes else 1, None, 0)


class Problem:
    """The description is the truth. If an exception strikes the kernel mid-step, `rebuild`."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self.constraints: dict[str, Constraint] = {}
        self.resources: dict[Constraint, int] = {}  # `no_overlap`, `cumulative`: how many tasks
        self.objective: Objective | None = None
        self.solution: Snapshot | None = None  # the previous one
        self.version = 0  # counts the user's changes
        self.variables_named = 0  # how far the generated names have counted
        self.constraints_added = 0
        self.prioritised: dict[Constraint, None] = {}
        # Derived constraints and prioritised triggers, which make one wish depend on another.
        self.entangled: dict[Constraint, None] = {}
        self.groups: dict[str, dict[Constraint, None]] = {}
        self.features = Features()
        self.tasks: dict[str, TaskEntry] = {}
        self.truth_tables = TruthTables()
        self.rebuild()

    def rebuild(self) -> None:
        """Make a new kernel from the description. Only the nogoods are lost.

        It may itself be cut short and run again, so it leaves the description alone.
        """
        self.kernel = Kernel()
        self.kernel.agenda.shortcut = Shortcut(self.kernel)
        self._excess: i64 = 0  # of the work of the adds since the last read
        self.learner = Learner(self.kernel)
        self.stand_ins = self.learner.dom_wdeg.stand_ins
        self.states = States(self)
        self.costs = Costs(self, self.learner.guesses)
        self.activations = Activations(self, self.states)
        self.merged_preferences = MergedPreferences(self, self.states, self.activations)
        self.machines = Machines(self)
        slots = 1 + max((variable.slot for variable in self.variables.values()), default=-1)
        # By slot.
        self.holders: list[Variable | None] = [None] * slots
        self.cells: list[Var] = [self.kernel.store.constant] * slots
        self.mentions = [0] * slots  # by constraints, composites and the objective
        self.activity: dict[int, Var] = {}
        self._carvings: dict[int, rule.Rule] = {}
        self.reals: Reals | None = None  # made with the first real
        self.invariants: Invariants | None = None  # made by the first local search
        # What goes with a constraint, whether that binds or not.
        self.companions: dict[Constraint, list[rule.Constraint]] = {}
        self.preferences: dict[Constraint, None] = {}  # those that bind
        self._preference_level: Var | None = None
        for variable in self.variables.values():
            self._declare(variable)
        self.free_slots = [slot for slot, holder in enumerate(self.holders) if holder is None]
        self.index_constraints()
        for constraint in self.constraints.values():
            if constraint._lowered is not rule.NOBODY:
                constraint._lowered.is_live = False
            constraint._derived = None
            self._enter(constraint)
            self.bind(constraint)
        if self.objective is not None:
            self._lower_objective(self.objective)
            self.mention(self.objective.variables, 1)
        for variable in self.variables.values():
            self.restore_start(variable)

    # Variables

    def add_variable(self, variable: Variable) -> None:
        if not self.free_slots:
            self.free_slots.append(len(self.holders))
            self.holders.append(None)
            self.cells.append(self.kernel.store.constant)
            self.mentions.append(0)
        variable.slot = self.free_slots.pop()
        self._declare(variable)
        self.variables[variable.name] = variable

    def borrow(self, variables: list[Variable]) -> None:
        """Declare variables of another model, under their own slots, in one that is empty."""
        slots = 1 + max((variable.slot for variable in variables), default=-1)
        self.holders = [None] * slots
        self.cells = [self.kernel.store.constant] * slots
        self.mentions = [0] * slots
        for variable in variables:
            self._declare(variable)
            self.variables[variable.name] = variable

    def _declare(self, variable: Variable) -> None:
        slot = variable.slot
        self.holders[slot] = variable
        self.cells[slot] = self._new_cell(variable)
        self.learner.guesses.unsettle(self.cells[slot])
        if not variable.starts_active:
            self.activity[slot] = self.kernel.new_var(0, 1, slot)
        if variable.members or not variable.starts_active:
            self.mention(variable.members, 1)
            self.activations.declare(variable)

    def _new_cell(self, variable: Variable) -> Var:
        if variable.sort is REAL:
            from decorum.lowering.reals import new_real_cell

            return new_real_cell(self, variable)
        domain = variable.declared
        if len(domain.ranges) > 1 and domain.size <= LIST_AT_MOST:
            return self.kernel.new_listed_var(list(domain), variable.slot)
        cell = self.kernel.new_var(domain.ranges[0][0], domain.ranges[-1][1], variable.slot)
        if len(domain.ranges) > 1:
            self._carvings[variable.slot] = Member(cell, list(domain.ranges))
            self.kernel.attach(self._carvings[variable.slot])
        return cell

    def remove_variable(self, variable: Variable) -> None:
        slot = variable.slot
        del self.variables[variable.name]
        self.features._discard(variable.name)
        self.tasks.pop(variable.name, None)
        variable.owner = None
        if self.solution is not None:
            self.solution = self.solution.updated({slot: None})
        self.activations.retire(variable)
        self.mention(variable.members, -1)
        if slot in self._carvings:
            self.kernel.retract([self._carvings.pop(slot)], [])
        if slot in self.activity:
            self.kernel.remove_var(self.activity.pop(slot))
        self.kernel.remove_var(self.cells[slot])
        if variable.sort is REAL and self.reals is not None:
            self.reals.retire(self.cells[slot])
        self.holders[slot] = None
        self.cells[slot] = self.kernel.store.constant
        self.free_slots.append(slot)

    def variable(self, key: Any) -> Variable:
        """One of this model's variables, given itself, its name or the task that it starts."""
        variables = self.variables
        key = key.start if isinstance(key, Task) else key
        if isinstance(key, Variable):
            self.check_owned([key])
            return key
        if not isinstance(key, str):
            raise ModelError(f"expected a variable or its name, but got {quoted(key)}")
        if key not in variables:
            raise UnknownName(f"no variable is named {key!r}{did_you_mean(key, variables)}")
        return variables[key]

    def owns(self, variable: Variable) -> bool:
        return 0 <= variable.slot < len(self.holders) and self.holders[variable.slot] is variable

    def check_owned(self, variables: Iterable[Variable]) -> None:
        for variable in variables:
            if not self.owns(variable):
                cause = "was removed" if variable.owner is None else "belongs to another model"
                raise ModelError(f"the variable {quoted(variable)} {cause}")

    def variables_in(self, expr: Expr) -> Sequence[Variable]:
        """Those of a constraint, checked. Where they are just its operands, no list is kept."""
        variables = variables_of(expr)
        self.check_owned(variables)
        return cast("Sequence[Variable]", expr.args) if _same(variables, expr.args) else variables

    def mention(self, variables: Iterable[Variable], change: int) -> None:
        for variable in variables:
            self.mentions[variable.slot] += change

    def scope_of(self, variables: Iterable[Variable]) -> list[Var]:
        if not self.activity:
            return [self.cells[variable.slot] for variable in variables]
        pairs = ((self.activity.get(x.slot), self.cells[x.slot]) for x in variables)
        return [cell for pair in pairs for cell in pair if cell is not None]

    def preference_level(self) -> Var:
        """A variable that is at most `level_of` every degree that applies."""
        if self._preference_level is None:
            self._preference_level = self.kernel.new_var(0, BEST)
        return self._preference_level

    # Constraints

    def constraint(self, key: object) -> Constraint:
        """One of this model's constraints, given its handle or its name."""
        return find_constraint(self.constraints, key)

    def lower(
        self, expr: Expr, variables: Sequence[Variable], label: object = None
    ) -> rule.Constraint:
        """The kernel's form of a constraint, not yet posted."""
        if expr.op in COSTS:  # it forbids nothing
            return rule.Constraint()
        clause = None if self.activity else plain_clause(expr, len(variables), self.cells)
        if clause is None:
            lowered = self._lower_fully(expr, label)
        else:
            lowered = rule.Constraint(label)
            lowered.rules.append(clause)
        lowered.scope = self.scope_of(variables)
        if len(lowered.rules) == 1 and _same(lowered.scope, lowered.rules[0].scope):
            lowered.scope = lowered.rules[0].scope  # neither is ever changed
        is_unary = len(lowered.scope) == 1 and lowered.helpers is None
        lowered.is_choice = is_unary and expr.op != "prefer"
        return lowered

    def _lower_fully(self, expr: Expr, label: object) -> rule.Constraint:
        lowering = Lowering(self, label)
        lowered = lowering.constraint
        try:
            if self.activity:
                from decorum.lowering.compatibility import require_where_active

                require_where_active(lowering, self.states, expr)
            else:
                lowering.require(expr)
            lowering.finish()
        except ModelError:
            self.kernel.free_helpers(lowered)
            raise
        return lowered

    def add_constraint(self, constraint: Constraint, propagates: bool = True) -> None:
        """Enter it in the description and the kernel. A batch can leave propagation for later.

        So does a long run of costly adds, as when each link of a chain moves all the bounds.
        """
        is_binding = self._prepare(constraint)
        if not is_binding:  # lowering is what checks it
            self._discard(self._lower_as(constraint, constraint._expr, constraint._variables))
        self._enter(constraint)
        self.constraints[constraint._name] = constraint
        if is_binding and propagates and self._excess <= _MOST_EXCESS:
            began = self.kernel.clock.work
            self.kernel.add_constraint(constraint._lowered, _grounds_of(constraint))
            excess = min(self.kernel.clock.work - began - _USUAL_WORK, _MOST_COUNTED)
            self._excess = max(self._excess + excess, 0)
        elif is_binding:
            self.kernel.post(constraint._lowered, _grounds_of(constraint))

    def index_constraints(self) -> None:
        """Work out `prioritised`, `entangled`, `groups` and `resources` afresh."""
        self.prioritised, self.entangled, self.groups, self.resources = {}, {}, {}, {}
        for constraint in self.constraints.values():
            self._index(constraint)

    def _index(self, constraint: Constraint) -> None:
        if constraint._priority is not None:
            self.prioritised[constraint] = None
        if constraint._because or (
            constraint._priority is not None and constraint._expr.op == "activates"
        ):
            self.entangled[constraint] = None
        if constraint._group is not None:
            self.groups.setdefault(constraint._group, {})[constraint] = None
        if tasks := _tasks_in(constraint._expr):
            self.resources[constraint] = tasks

    def _enter(self, constraint: Constraint) -> None:
        self.mention(constraint._variables, 1)
        self._index(constraint)
        for ground in constraint._because or ():
            if ground._derived is None:
                ground._derived = {}
            ground._derived[constraint] = None

    def remove_constraints(self, constraints: Iterable[Constraint]) -> None:
        """These, and all that were derived from them. Then propagate."""
        gone = with_derived(constraints)
        for constraint in reversed(gone):
            del self.constraints[constraint._name]
            self.resources.pop(constraint, None)
        for constraint in gone:
            self.mention(constraint._variables, -1)
            self.prioritised.pop(constraint, None)
            self.entangled.pop(constraint, None)
            if (group := constraint._group) is not None:
                del self.groups[group][constraint]
                if not self.groups[group]:
                    del self.groups[group]
            for ground in constraint._because or ():
                if ground._derived is not None:
                    del ground._derived[constraint]
        lowered = self._release(gone)
        if self.companions:
            lowered += [each for c in gone for each in self.companions.pop(c, ())]
        try:
            self.kernel.remove_constraint(lowered)
        finally:
            _empty(lowered)

    def lower_replacement(self, constraint: Constraint, expr: Expr) -> Callable[[], None]:
        """Check the new expression, and give the function that puts it in the old one's place."""
        variables = self.variables_in(expr)
        lowered = self._lower_as(constraint, expr, variables)

        def replace() -> None:
            self.unbind([constraint])
            self.kernel.withdraw(self.companions.pop(constraint, []))
            self.mention(constraint._variables, -1)
            self.mention(variables, 1)
            constraint._expr, constraint._variables = expr, variables
            self.resources.pop(constraint, None)
            self._index(constraint)
            if _may_bind(constraint):
                self._adopt(constraint, lowered)
                self.kernel.post(lowered, _grounds_of(constraint))
            else:
                self._discard(lowered)
            self.remove_constraints(list(constraint._derived or ()))

        return replace

    def bind(self, constraint: Constraint) -> None:
        """Put a constraint in the kernel, unless it or one of its grounds is set aside."""
        if self._prepare(constraint):
            self.kernel.post(constraint._lowered, _grounds_of(constraint))

    def _prepare(self, constraint: Constraint) -> bool:
        """Do all of `bind` but the posting; False if the constraint does not bind."""
        if not _may_bind(constraint):
            return False
        self._adopt(constraint, self._lower_as(constraint, constraint._expr, constraint._variables))
        return True

    def _lower_as(
        self, handle: Constraint, expr: Expr, variables: Sequence[Variable]
    ) -> rule.Constraint:
        """What this gives must be posted or discarded. A cost has no label: it is never blamed."""
        if expr.op not in COSTS:
            return self.lower(expr, variables, handle)
        lowered = self.costs.enter(Part(expr, 1, handle._name, handle._serial))
        lowered.scope = self.scope_of(variables)
        return lowered

    def _discard(self, lowered: rule.Constraint) -> None:
        if lowered.on_withdrawn is not None:
            lowered.on_withdrawn()
        self.kernel.free_helpers(lowered)

    def _adopt(self, constraint: Constraint, lowered: rule.Constraint) -> None:
        expr = constraint._expr
        lowered.weight = constraint._lowered.weight
        constraint._lowered = lowered
        if expr.op == "activates":
            self.activations.add_trigger(constraint, *expr.args)
        elif expr.op == "prefer":
            self.preferences[constraint] = None
        elif expr.op in JOINED:
            self.machines.add(lowered, expr)

    def unbind(self, constraints: Iterable[Constraint]) -> None:
        """Take constraints, and all that were derived from them, out of the kernel."""
        lowered = self._release(with_derived(constraints))
        self.kernel.withdraw(lowered)
        _empty(lowered)

    def _release(self, constraints: list[Constraint]) -> list[rule.Constraint]:
        """Undo `_prepare` for those that bind, and give what the kernel must lose."""
        binding = [each for each in constraints if each._lowered.is_live]
        for constraint in binding:
            self.preferences.pop(constraint, None)
            if constraint._expr.op == "activates":
                self.activations.remove_trigger(constraint, constraint._expr.args[1])
            elif constraint._expr.op in JOINED:
                self.machines.remove(constraint._lowered)
        return [each._lowered for each in binding]

    def rebind(self, constraints: Iterable[Constraint]) -> None:
        """Undo `unbind`, for those that are not relaxed."""
        for constraint in with_derived(constraints):
            if not constraint._lowered.is_live:
                self.bind(constraint)

    def set_objective(self, objective: Objective | None) -> None:
        if objective is not None:
            self._lower_objective(objective)
            self.mention(objective.variables, 1)
        old, self.objective = self.objective, objective
        if old is not None:
            self.mention(old.variables, -1)
            self.kernel.withdraw([old.part.lowered])

    def _lower_objective(self, objective: Objective) -> None:
        lowered = self.costs.enter(objective.part)
        lowered.scope = self.scope_of(objective.variables)
        self.kernel.post(lowered)

    # Reading

    def inconsistent(self) -> Inconsistent:
        """The error for a kernel that is contradictory, with the recorded reason."""
        labels = (each.label for each in self.kernel.explain_contradiction())
        names = [quoted(str(label)) for label in labels if isinstance(label, Constraint)]
        if len(names) > _MOST_BLAMED:
            names[_MOST_BLAMED:] = [f"and {len(names) - _MOST_BLAMED} more"]
        reason = "cannot hold" if len(names) == 1 else "cannot all hold"
        return Inconsistent(f"the model has no solution: {', '.join(names)} {reason}")

    def propagate(self) -> bool:
        """Finish the work that changes have left; False on a contradiction."""
        self._excess = 0
        self.activations.refresh()
        self.machines.refresh()
        return self.kernel.propagate()

    def domain_of(self, variable: Variable) -> Domain | Interval:
        """The values that remain where the variable is active. Requires a fixpoint at level 0."""
        kernel = self.kernel
        activity = self.activity.get(variable.slot)
        if activity is None:
            return self.current_domain(variable)
        try:
            if kernel.store.high(activity):
                kernel.decide(activity.view, 1)
                if kernel.propagate():
                    return self.current_domain(variable)
            return Domain(())
        finally:
            kernel.backtrack(0)

    def activation_constraints(self) -> set[rule.Constraint]:
        return self.activations.lowered()

    def state_cells(self) -> list[tuple[Variable, Var, vec[i64]]]:
        return [(x, state.cell, state.choices) for x, state in self.states.made.items()]

    def preference_cell(self) -> Var:
        return self.preference_level() if self.preferences else self.kernel.store.constant

    def current_domain(self, variable: Variable) -> Domain | Interval:
        cell = self.cells[variable.slot]
        if variable.sort is REAL:
            from decorum.lowering.enclosure import current_interval

            return current_interval(self, variable)
        return Domain(tuple(current_ranges(self.kernel, cell)), variable.declared.symbols)

    # Solutions

    def guessed_value(self, variable: Variable) -> Any:
        """The value that the last search left for a finite variable; None where it is inactive."""
        slot = variable.slot
        if slot in self.activity and not self.activity[slot].guess:
            return None
        symbols = variable.declared.symbols
        guess = self.cells[slot].guess
        return guess if symbols is None else symbols[guess]

    def set_start(self, variable: Variable, value: Any) -> None:
        """Have searches keep this value, or inactivity for None, where they can."""
        guesses = self.learner.guesses
        if variable.slot in self.activity:
            guesses.set_start(self.activity[variable.slot], int(value is not None))
        if value is not None and variable.sort is not REAL:
            is_number = variable.sort is BOOL or variable.declared.symbols is None
            code = int(value) if is_number else variable.declared.positions[value]
            guesses.set_start(self.cells[variable.slot], code)

    def restore_start(self, variable: Variable) -> None:
        """Make the variable's start what the previous solution says."""
        if self.solution is not None and variable in self.solution:
            self.set_start(variable, self.solution[variable])
        else:
            for cell in self.scope_of([variable]):
                self.learner.guesses.clear_start(cell)

    def forget(self, solution: bool, nogoods: bool, weights: bool) -> None:
        """Drop what searches have left behind."""
        if self.reals is not None:
            self.reals.forget(solution, nogoods)
        if nogoods:
            self.costs.forget_cores()
            self.kernel.forget_nogoods()
        if weights:
            self.learner.forget_weights()
            for (
                lowered
            ) in self.kernel.constraints:  # such as merged preferences, which have no handle
                lowered.weight = 1.0
            for constraint in self.constraints.values():
                if constraint._lowered is not rule.NOBODY:
                    constraint._lowered.weight = 1.0
        if solution:
            self.solution = None
            self.learner.guesses.forget()

    def adopt_solution(self, values: Mapping[Variable, Any]) -> None:
        """Lay these values over the previous solution."""
        entries = {variable.slot: (variable, value) for variable, value in values.items()}
        self.solution = (self.solution or Snapshot(self.variables)).updated(entries)


def _same(first: list[Any], second: Sequence[Any]) -> bool:
    return len(first) == len(second) and all(first[n] is second[n] for n in range(len(first)))


def _may_bind(constraint: Constraint) -> bool:
    return not constraint._relaxed and all(c._lowered.is_live for c in constraint._because or ())


def _tasks_in(expr: Expr) -> int:
    if expr.op == "cumulative":
        return len(expr.args) // 3
    return len(expr.args) // 2 if expr.op in ("no_overlap", "no_overlap_setup") else 0


def _grounds_of(constraint: Constraint) -> list[rule.Constraint] | None:
    because = constraint._because
    return None if because is None else [ground._lowered for ground in because]


def _empty(gone: list[rule.Constraint]) -> None:
    """A handle keeps its kernel constraint for the weight alone."""
    for lowered in gone:
        lowered.label = None
        lowered.rules = []


def with_derived(constraints: Iterable[Constraint]) -> list[Constraint]:
    """The constraints and all that were derived from them, oldest first."""
    waiting = list(constraints)
    if len(waiting) == 1 and not waiting[0]._derived:
        return waiting
    found = dict.fromkeys(waiting)
    while waiting:
        for derived in waiting.pop()._derived or ():
            if derived not in found:
                found[derived] = None
                waiting.append(derived)
    return sorted(found, key=hash)
