"""Picks and rules, switched off and on in a live model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from decorum.errors import ModelError
from decorum.expressions import Expr, Variable, plain, quoted
from decorum.model import Constraint, Model
from decorum.model.access import operation
from decorum.model.arguments import checked_name
from decorum.notebook.choices import Choice
from decorum.problem.problem import with_derived

# The model alone says what is picked, so picks outlive the widget and a save.
PICK = "pick: "
BUDGET = "picked budget: "


def is_pick(constraint: Constraint) -> bool:
    return constraint.name.startswith(PICK) and bool(constraint._variables)


def is_budget(constraint: Constraint) -> bool:
    return constraint.name.startswith(BUDGET)


def is_rule(constraint: Constraint) -> bool:
    return not is_pick(constraint) and not is_budget(constraint)


class Switchboard:
    """Off means removed from the model. A constraint comes back under its old handle."""

    def __init__(self, model: Model, priority: float) -> None:
        if not isinstance(plain(priority), int | float) or priority != priority:
            raise ModelError(f"the priority of picks is a number, not {quoted(priority)}")
        self.model = model
        self.priority = priority
        # Whether each only went along with one of its grounds. The model holds this, so that
        # running a cell again does not lose the rules that its last widget had switched off.
        self._off: dict[Constraint, bool] = vars(model).setdefault("_switched_off", {})

    def constraints(self) -> list[Constraint]:
        """Those that are on and those that are off, oldest first."""
        return sorted([*self.model.constraints.values(), *self._off], key=lambda c: c._serial)

    def fingerprint(self) -> object:
        """Differs after a change, but not after a question that adds and removes constraints."""
        return (
            {c._serial: (c._relaxed, id(c._expr)) for c in self.model.constraints.values()},
            set(self._off),
            [x.serial for x in self.model.variables.values()],
        )

    def is_on(self, constraint: Constraint) -> bool:
        return self.model.constraints.get(constraint.name) is constraint

    def picks_on(self, x: Variable) -> list[Constraint]:
        return [each for each in self.constraints() if is_pick(each) and each._variables[0] is x]

    def pick(self, choice: Choice, rivals: Sequence[Constraint] = ()) -> None:
        """Replace any pick on the choice's variable, and the rivals."""
        x, caption = choice.variable, choice.caption
        if x in self.model.features:
            caption = x.label if choice.value else f"no {x.label}"
        replaced = [*self.picks_on(x), *rivals]
        self._put(choice.wish(), f"{PICK}{choice}", f"{PICK}{caption}", replaced)

    def limit(self, price: Expr, amount: object, written: str) -> None:
        """Replace any budget."""
        replaced = list(filter(is_budget, self.constraints()))
        self._put(price <= amount, f"{BUDGET}{amount}", f"the budget of {written}", replaced)

    def _put(self, expr: Expr, name: str, label: str, replaced: list[Constraint]) -> None:
        with self.lifted([c for c in replaced if self.is_on(c)]):
            added = self.model.add(expr, name=name, priority=self.priority)
            added.label = None if label == name else label
            self.drop(replaced)

    def drop(self, constraints: list[Constraint]) -> None:
        """Remove for good."""
        gone = set(constraints)
        self.model.remove(*filter(self.is_on, constraints))
        for constraint in sorted(self._off, key=lambda c: c._serial):
            if constraint in gone or gone.intersection(constraint.because or ()):
                gone.add(constraint)
                del self._off[constraint]

    def switch_off(self, constraints: list[Constraint]) -> None:
        on = [constraint for constraint in constraints if self.is_on(constraint)]
        self._off.update(dict.fromkeys(with_derived(on), True) | dict.fromkeys(on, False))
        self.model.remove(*on)

    def switch_on(self, constraint: Constraint) -> None:
        """Bring a constraint back, with those derived from it that nothing else keeps off."""
        if constraint not in self._off:
            return
        for ground in constraint.because or ():
            if not self.is_on(ground):
                raise ModelError(
                    f"{quoted(str(constraint))} follows from {quoted(str(ground))}, which is off"
                )
        followers = [follower for follower, went_along in self._off.items() if went_along]
        for each in [constraint, *sorted(set(followers) - {constraint}, key=lambda c: c._serial)]:
            if all(map(self.is_on, each.because or ())):
                _reinstate(self.model, each)
                del self._off[each]

    @contextmanager
    def lifted(self, constraints: list[Constraint]) -> Iterator[None]:
        """Switch constraints off for the length of a `with` block."""
        if constraints:
            self.switch_off(constraints)
        try:
            yield
        finally:
            for constraint in constraints:
                self.switch_on(constraint)


@operation("changes")
def _reinstate(model: Model, constraint: Constraint) -> None:
    problem = model._problem
    problem.check_owned(constraint._variables)
    checked_name(constraint.name, problem.constraints, "constraint")
    constraint._relaxed = False
    model._editor.install(constraint)


def picks_by_variable(constraints: list[Constraint]) -> dict[Variable, Constraint]:
    return {each._variables[0]: each for each in constraints if is_pick(each)}
