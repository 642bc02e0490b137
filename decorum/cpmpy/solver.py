"""CPMpy's solver interface over one live model."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing, suppress
from importlib import metadata
from itertools import islice, takewhile
from time import monotonic
from typing import Any, Self

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import get_bounds
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup

import decorum as dc
from decorum.cpmpy.translation import Translation, leaves
from decorum.cpmpy.weights import whole_weights
from decorum.expressions import total

NAME = "decorum"


def register() -> None:
    """Make "decorum" a solver name in CPMpy. Its default solver stays as it is."""
    others = SolverLookup.base_solvers
    if NAME not in dict(others()):
        SolverLookup.base_solvers = classmethod(lambda _: [*others(), (NAME, CPM_decorum)])


class CPM_decorum(SolverInterface):  # type: ignore[misc]
    """An incremental CPMpy solver: what it learns outlives new constraints and assumptions."""

    @staticmethod
    def supported() -> bool:
        """Always true."""
        return True

    @classmethod
    def version(cls) -> str | None:
        """The installed version of Decorum."""
        try:
            return metadata.version("decorum-csp")
        except metadata.PackageNotFoundError:
            return None

    @classmethod
    def tunable_params(cls) -> dict[str, list[Any]]:
        """What CPMpy's `ParameterTuner` may try. The default search adapts the rest itself."""
        return {"seed": list(range(8))}

    @classmethod
    def default_params(cls) -> dict[str, Any]:
        """The values that `solve` uses for the tunable parameters."""
        return {"seed": 0}

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"Decorum has no subsolver {subsolver!r}; pass strategy= to solve")
        self._model = dc.Model()
        self._hint: dict[dc.Variable, Any] = {}
        self._refuted: list[Any] | None = None  # the assumptions of the last solve, if it failed
        self.objective_: Any = None
        super().__init__(name=NAME, cpm_model=cpm_model)

    @property
    def native_model(self) -> dc.Model:
        """The `decorum.Model`. Its variables have CPMpy's names."""
        return self._model

    def solver_var(self, cpm_var: Any) -> Any:
        """Decorum's variable, or its negation, for CPMpy's. A constant stands for itself."""
        if not isinstance(cpm_var, _NumVarImpl):
            return cpm_var
        name = cpm_var.name
        if name not in self._varmap:
            if isinstance(cpm_var, NegBoolView):
                return ~self.solver_var(cpm_var._bv)
            if cpm_var.is_bool():
                self._varmap[name] = self._model.bool_var(name=name)
            else:
                self._varmap[name] = self._model.int_var(cpm_var.lb, cpm_var.ub, name=name)
        return self._varmap[name]

    def add(self, cpm_expr: Any) -> Self:
        """Add a constraint, or nested lists of them. Each is one constraint of the model."""
        for constraint in leaves(cpm_expr):
            self._model.add(self._translate(constraint))
        return self

    def _translate(self, cpm_expr: Any) -> dc.Expr:
        translation = Translation(self)
        expr = translation.expression(cpm_expr)
        self.user_vars.update(translation.variables)
        for definition in translation.definitions:
            self._model.add(definition)
        return expr

    def objective(self, expr: Any, minimize: bool) -> None:
        """Replace the objective. The weights of a `FloatSum` are scaled to whole numbers."""
        if isinstance(expr, FloatSum):
            sizes = [int(max(map(abs, get_bounds(x)))) for x in expr.vars]
            pairs = zip(whole_weights(expr.coeffs.tolist(), sizes), expr.vars, strict=True)
            term = total(weight * self._translate(x) for weight, x in pairs)
        else:
            term = self._translate(expr)
        (self._model.minimize if minimize else self._model.maximize)(term)
        self.objective_ = expr

    def has_objective(self) -> bool:
        """Whether there is something to optimise."""
        return self.objective_ is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Start each later search from these values, in place of any earlier hint."""
        variables, values = list(leaves(cpm_vars)), list(leaves(vals))
        if len(variables) != len(values):
            raise ValueError(f"the hint has {len(variables)} variables, but {len(values)} values")
        pairs = (
            (x._bv, not value) if isinstance(x, NegBoolView) else (x, value)
            for x, value in zip(variables, values, strict=True)
            if value is not None
        )
        self._hint = {self.solver_var(x): value for x, value in pairs}

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """Solve, showing each better solution on `display`. Options go to `Model.solve`."""
        began = self._begin(time_limit)
        assumed = [] if assumptions is None else list(assumptions)
        shown: list[Any] = []

        def show(result: dc.Result) -> None:
            if result and [result.objective] != shown:
                shown[:] = [result.objective]
                self._publish(result)
                self.print_display(display)

        options = {"hint": self._hint, "on_progress": None if display is None else show, **options}
        with self._model.assuming(*self.solver_vars(assumed)):
            result = self._model.solve(time_limit=time_limit, **options)
        self._publish(result)
        is_best = result.status is dc.Status.OPTIMAL and self.has_objective()
        self._end(began, bool(result), is_best or result.status is dc.Status.UNSAT, assumed)
        return bool(result)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """Count the solutions, showing each on `display`. The solver stays usable afterwards."""
        if self.has_objective():
            raise NotSupportedError("Decorum does not enumerate optimal solutions")
        began = self._begin(time_limit)
        assumed = [] if assumptions is None else list(assumptions)
        deadline = math.inf if time_limit is None else began + time_limit
        count, last = 0, None
        with (
            self._model.assuming(*self.solver_vars(assumed)),
            closing(self._solutions(deadline, options)) as solutions,
        ):
            for last in islice(solutions, solution_limit):
                count += 1
                if display is not None:
                    self._publish(last)
                    self.print_display(display)
        self._publish(last)
        self._end(began, count > 0, count != solution_limit and monotonic() < deadline, assumed)
        return count

    def _solutions(
        self, deadline: float, options: dict[str, Any]
    ) -> Generator[dc.Result, None, None]:
        """Each assignment of the user's variables once, until the deadline."""
        model = self._model
        names = {x.name for x in self.user_vars}
        shown = [x for name, x in model.variables.items() if name in names]

        def left() -> float:
            return max(deadline - monotonic(), 0)

        if len(shown) == len(model.variables):
            with suppress(TimeoutError):
                yield from takewhile(
                    lambda _: left(), model.solutions(time_limit=left(), **options)
                )
            return
        # Other variables must not tell solutions apart, so each one found is ruled out for now.
        with ExitStack() as exclusions:
            while left() and (result := model.solve(time_limit=left(), **options)):
                yield result
                another = dc.any_of(x != result[x] for x in shown)
                exclusions.callback(model.remove, model.add(another))

    def get_core(self, minimal: bool = True) -> list[Any]:
        """Assumptions of the last solve that cannot hold together; none can go if `minimal`."""
        if self._refuted is None:
            raise ValueError("there is a core only after a solve that showed there is no solution")
        with self._model.assuming(*self.solver_vars(self._refuted)) as handles:
            conflict = self._model.conflict(among=handles, minimal=minimal)
        if conflict is None:
            raise ValueError("the assumptions hold again, since the native model was changed")
        blamed = set(conflict.constraints)
        return [each for each, c in zip(self._refuted, handles, strict=True) if c in blamed]

    def _begin(self, time_limit: float | None) -> float:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        self.cpm_status = SolverStatus(self.name)
        self._refuted = None
        self.solver_vars(sorted(self.user_vars, key=str))  # CPMpy's tools add to `user_vars`
        return monotonic()

    def _end(self, began: float, is_solved: bool, is_complete: bool, assumed: list[Any]) -> None:
        status = self.cpm_status
        status.solve_time = monotonic() - began
        if is_solved:
            status.exitstatus = ExitStatus.OPTIMAL if is_complete else ExitStatus.FEASIBLE
        else:
            status.exitstatus = ExitStatus.UNSATISFIABLE if is_complete else ExitStatus.UNKNOWN
            self._refuted = assumed if is_complete else None

    def _publish(self, result: dc.Result | None) -> None:
        """CPMpy keeps values on its variables."""
        for x in self.user_vars:
            x._value = result[self._varmap[x.name]] if result else None
        value = result.objective if result and self.has_objective() else None
        if value is not None and isinstance(self.objective_, FloatSum):
            value = self.objective_.value()
        self.objective_value_ = None if value is None or value != int(value) else int(value)
