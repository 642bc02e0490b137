"""All that a model is, apart from its kernel: what is copied, pickled and saved."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from decorum.expressions import Domain, Expr, Term, Variable, postorder, variables_of
from decorum.expressions.tasks import TaskEntry
from decorum.expressions.walk import as_written
from decorum.kernel import rule
from decorum.problem.constraint import Constraint
from decorum.problem.features import Entry
from decorum.problem.problem import Objective, Problem


@dataclass
class Description:
    """Members come before their composites, and grounds before what is derived from them."""

    variables: list[Variable]
    constraints: list[Constraint]
    relaxed: set[str] = field(default_factory=set)
    weights: dict[str, float] = field(default_factory=dict)  # those that are not 1
    objective: tuple[Expr, bool] | None = None  # and whether it is maximised
    solution: dict[Variable, Any] | None = None
    auto_relax: bool = False
    variables_named: int = 0  # how far the generated names have counted
    constraints_added: int = 0
    features: tuple[Entry, ...] = ()
    tasks: tuple[TaskEntry, ...] = ()

    @staticmethod
    def of(problem: Problem, auto_relax: bool) -> Description:
        """Leaves the kernel alone, so that a callback or an enumeration can save the model."""
        constraints = list(problem.constraints.values())
        objective = problem.objective
        return Description(
            list(problem.variables.values()),
            constraints,
            relaxed={c.name for c in constraints if c.relaxed},
            weights={c.name: c._lowered.weight for c in constraints if c._lowered.weight != 1},
            objective=None if objective is None else (objective.expr, objective.maximizes),
            solution=None if problem.solution is None else dict(iter(problem.solution)),
            auto_relax=auto_relax,
            variables_named=problem.variables_named,
            constraints_added=problem.constraints_added,
            features=problem.features._entries(),
            tasks=tuple(problem.tasks.values()),
        )

    def fill(self, problem: Problem, owner: Any) -> None:
        """Make this the description of an empty problem, whose kernel must then be rebuilt."""
        for slot, variable in enumerate(self.variables):
            variable.owner, variable.slot = owner, slot
            problem.variables[variable.name] = variable
        for constraint in self.constraints:
            constraint._relaxed = constraint.name in self.relaxed
            problem.constraints[constraint.name] = constraint
        problem.features._fill(self.features, problem.variables)
        problem.tasks.update((entry.name, entry) for entry in self.tasks)
        problem.index_constraints()
        for name, weight in self.weights.items():
            problem.constraints[name]._lowered = rule.Constraint()
            problem.constraints[name]._lowered.weight = weight
        if self.objective is not None:
            expr, maximizes = self.objective
            problem.objective = Objective(expr, maximizes, variables_of(expr))
        if self.solution is not None:
            problem.adopt_solution(self.solution)
        problem.variables_named = self.variables_named
        problem.constraints_added = self.constraints_added

    def duplicate(self) -> Description:
        """The same over new variables and handles. Tables, functions and values are shared."""
        twins = _Twins(self.variables)
        handles: dict[Constraint, Constraint] = {}
        for old in self.constraints:
            because = None if old.because is None else tuple(handles[c] for c in old.because)
            variables = [twins.value(x) for x in old._variables]
            expr = twins.expression(old.expr)
            handles[old] = Constraint(
                old.name, old._is_named, expr, variables, old.priority, because, old._serial
            )
            handles[old]._group, handles[old]._label = old._group, old._label
        twin = replace(
            self, variables=list(map(twins.value, self.variables)), constraints=[*handles.values()]
        )
        if self.objective is not None:
            twin.objective = twins.expression(self.objective[0]), self.objective[1]
        if self.solution is not None:
            twin.solution = {twins.value(x): twins.value(v) for x, v in self.solution.items()}
        return twin


class _Twins:
    """New variables, and expressions over them that share what the old ones shared."""

    def __init__(self, variables: list[Variable]) -> None:
        self._twins: dict[int, Any] = {}  # by the id of the original
        for x in variables:
            members = tuple(map(self.value, x.members))
            declared = Domain(x.declared.ranges, members) if members else x.declared
            twin = Variable(None, x.name, x.sort, declared, x.starts_active, members)
            twin._label, twin._value_labels = x._label, x._value_labels
            self._twins[id(x)] = twin

    def value(self, value: Any) -> Any:
        return self._twins[id(value)] if isinstance(value, Expr) else value

    def expression(self, expr: Expr) -> Expr:
        twins = self._twins

        def operands(node: Expr) -> tuple[Expr, ...]:
            if id(node) in twins:
                return ()
            return node.args if as_written(node) is node else (*node.args, node.data)

        for node in postorder(expr, operands):
            if id(node) not in twins:
                args = tuple([twins[id(arg)] for arg in node.args])
                twins[id(node)] = Term(node.op, args, self._data(node), node.sort) if args else node
        twin: Expr = twins[id(expr)]
        return twin

    def _data(self, node: Expr) -> Any:
        if node.op != "prefer":
            return self.value(node.data)
        entries, default = node.data
        return tuple((tuple(map(self.value, key)), degree) for key, degree in entries), default
