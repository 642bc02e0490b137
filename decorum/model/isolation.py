"""One turn at a shared model, which leaves no solution behind for the next."""

from collections.abc import Iterator
from contextlib import contextmanager

from decorum.model.access import Guarded, operation
from decorum.problem.snapshot import Snapshot, same_value


@contextmanager
def isolated_turn(model: Guarded) -> Iterator[None]:
    with model._lock:
        solution = _begin(model)
        try:
            yield
        finally:
            _return_to(model, solution)


@operation("reads")
def _begin(model: Guarded) -> Snapshot | None:
    problem = model._problem
    if problem.solution is None:  # searches then start at whatever the last question left
        problem.forget(True, False, False)
    return problem.solution


@operation("reads")
def _return_to(model: Guarded, solution: Snapshot | None) -> None:
    problem = model._problem
    if solution is None:
        problem.forget(True, False, False)
    elif (latest := problem.solution) is not solution:
        before = dict(iter(solution))
        problem.solution = solution.updated({x.slot: None for x in before if x.owner is None})
        after = dict(iter(latest or ()))
        for x in problem.variables.values():
            if x not in before or x not in after or not same_value(before[x], after[x]):
                problem.restore_start(x)
