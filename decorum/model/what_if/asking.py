"""`what_if` itself: checks what it is given, and picks the way to answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Any

import decorum.model.arguments as arguments
from decorum.errors import ModelError
from decorum.expressions import Variable, quoted
from decorum.model.model import Model
from decorum.model.what_if.outcome import Outcome, failure
from decorum.model.what_if.scenario import scenario_of
from decorum.search import Strategy

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SECONDS_BETWEEN_DRAWS = 0.1


def what_if(
    model: Model,
    scenarios: Iterable[Any] | Mapping[Any, Any],
    executor: Executor | None = None,
    *,
    progress: bool | Callable[[int, int], object] = False,
    explain: bool = True,
    minimal_conflict: bool = True,
    batch_size: int | None = None,
    strategy: Strategy | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    minimal_change: bool | Iterable[Variable | str] | Mapping[Any, float] = False,
    move_cost: float | Mapping[Any, float] | None = None,
    gap: float = 0.0,
    precision: float = 1e-8,
) -> Any:
    """A list with the `Outcome` of each scenario; for a mapping of scenarios, a dict.

    A scenario is an expression, a mapping from variable or name to value, `without(constraint)`,
    or a list of those. The model is left as it was. An `executor` gets batches of scenarios.
    `progress` draws a bar, or is called with the numbers done and in all. `explain=False` skips
    the conflicts, and `minimal_conflict=False` their shrinking. The other options are those of
    `Model.solve`, and hold for each scenario.
    """
    from decorum.model.what_if.trial import Options, try_each

    _check(model, scenarios, executor, batch_size)
    arguments.check_search(strategy, precision)
    seconds = None if time_limit is None else arguments.checked_seconds(time_limit)
    seed = arguments.checked_seed(seed)
    least_change = arguments.checked_least_change(model._problem, minimal_change)
    move_cost = arguments.checked_move_cost(model._problem, move_cost)
    gap = float(arguments.checked_amount(gap, "a gap"))
    options = Options(
        strategy, seconds, seed, least_change, move_cost, gap, precision, explain, minimal_conflict
    )
    given = list(scenarios.values() if isinstance(scenarios, Mapping) else scenarios)
    outcomes: dict[int, Outcome] = {}
    with _progress_bar(progress, len(given)) as show:

        def report(number: int, outcome: Outcome) -> None:
            outcomes[number] = outcome
            show(len(outcomes), len(given))
            if model._problem.version != version:
                raise ModelError("the model was changed in the middle of what_if")

        with model._lock:
            version = model._problem.version
            valid = {}
            for number, scenario in enumerate(given):
                try:
                    valid[number] = scenario_of(model, scenario)
                except Exception as error:
                    report(number, failure(error))
            if executor is None:
                with closing(try_each(model, valid.values(), options)) as trials:
                    for number, (outcome, _) in zip(valid, trials, strict=True):
                        report(number, outcome)
            else:
                from decorum.model.what_if.dispatch import Dispatch
                from decorum.model.what_if.parcels import Sender

                Dispatch(Sender(model, options), report).run(executor, valid, batch_size)
    ordered = [outcomes[number] for number in range(len(given))]
    return dict(zip(scenarios, ordered, strict=True)) if isinstance(scenarios, Mapping) else ordered


def _check(model: Any, scenarios: Any, executor: Any, batch_size: Any) -> None:
    if not isinstance(model, Model):
        raise ModelError(f"what_if needs a model first, but got {quoted(model)}")
    if not isinstance(scenarios, Iterable) or isinstance(scenarios, str | bytes):
        raise ModelError(f"what_if needs a list of scenarios, but got {quoted(scenarios)}")
    arguments.check_executor(executor)
    if batch_size is not None and arguments.whole_number(batch_size, "a batch size") < 1:
        raise ModelError(f"a batch size is at least 1, not {batch_size}")


@contextmanager
def _progress_bar(wanted: Any, total: int) -> Iterator[Callable[[int, int], object]]:
    if callable(wanted) or not wanted:
        yield wanted or (lambda done, total: None)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # It is drawn from this thread, since a pool may fork while another thread holds a lock.
    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task("Scenarios", total=total)
    drawn = monotonic()

    def show(done: int, total: int) -> None:
        nonlocal drawn
        if done == total or monotonic() - drawn > _SECONDS_BETWEEN_DRAWS:
            bar.update(task, completed=done, refresh=True)
            drawn = monotonic()

    with bar:
        yield show
