"""What goes to a worker and back. The model travels as a pickle, and its parts as numbers."""

from __future__ import annotations

import io
import pickle
import traceback
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any

from decorum.errors import DecorumError
from decorum.expressions import ENUM, Variable
from decorum.model.model import Model
from decorum.model.what_if.outcome import Outcome, amended, failure
from decorum.model.what_if.scenario import Scenario
from decorum.model.what_if.trial import Options, try_each
from decorum.parallel import parcels
from decorum.parallel.parcels import dumps, kept_warm, pack, unpack
from decorum.problem.snapshot import Snapshot


class Codec:
    """Pickles for a twin of the model, so that each side gets its own variables and handles."""

    def __init__(self, model: Model) -> None:
        variables = model.variables.values()
        symbols = (value for x in variables if x.sort is ENUM for value in x.declared.symbols)
        # With the model, since a function may refer to it, and a copy would adopt the variables.
        parts = [model, *variables, *model.constraints.values(), *symbols]
        numbers = {id(part): number for number, part in enumerate(parts)}

        class Pickler(parcels.Pickler):  # type: ignore[misc,valid-type]
            def persistent_id(self, thing: Any) -> int | None:
                return numbers.get(id(thing))

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, number: int) -> Any:
                return parts[number]

        self._pickler, self._unpickler = Pickler, Unpickler

    def dumps(self, thing: Any) -> bytes:
        return dumps(thing, self._pickler)

    def loads(self, data: bytes) -> Any:
        return self._unpickler(io.BytesIO(data)).load()


class Sender:
    """The model as it is now. What comes back is read without touching it again."""

    def __init__(self, model: Model, options: Options) -> None:
        with model._lock:
            self.model, self.codec = pack(model), Codec(model)
            self.options = pack(options, self.codec.dumps)
            self._start = model._problem.solution or Snapshot(model._problem.variables)

    def outcomes(self, replies: list[bytes]) -> Iterator[Outcome]:
        """Those of one batch, whose solutions each come as the changes to the one before."""
        snapshot = self._start
        for outcome, values in map(self.codec.loads, replies):
            if values is not None:
                snapshot = snapshot.updated({x.slot: (x, value) for x, value in values})
                outcome = amended(outcome, _snapshot=snapshot)
            yield outcome


def answer_batch(model: bytes, options: bytes, batch: list[bytes], attempt: int) -> list[bytes]:
    """Runs in a worker. `attempt` keeps an executor from answering a retry out of its cache."""
    try:
        twin, codec = kept_warm(model, lambda twin: (twin, Codec(twin)))
    except Exception as error:
        return [dumps((failure(_portable(error)), None))] * len(batch)
    replies: list[bytes | None] = []
    scenarios: list[Scenario] = []
    for parcel in batch:
        try:
            scenarios.append(codec.loads(parcel))
            replies.append(None)
        except Exception as error:
            replies.append(codec.dumps((failure(_portable(error)), None)))
    with closing(_replies(twin, codec, scenarios, unpack(options, codec.loads))) as answers:
        return [reply or next(answers) for reply in replies]


def _replies(
    model: Model, codec: Codec, scenarios: list[Scenario], options: Options
) -> Generator[bytes, None, None]:
    stale: dict[Variable, None] = {}  # where the last solution sent may differ from the next start
    with closing(try_each(model, scenarios, options)) as trials:
        for outcome, moved in trials:
            stale.update(dict.fromkeys(moved))
            values = [(x, outcome[x]) for x in stale] if outcome else None
            error = None if outcome.error is None else _portable(outcome.error)
            try:
                reply = codec.dumps((amended(outcome, _snapshot=None, error=error), values))
                stale = dict.fromkeys(moved) if outcome else stale
            except Exception as fault:  # working out a conflict's steps runs the user's code
                reply = codec.dumps((failure(_portable(fault)), None))
            yield reply


def _portable(error: Exception) -> Exception:
    """The exception, or a stand-in if it does not survive pickling. Its traceback is a note."""
    note = "In a worker:\n" + "".join(traceback.format_tb(error.__traceback__))
    try:
        twin: Exception = pickle.loads(dumps(error))
    except Exception:
        twin = DecorumError(f"{type(error).__name__}: {error}")
    twin.add_note(note)
    return twin
