"""What goes to a worker and back. The model travels as a pickle, and its parts as numbers."""

from __future__ import annotations

import hashlib
import io
import pickle
import threading
import traceback
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from decorum.errors import DecorumError, ModelError
from decorum.expressions import ENUM, Variable
from decorum.model.model import Model
from decorum.model.what_if.outcome import Outcome, amended, failure
from decorum.model.what_if.scenario import Scenario
from decorum.model.what_if.trial import Options, try_each
from decorum.problem.snapshot import Snapshot

# Dask brings cloudpickle, which can also send lambdas and local classes.
_Pickler = import_module("cloudpickle").Pickler if find_spec("cloudpickle") else pickle.Pickler
_warm = threading.local()  # in a worker: the last model that it was sent


def _dumps(thing: Any, pickler: Any = _Pickler) -> bytes:
    stream = io.BytesIO()
    pickler(stream, pickle.HIGHEST_PROTOCOL).dump(thing)
    return stream.getvalue()


class Codec:
    """Pickles for a twin of the model, so that each side gets its own variables and handles."""

    def __init__(self, model: Model) -> None:
        variables = model.variables.values()
        symbols = (value for x in variables if x.sort is ENUM for value in x.declared.symbols)
        # With the model, since a function may refer to it, and a copy would adopt the variables.
        parts = [model, *variables, *model.constraints.values(), *symbols]
        numbers = {id(part): number for number, part in enumerate(parts)}

        class Pickler(_Pickler):  # type: ignore[misc,valid-type]
            def persistent_id(self, thing: Any) -> int | None:
                return numbers.get(id(thing))

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, number: int) -> Any:
                return parts[number]

        self._pickler, self._unpickler = Pickler, Unpickler

    def dumps(self, thing: Any) -> bytes:
        return _dumps(thing, self._pickler)

    def loads(self, data: bytes) -> Any:
        return self._unpickler(io.BytesIO(data)).load()


class Sender:
    """The model as it is now. What comes back is read without touching it again."""

    def __init__(self, model: Model, options: Options) -> None:
        with model._lock:
            try:
                self.model = zlib.compress(_dumps(model), 1)
                self.options = _dumps(options)
            except Exception as error:
                raise ModelError(
                    f"the model cannot be pickled for the workers ({error}); define its functions "
                    "and classes at the top level of a module, or install cloudpickle"
                ) from error
            self.codec = Codec(model)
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
        twin, codec = _warm_twin(model)
    except Exception as error:
        return [_dumps((failure(_portable(error)), None))] * len(batch)
    replies: list[bytes | None] = []
    scenarios: list[Scenario] = []
    for parcel in batch:
        try:
            scenarios.append(codec.loads(parcel))
            replies.append(None)
        except Exception as error:
            replies.append(codec.dumps((failure(_portable(error)), None)))
    with closing(_replies(twin, codec, scenarios, pickle.loads(options))) as answers:
        return [reply or next(answers) for reply in replies]


def _warm_twin(model: bytes) -> tuple[Model, Codec]:
    digest = hashlib.sha256(model).digest()
    if getattr(_warm, "digest", None) != digest:
        twin = pickle.loads(zlib.decompress(model))
        _warm.twin, _warm.codec, _warm.digest = twin, Codec(twin), digest
    return _warm.twin, _warm.codec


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
        twin: Exception = pickle.loads(_dumps(error))
    except Exception:
        twin = DecorumError(f"{type(error).__name__}: {error}")
    twin.add_note(note)
    return twin
