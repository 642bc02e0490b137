"""Sends a model to a worker, which unpacks it once and keeps it."""

from __future__ import annotations

import hashlib
import io
import pickle
import threading
import zlib
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeVar

from decorum.errors import ModelError

T = TypeVar("T")

# Dask brings cloudpickle, which can also send lambdas and local classes.
Pickler = import_module("cloudpickle").Pickler if find_spec("cloudpickle") else pickle.Pickler
_warm = threading.local()  # in a worker: the last parcel that it was sent


def dumps(thing: Any, pickler: Any = Pickler) -> bytes:
    stream = io.BytesIO()
    pickler(stream, pickle.HIGHEST_PROTOCOL).dump(thing)
    return stream.getvalue()


def pack(content: Any, encode: Callable[[Any], bytes] = dumps) -> bytes:
    """A model, or what goes with one."""
    try:
        return zlib.compress(encode(content), 1)
    except Exception as error:
        raise ModelError(
            f"the model cannot be pickled for the workers ({error}); define its functions "
            "and classes at the top level of a module, or install cloudpickle"
        ) from error


def unpack(parcel: bytes, decode: Callable[[bytes], Any] = pickle.loads) -> Any:
    return decode(zlib.decompress(parcel))


def kept_warm(parcel: bytes, prepare: Callable[[Any], T]) -> T:
    """What `prepare` makes of the content. The same parcel again finds that as it was left."""
    digest = hashlib.sha256(parcel).digest()
    if getattr(_warm, "digest", None) != digest:
        _warm.prepared, _warm.digest = prepare(unpack(parcel)), digest
    prepared: T = _warm.prepared
    return prepared


def discard_warm() -> None:
    vars(_warm).clear()
