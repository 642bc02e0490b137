"""Works out which variables a call has affected, for `Model.watch`."""

from collections.abc import Callable, Iterable

from decorum.expressions import Variable
from decorum.kernel.holes import twins
from decorum.kernel.variable import Var
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem, with_derived


class Watchers:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.callbacks: dict[object, Callable[[set[Variable]], object]] = {}
        self.is_notifying = False
        self._seen: dict[int, tuple[Variable, object]] = {}  # by slot: the last consistent state
        self._was_consistent = True

    def subscribe(self, callback: Callable[[set[Variable]], object]) -> Callable[[], None]:
        token = object()
        is_first = not self.callbacks
        self.callbacks[token] = callback
        if is_first:
            self._seen = {}
            self.track()
            self.affected()

        def unsubscribe() -> None:
            self.callbacks.pop(token, None)
            if not self.callbacks:
                self._problem.kernel.touched = None

        return unsubscribe

    def call(self, affected: list[Variable]) -> None:
        """Tell every callback, though one of them raises; then raise the first error."""
        errors = []
        for token, callback in list(self.callbacks.items()):
            try:
                if token in self.callbacks:
                    callback(set(affected))
            except Exception as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def track(self) -> None:
        """Start tracking in a kernel, with every variable in doubt."""
        if self.callbacks:
            self._problem.kernel.touched = dict.fromkeys(self._problem.cells)

    def note(self, cells: list[Var]) -> None:
        """These were created, or a constraint on them came or went, perhaps with implicit holes."""
        if self._problem.kernel.touched is not None:
            self._problem.kernel.touched.update(dict.fromkeys(cells))

    def note_constraints(self, constraints: Iterable[Constraint]) -> None:
        """These come or go, and with them all that were derived from them."""
        if self.callbacks:
            for constraint in with_derived(constraints):
                self.note(self._problem.scope_of(constraint._variables))

    def affected(self) -> list[Variable] | None:
        """What changed since the last call; None if nothing did.

        A contradiction leaves no domains to compare, so entering or leaving one affects the
        variables of the constraints to blame.
        """
        problem = self._problem
        is_consistent = problem.propagate()
        flipped = is_consistent != self._was_consistent
        self._was_consistent = is_consistent
        if not is_consistent:
            return self._mark_blamed() if flipped else None
        changed = []
        for slot in self._slots_in_doubt():
            variable = problem.holders[slot]
            if variable is not None:
                activity = problem.activity.get(slot)
                state = problem.domain_of(variable), activity and problem.kernel.store.low(activity)
                holder, before = self._seen.get(slot, (None, None))
                self._seen[slot] = (variable, state)
                if before != state if holder is variable else flipped:
                    changed.append(variable)
        return changed if changed or flipped else None

    def _mark_blamed(self) -> list[Variable]:
        problem = self._problem
        cells = [cell for each in problem.kernel.explain_contradiction() for cell in each.scope]
        self.note(cells)
        blamed = dict.fromkeys(x for cell in cells if (x := problem.holders[cell.slot]) is not None)
        self._seen.update({variable.slot: (variable, None) for variable in blamed})
        return list(blamed)

    def _slots_in_doubt(self) -> list[int]:
        problem = self._problem
        kernel = problem.kernel
        touched = kernel.touched or {}
        kernel.touched = {}
        # The holes of an unlisted variable follow from its neighbours, and twins share theirs.
        rules = (kernel.book.rules[rule] for cell in touched for rule in cell.propagators)
        holed = {
            neighbour: None
            for rule in rules
            for neighbour in rule.scope
            if (not neighbour.count and neighbour.declared_high - neighbour.declared_low > 1)
            or rule.twin(neighbour) is not None
        }
        reached: dict[Var, int] = {}
        for cell in holed:
            if cell not in reached:
                reached.update(twins(kernel, cell))
        slots = {cell.slot for cell in (*touched, *reached) if cell.slot >= 0}
        return sorted(slots | problem.activity.keys())
