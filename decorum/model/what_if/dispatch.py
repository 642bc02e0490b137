"""Spreads scenarios over an executor, and makes up for the workers that die."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from queue import SimpleQueue

from decorum.errors import ModelError
from decorum.model.what_if.outcome import Outcome, failure
from decorum.model.what_if.parcels import Sender, answer_batch
from decorum.model.what_if.scenario import Scenario

_BATCHES = 32
_MOST_STRIKES = 2  # losses that a scenario is blamed for, before the last becomes its error

Batch = list[int]


class Dispatch:
    """A lost batch is sent again one scenario at a time, so that a fatal one takes no other."""

    def __init__(self, sender: Sender, report: Callable[[int, Outcome], None]) -> None:
        self._sender = sender
        self._report = report
        self._parcels: dict[int, bytes] = {}
        self._strikes: Counter[int] = Counter()
        self._attempt = 0
        self._has_answer = False

    def run(
        self, executor: Executor, scenarios: Mapping[int, Scenario], batch_size: int | None
    ) -> None:
        for number, scenario in scenarios.items():
            try:
                self._parcels[number] = self._sender.codec.dumps(scenario)
            except Exception as error:
                self._report(number, failure(error))
        numbers = list(self._parcels)
        size = batch_size or len(numbers) // _BATCHES + 1
        batches = [numbers[at : at + size] for at in range(0, len(numbers), size)]
        breaks = 0
        with ExitStack() as own_pools:
            while lost := self._send(executor, batches):
                blamed = len(lost)
                is_broken = any(isinstance(error, BrokenExecutor) for _, error in lost)
                if is_broken and isinstance(executor, ProcessPoolExecutor):
                    # Such a pool loses every batch with one worker. If its replacement breaks too,
                    # a single worker goes on, and then the first batch lost is the one to blame.
                    breaks += 1
                    if breaks == 1 and not self._has_answer:
                        _require_a_start(executor)
                    blamed = int(breaks > 2)
                    own_pools.close()
                    executor = _pool_like(executor, is_single=breaks > 1)
                    own_pools.callback(executor.shutdown, wait=False, cancel_futures=True)
                batches = [part for loss in lost[:blamed] for part in self._split(*loss)]
                batches += [batch for batch, _ in lost[blamed:]]

    def _send(self, executor: Executor, batches: list[Batch]) -> list[tuple[Batch, Exception]]:
        """Report what comes back, and return the batches that did not, in order."""
        self._attempt += 1
        sender = self._sender
        pending: dict[Future[list[bytes]], Batch] = {}
        finished: SimpleQueue[Future[list[bytes]]] = SimpleQueue()
        lost = []
        try:
            for batch in batches:
                parcels = [self._parcels[number] for number in batch]
                try:
                    future = executor.submit(
                        answer_batch, sender.model, sender.options, parcels, self._attempt
                    )
                except Exception as error:
                    if self._attempt == 1 and not pending and not isinstance(error, BrokenExecutor):
                        raise  # the executor is of no use, and nothing is lost yet
                    lost.append((batch, error))
                else:
                    pending[future] = batch
                    future.add_done_callback(finished.put)
            while pending:
                batch = pending.pop(future := finished.get())
                try:
                    outcomes = list(sender.outcomes(future.result()))
                except Exception as error:
                    lost.append((batch, error))
                else:
                    self._has_answer = True
                    for number, outcome in zip(batch, outcomes, strict=True):
                        self._report(number, outcome)
        finally:
            for future in pending:
                future.cancel()
        return sorted(lost, key=lambda loss: loss[0])

    def _split(self, batch: Batch, error: Exception) -> Iterator[Batch]:
        self._strikes.update(batch)
        for number in batch:
            if self._strikes[number] < _MOST_STRIKES:
                yield [number]
            else:
                self._report(number, failure(error))


def _require_a_start(pool: ProcessPoolExecutor) -> None:
    """Raise if a fresh worker dies on the simplest task, since no scenario is then to blame."""
    with _pool_like(pool, is_single=True) as trial:
        if isinstance(trial.submit(int).exception(), BrokenExecutor):
            raise ModelError(
                "the pool's workers die as they start. A script must keep its work under "
                '`if __name__ == "__main__":`, because each worker may import it again; '
                "otherwise, check the pool's initializer"
            )


def _pool_like(pool: ProcessPoolExecutor, is_single: bool) -> ProcessPoolExecutor:
    """A pool does not publish its settings, so any that is missing takes its default."""
    names = ["mp_context", "initializer", "initargs", "max_workers"]
    settings = {name: getattr(pool, f"_{name}") for name in names if hasattr(pool, f"_{name}")}
    return ProcessPoolExecutor(**{**settings, "max_workers": 1} if is_single else settings)
