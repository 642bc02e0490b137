"""The public model: each method checks its arguments and delegates."""

from __future__ import annotations

import math
import os
from _thread import RLock
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from time import monotonic
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

import decorum.model.arguments as arguments
from decorum.errors import ModelError
from decorum.expressions import (
    BOOL,
    ENUM,
    INT,
    REAL,
    Expr,
    Task,
    Variable,
    as_constraint,
    quoted,
    variables_of,
)
from decorum.expressions.node import TOP_LEVEL_ONLY
from decorum.expressions.objectives import as_objective, written_objective
from decorum.expressions.operands import operand
from decorum.model.access import operation
from decorum.model.editor import Editor
from decorum.model.groups import Groups
from decorum.model.isolation import isolated_turn
from decorum.model.tasks import TaskEditor, Tasks
from decorum.model.watching import Watchers
from decorum.model.weights import Weights
from decorum.problem.constraint import Constraint
from decorum.problem.features import Features
from decorum.problem.problem import Problem
from decorum.search import Strategy
from decorum.solve import calls
from decorum.solve.result import Result, Stats
from decorum.solve.solutions import Enumerator

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from decorum.explain.explanation import Explanation
    from decorum.explain.trade_off import TradeOff
    from decorum.problem.description import Description
    from decorum.queries.counting.census import Census
    from decorum.queries.mus import Blaming
    from decorum.queries.valid_values.valid_values import ValidValues

Keys = Iterable[Constraint | str] | Constraint | str


class Model:
    """Variables and constraints that can be added and removed in any order, and solved."""

    def __init__(self, *, auto_relax: bool = False) -> None:
        self._problem = Problem()
        self._watchers = Watchers(self._problem)
        self._editor = Editor(self._problem, self._watchers, bool(auto_relax))
        self._lock = RLock()
        self._is_busy = False
        self._is_damaged = False
        self._valid_values: dict[bool, ValidValues] = {}  # for all the variables, and for some
        self._census: Census | None = None

    # Variables

    @property
    def variables(self) -> Mapping[str, Variable]:
        """The variables by name, in order of creation."""
        return MappingProxyType(self._problem.variables)

    @property
    def features(self) -> Features:
        """The tree of a model read from UVL, FeatureIDE or SXFM, by name; otherwise empty."""
        return self._problem.features

    def int_var(
        self,
        lo: int | Iterable[int],
        hi: int | None = None,
        *,
        name: str | None = None,
        active: bool = True,
    ) -> Variable:
        """An integer variable from `lo` to `hi`, both included; or over the values in `lo`."""
        return self._create(name, INT, arguments.integer_domain(lo, hi), active)

    def bool_var(self, *, name: str | None = None, active: bool = True) -> Variable:
        """A Boolean variable. It is a constraint itself, and counts as 0 or 1 in arithmetic."""
        return self._create(name, BOOL, arguments.BOOLEANS, active)

    def enum_var(
        self, values: Iterable[Any], *, name: str | None = None, active: bool = True
    ) -> Variable:
        """A variable over distinct hashable values, ordered as given. A set is sorted."""
        return self._create(name, ENUM, arguments.enum_domain(values), active)

    def real_var(
        self, lo: float | Expr, hi: float | Expr, *, name: str | None = None, active: bool = True
    ) -> Variable:
        """A real variable from `lo` to `hi`, which may be infinite, or constants like `2 * pi`."""
        return self._create(name, REAL, arguments.real_interval(lo, hi), active)

    def composite_var(
        self, members: Iterable[Variable], *, name: str | None = None, active: bool = True
    ) -> Variable:
        """A variable whose value is one of `members`, which that makes active."""
        domain = arguments.member_domain(members)
        return self._create(name, ENUM, domain, active, domain.symbols or ())

    def int_vars(
        self,
        shape: int | tuple[int, ...],
        lo: int | Iterable[int],
        hi: int | None = None,
        *,
        name: str | None = None,
        active: bool = True,
    ) -> list[Any]:
        """Nested lists of integer variables, named `name[i][j]`."""
        return self._create_array(shape, name, INT, arguments.integer_domain(lo, hi), active)

    def enum_vars(
        self,
        shape: int | tuple[int, ...],
        values: Iterable[Any],
        *,
        name: str | None = None,
        active: bool = True,
    ) -> list[Any]:
        """Nested lists of variables over the same values, named `name[i][j]`."""
        return self._create_array(shape, name, ENUM, arguments.enum_domain(values), active)

    def bool_vars(
        self, shape: int | tuple[int, ...], *, name: str | None = None, active: bool = True
    ) -> list[Any]:
        """Nested lists of Boolean variables, named `name[i][j]`."""
        return self._create_array(shape, name, BOOL, arguments.BOOLEANS, active)

    @operation("changes")
    def _create(self, *declaration: Any) -> Variable:
        return self._editor.create(self, *declaration)

    @operation("changes")
    def _create_array(self, *declaration: Any) -> list[Any]:
        return self._editor.create_array(self, *declaration)

    @property
    def tasks(self) -> Mapping[str, Task]:
        """The tasks by name, in order of creation."""
        return Tasks(self._problem)

    @operation("changes")
    def task(
        self,
        duration: int | Expr | tuple[int, int] | range,
        earliest: int,
        latest: int,
        name: str | None = None,
        optional: bool = False,
    ) -> Task:
        """A task that starts and ends within `earliest..latest`. An `optional` one may be absent.

        The duration is a number, an integer variable or expression, or `(least, most)`.
        """
        editor = TaskEditor(self, self._problem, self._editor)
        return editor.create(duration, earliest, latest, name, optional)

    @operation("changes")
    def remove_var(self, variable: Variable | Task | str) -> None:
        """Free a variable, or a task, that no other constraint, composite or objective mentions."""
        TaskEditor(self, self._problem, self._editor).remove(self._problem.variable(variable))

    @operation("reads")
    def domain_of(self, variable: Variable, /) -> Any:
        """The same as `variable.domain`."""
        self._problem.check_owned([variable])
        if not self._problem.propagate():
            raise self._problem.inconsistent()
        return self._problem.domain_of(variable)

    # Changes

    @property
    def constraints(self) -> Mapping[str, Constraint]:
        """The constraints by name, in order of adding, relaxed ones included."""
        return MappingProxyType(self._problem.constraints)

    @property
    def groups(self) -> Mapping[str, tuple[Constraint, ...]]:
        """The constraints of each group, by its name. `remove` and `among=` take them."""
        return Groups(self._problem)

    @property
    @operation("reads")
    def consistent(self) -> bool:
        """False where propagation, or anything learned, has shown a contradiction."""
        return self._problem.propagate()

    def add(
        self,
        expr: Expr | bool,
        name: str | None = None,
        priority: float | None = None,
        *,
        because: Iterable[Constraint | str] | None = None,
        group: str | None = None,
    ) -> Constraint:
        """Add a constraint and propagate it. A contradiction is a state, not an error.

        With a `priority`, `relax` may set it aside. With `because`, it is derived from those
        constraints: it goes when any of them goes, and explanations name them in its place.
        A `group` gathers constraints under one name, to be removed or blamed together.
        """
        if priority is not None:
            priority = arguments.checked_priority(priority)
        grounds = None if because is None else arguments.one_or_many(because)
        return self._add(as_constraint(expr), name, priority, grounds, group)

    def _post(self, expr: Expr, name: str | None, group: str | None = None) -> None:
        """`add` for a reader of files. Propagating once, at the end, can cost far less."""
        self._add(as_constraint(expr), name, None, None, group, False)

    @operation("changes")
    def _add(self, *statement: Any) -> Constraint:
        return self._editor.add(*statement)

    def remove(self, *constraints: Keys) -> None:
        """Remove constraints: handles, names or lists of them. Undoes exactly their effects."""
        keys: list[Any] = []
        for given in constraints:
            keys += arguments.one_or_many(given)
        self._remove(keys)

    @operation("changes")
    def _remove(self, keys: list[Any]) -> None:
        self._editor.remove(list(map(self._problem.constraint, keys)))

    def replace(self, constraint: Constraint | str, expr: Expr | bool) -> Constraint:
        """Give a constraint or a cost a new expression, in one change, and return its handle.

        The handle, name, priority and group stay; what was derived from it goes.
        """
        return self._replace(constraint, as_constraint(expr))

    @operation("changes")
    def _replace(self, key: Any, expr: Expr) -> Constraint:
        constraint = self._problem.constraint(key)
        self._editor.replace(constraint, expr)
        return constraint

    @contextmanager
    def assuming(self, *exprs: Expr | bool, isolated: bool = False) -> Iterator[list[Constraint]]:
        """Add constraints for the length of a `with` block, and give their handles.

        An `isolated` block is for a model that many share: other threads wait for its end, and
        the previous solution is then put back as it was.
        """
        added: list[Constraint] = []
        with isolated_turn(self) if isolated else nullcontext():
            try:
                self._add_each([as_constraint(expr) for expr in exprs], added)
                yield added.copy()
            finally:
                constraints = self._problem.constraints
                if standing := [each for each in added if constraints.get(each._name) is each]:
                    self._remove(standing)

    @operation("changes")
    def _add_each(self, exprs: list[Expr], added: list[Constraint]) -> None:
        """The caller holds `added`, so it has the handles even if a watch callback raises."""
        for expr in exprs:
            added.append(self._editor.add(expr))

    @operation("reads")
    def watch(self, callback: Callable[[set[Variable]], object]) -> Callable[[], None]:
        """After each call that changes domains or consistency, pass the variables affected.

        The callback may read the model but not change it. Returns a function that unsubscribes.
        """
        if not callable(callback):
            raise ModelError(f"watch needs a function, but got {quoted(callback)}")
        return self._watchers.subscribe(callback)

    @property
    def objective(self) -> Expr | None:
        """The expression last given to `minimize` or `maximize`."""
        objective = self._problem.objective
        return None if objective is None else written_objective(objective.expr)

    def minimize(self, expr: Expr | float | None) -> None:
        """Make `solve` look for the least value of `expr`; None clears the objective."""
        self._set_objective(None if expr is None else as_objective(expr, "minimize"), False)

    def maximize(self, expr: Expr | float | None) -> None:
        """Make `solve` look for the greatest value of `expr`; None clears the objective."""
        self._set_objective(None if expr is None else as_objective(expr, "maximize"), True)

    @operation("changes")
    def _set_objective(self, expr: Expr | None, maximizes: bool) -> None:
        self._editor.set_objective(expr, maximizes)

    # Solving

    @operation("reads")
    def solve(
        self,
        strategy: Strategy | None = None,
        *,
        time_limit: float | None = None,
        seed: int = 0,
        hint: Mapping[Any, Any] | None = None,
        minimal_change: bool | Iterable[Variable | str] | Mapping[Any, float] = False,
        move_cost: float | Mapping[Any, float] | None = None,
        gap: float = 0.0,
        precision: float = 1e-8,
        on_progress: Callable[[Result], object] | None = None,
        workers: int | None = None,
        executor: Executor | None = None,
    ) -> Result:
        """Find a solution: the best by each level of costs, then by preference, then by closeness.

        The start is `hint` (values by variable or name) laid over the previous solution. Each
        variable that leaves it costs `move_cost`. With `minimal_change`, the fewest do: of all, of
        those listed, or by the weights given. With a `gap`, the search stops once level 0 is proven
        within that share of its optimum. `on_progress` gets a result at each better solution and
        now and then between. `precision` is the width of boxes of reals.

        With `workers`, that many processes share the search, this one included. With an `executor`,
        its workers join this process: all, or that many of them.
        """
        self._limit_time(time_limit)
        if on_progress is not None and not callable(on_progress):
            raise ModelError(f"on_progress needs a function, but got {quoted(on_progress)}")
        start = {} if hint is None else arguments.checked_hint(self._problem, hint)
        arguments.check_search(strategy, precision)
        least_change = arguments.checked_least_change(self._problem, minimal_change)
        move_cost = arguments.checked_move_cost(self._problem, move_cost)
        gap = float(arguments.checked_amount(gap, "a gap"))
        seed, workers = arguments.checked_seed(seed), arguments.checked_workers(workers)
        arguments.check_executor(executor)
        solve = calls.new_solve(self._problem, strategy, seed, precision)
        if solve.reals is None and (executor is not None or workers not in (None, 1)):
            from decorum.parallel.portfolio import solve_together
            from decorum.parallel.shared_solve import Request

            request = Request(solve.strategy, start, least_change, move_cost, gap)
            return solve_together(self._problem, request, seed, on_progress, workers, executor)
        solve.on_progress = on_progress
        return solve.run(start, least_change, move_cost, gap)

    def solutions(
        self,
        strategy: Strategy | None = None,
        *,
        limit: int | None = None,
        time_limit: float | None = None,
        precision: float = 1e-8,
        variables: Iterable[Variable | str] | Variable | str | None = None,
    ) -> Iterator[Result]:
        """Yield every solution once, whatever the objective and the preferences.

        With `variables`, one solution for each combination of values that those can take.
        The time limit counts the solver's own time, and raises `TimeoutError`. Between two
        solutions the model can be read; after a change, the next step raises `ModelError`.
        """
        arguments.check_search(strategy, precision)
        most = arguments.checked_limit(limit)
        seconds = math.inf if time_limit is None else arguments.checked_seconds(time_limit)
        keys = _keys(variables)
        listed = None if keys is None else list(dict.fromkeys(map(self._problem.variable, keys)))
        return self._solutions(most, seconds, strategy, precision, listed)

    def _solutions(self, most: float, seconds: float, *search: Any) -> Iterator[Result]:
        enumerate_ = self._begin_enumerating(*search)
        version = self._problem.version
        while most > 0:
            began = monotonic()
            result = self._next_solution(enumerate_, version, max(seconds, 0))
            seconds -= monotonic() - began
            if result is None:
                return
            most -= 1
            yield result

    @operation("reads")
    def _begin_enumerating(
        self, strategy: Strategy | None, precision: float, listed: list[Variable] | None
    ) -> Enumerator:
        self._problem.check_owned(listed or ())
        return calls.new_enumeration(self._problem, strategy, precision, listed)

    @operation("resumes")
    def _next_solution(self, enumerate_: Enumerator, version: int, seconds: float) -> Result | None:
        if version != self._problem.version or enumerate_.kernel is not self._problem.kernel:
            raise ModelError("the model changed between two solutions; call solutions() again")
        self._limit_time(None if seconds == math.inf else seconds)
        return enumerate_.advance()

    @property
    def weights(self) -> Weights:
        """The contention of each constraint, by name. Weights guide searches, and can be set."""
        return Weights(self._problem)

    @weights.setter
    def weights(self, weights: Mapping[str, float]) -> None:
        Weights(self._problem).update(weights)

    @operation("reads")
    def forget(self, solution: bool = True, nogoods: bool = True, weights: bool = True) -> None:
        """Drop what searches have left behind, for a cold start."""
        if nogoods:
            self._census = None
        self._problem.forget(solution, nogoods, weights)

    @operation("reads")
    def probe(
        self,
        restarts: int = 100,
        cutoff: int = 30,
        *,
        seed: int = 0,
        time_limit: float | None = None,
    ) -> Stats:
        """Add to `weights` by short random searches, each of which stops after `cutoff` failures.

        The previous solution stays as it is. Running out of time only ends the probing early.
        """
        restarts = arguments.whole_number(restarts, "the number of restarts")
        cutoff = arguments.whole_number(cutoff, "the cutoff")
        if restarts < 0 or cutoff < 1:
            raise ModelError(
                f"probing needs restarts >= 0 and cutoff >= 1, not {restarts} and {cutoff}"
            )
        self._limit_time(time_limit)
        return calls.probe(self._problem, restarts, cutoff, arguments.checked_seed(seed))

    def _limit_time(self, time_limit: float | None) -> None:
        """From now until the call ends, work past the limit raises TimeoutError."""
        if time_limit is not None:
            clock = self._problem.kernel.clock
            clock.deadline = monotonic() + arguments.checked_seconds(time_limit)
            clock.next_look = clock.work

    # Questions. None touches the previous solution. Each takes a `time_limit` in seconds, and
    # raises `TimeoutError` if it has no sound answer by then.

    @property
    def auto_relax(self) -> bool:
        """Whether `relax` is applied after every change."""
        return self._editor.auto_relax

    def why(
        self,
        claim: Expr | bool,
        among: Keys | None = None,
        minimal: bool = True,
        *,
        grouped: bool = False,
        time_limit: float | None = None,
    ) -> Explanation | None:
        """Why the claim holds in every solution; None if it does not.

        `among` limits the blame to those constraints, and takes the others as given. With
        `grouped`, whole groups are blamed. If time runs out while the reason is being shrunk, the
        best so far comes back with `minimal` false.
        """
        expr = as_constraint(claim)
        if expr.op in TOP_LEVEL_ONLY:
            raise ModelError(f"{quoted(expr)} is not a claim that could be true or false")
        return self._explain(expr, _keys(among), minimal, grouped, time_limit)

    @operation("reads")
    def why_not(
        self,
        wish: Expr | bool | Constraint | str,
        time_limit: float | None = None,
        move_cost: float | Mapping[Any, float] | None = None,
    ) -> TradeOff:
        """What a wish would take: why it is impossible, or else the best solution that grants it.

        The wish may be a soft or relaxed constraint, by handle or name. Its price is counted from
        the previous solution; if there is none, or that no longer fits, from the best one.
        """
        from decorum.queries.why_not import checked_wish, why_not

        self._limit_time(time_limit)
        move_cost = arguments.checked_move_cost(self._problem, move_cost)
        return why_not(self._problem, checked_wish(self._problem, wish), move_cost)

    def conflict(
        self,
        among: Keys | None = None,
        minimal: bool = True,
        *,
        grouped: bool = False,
        time_limit: float | None = None,
    ) -> Explanation | None:
        """Why there is no solution; None if there is one.

        Where the required constraints clash alone, it names only them. With `minimal=False` on a
        model that is not `consistent`, it gives the recorded reason and does not shrink it.
        """
        return self._explain(None, _keys(among), minimal, grouped, time_limit)

    @operation("reads")
    def _explain(
        self,
        claim: Expr | None,
        among: list[Any] | None,
        minimal: bool,
        grouped: bool,
        time_limit: float | None,
    ) -> Explanation | None:
        self._limit_time(time_limit)
        if claim is None:
            return self._blaming(None, among, grouped).conflict(bool(minimal))
        self._problem.check_owned(variables_of(claim))
        return self._blaming(claim, among, grouped).why(bool(minimal))

    def _blaming(
        self, claim: Expr | None, among: list[Any] | None, grouped: bool = False
    ) -> Blaming:
        from decorum.queries.mus import Blaming

        handles = None if among is None else map(self._problem.constraint, among)
        return Blaming(self._problem, claim, handles, bool(grouped))

    @operation("reads")
    def conflicts(
        self, limit: int | None = None, *, time_limit: float | None = None
    ) -> list[Explanation]:
        """Every minimal conflict, or the first `limit` that are found."""
        self._limit_time(time_limit)
        return self._blaming(None, None).conflicts(arguments.checked_limit(limit))

    def repairs(
        self,
        limit: int | None = None,
        *,
        among: Keys | None = None,
        time_limit: float | None = None,
    ) -> list[set[Constraint]]:
        """Every minimal set of prioritised constraints whose removal gives a solution, best first.

        With `among`, those are the constraints that may go; a required one ranks above all others.
        """
        return self._repairs(arguments.checked_limit(limit), _keys(among), time_limit)

    @operation("reads")
    def _repairs(
        self, most: float, among: list[Any] | None, time_limit: float | None
    ) -> list[set[Constraint]]:
        from decorum.queries.mcs import Relaxing

        self._limit_time(time_limit)
        candidates = (
            self._problem.prioritised if among is None else {*map(self._problem.constraint, among)}
        )
        return Relaxing(self._problem, list(candidates)).repairs(most)

    def relax(
        self, among: Keys | None = None, optimal: bool = True, *, time_limit: float | None = None
    ) -> set[Constraint]:
        """Set aside the best set of prioritised constraints, and return it. Decides afresh.

        The best set gives up the fewest of the highest priority, then of the next; a tie keeps
        the newer constraints. Raises `Inconsistent` if the required constraints clash. With
        `among`, only those are decided, and a required one still stays. Unless it must be
        `optimal`, running out of time sets aside the best set found.
        """
        return self._relax(_keys(among), bool(optimal), time_limit)

    @operation("changes")
    def _relax(
        self, keys: list[Any] | None, optimal: bool, time_limit: float | None
    ) -> set[Constraint]:
        self._limit_time(time_limit)
        among = None if keys is None else list(map(self._problem.constraint, keys))
        return self._editor.relax(among, optimal)

    def valid_values(
        self,
        variables: Iterable[Variable | str] | Variable | str | None = None,
        *,
        time_limit: float | None = None,
    ) -> Mapping[str, Any]:
        """By name, the `Domain` of the values that occur in a solution; for a real, an enclosure.

        Raises `Inconsistent` if there is no solution. Later calls reuse the work of earlier ones.
        """
        return self._find_valid_values(_keys(variables), time_limit)

    @operation("reads")
    def _find_valid_values(
        self, keys: list[Any] | None, time_limit: float | None
    ) -> Mapping[str, Any]:
        self._limit_time(time_limit)
        problem = self._problem
        variables = None if keys is None else list(dict.fromkeys(map(problem.variable, keys)))
        kept = self._valid_values.get(keys is None)
        if kept is None or not kept.is_for(variables):
            from decorum.queries.valid_values.valid_values import ValidValues

            kept = ValidValues(
                problem, list(problem.variables.values()) if variables is None else variables
            )
            self._valid_values[keys is None] = kept
        domains = kept.update(self._take_census)
        if domains is None:
            raise problem.inconsistent()
        return domains

    @operation("reads")
    def bounds(self, expr: Expr | float, time_limit: float | None = None) -> tuple[Any, Any]:
        """The least and the greatest value of `expr` over the solutions, whatever they cost.

        Raises `Inconsistent` if there is no solution.
        """
        from decorum.queries.bounds import bounds_of

        self._limit_time(time_limit)
        measured = operand(expr)
        self._problem.check_owned(variables_of(measured))
        return bounds_of(self._problem, measured, self._take_census)

    @operation("reads")
    def count(self, time_limit: float | None = None) -> int:
        """The exact number of solutions of a finite model. Later calls reuse the work."""
        from decorum.queries.counting.calls import count

        self._limit_time(time_limit)
        return count(self._problem, self._take_census())

    @operation("reads")
    def sample(self, n: int, seed: int = 0, *, time_limit: float | None = None) -> list[Result]:
        """`n` solutions of a finite model, drawn uniformly and independently, so some may repeat.

        Raises `Inconsistent` if there is no solution.
        """
        from decorum.queries.counting.calls import sample

        size = arguments.whole_number(n, "the number of samples")
        if size < 0:
            raise ModelError(f"the number of samples cannot be negative, but is {size}")
        self._limit_time(time_limit)
        return sample(self._problem, self._take_census(), size, arguments.checked_seed(seed))

    def _take_census(self) -> Census:
        from decorum.queries.counting.census import Census

        if self._census is None or not self._census.mirror.is_of(self._problem):
            self._census = Census(self._problem)
        return self._census

    def redundant(
        self, among: Keys | None = None, *, time_limit: float | None = None
    ) -> list[Constraint]:
        """The constraints that the others imply, each taken by itself; of all, or of `among`.

        Two copies of a rule are both listed, so remove one at a time.
        """
        return self._redundant(_keys(among), time_limit)

    @operation("reads")
    def _redundant(self, keys: list[Any] | None, time_limit: float | None) -> list[Constraint]:
        from decorum.queries.redundancy import redundant

        self._limit_time(time_limit)
        problem = self._problem
        among = problem.constraints.values() if keys is None else map(problem.constraint, keys)
        return redundant(problem, sorted(set(among), key=hash))

    # Copies

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON for `load`, compressed if the name ends in .gz, .xz or the like.

        The file is replaced in one step. What cannot be saved, such as a predicate's function,
        raises `ModelError` and leaves the file alone.
        """
        from decorum.formats.saved import save

        save(self._describe(), path)

    def copy(self) -> Self:
        """An independent model, with variables and handles of its own under the same names."""
        twin = type(self).__new__(type(self))
        description, attributes = self.__getstate__()
        twin.__setstate__((description.duplicate(), attributes))
        twin._build()
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> tuple[Description, dict[str, Any]]:
        """The description, and the attributes that a subclass or the user has added."""
        ours = vars(Model())
        return self._describe(), {key: v for key, v in vars(self).items() if key not in ours}

    def __setstate__(self, state: tuple[Description, dict[str, Any]]) -> None:
        description, attributes = state
        Model.__init__(self, auto_relax=description.auto_relax)
        vars(self).update(attributes)
        description.fill(self._problem, self)
        # The first call builds the kernel: a predicate may belong to an object not yet unpickled.
        self._is_damaged = True

    @operation("reads")
    def _build(self) -> None:
        """Any operation builds the kernel if it is due."""

    def _describe(self) -> Description:
        from decorum.problem.description import Description

        with self._lock:
            return Description.of(self._problem, self.auto_relax)

    def __repr__(self) -> str:
        return f"<Model: {len(self.variables)} variables, {len(self.constraints)} constraints>"

    def _repr_html_(self) -> str:
        from decorum.notebook.displays import model_html

        return model_html(self)


def _keys(given: Any) -> list[Any] | None:
    return None if given is None else arguments.one_or_many(given)
