"""`load`: find a file's format and hand it to that format's reader."""

from __future__ import annotations

import gc
import os
import re
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from decorum.errors import FormatError
from decorum.formats.source import COMPRESSED_SUFFIXES, Source, read_source

if TYPE_CHECKING:
    from decorum.model import Model


class _Format(NamedTuple):
    reader: str
    suffixes: tuple[str, ...]
    signature: str
    """A regular expression that the text of such a file holds. Tried in the order of `FORMATS`."""


FORMATS = {
    "json": _Format("saved", (".json",), r"\A\s*+\{"),
    "xcsp3": _Format("xcsp3", (".xml", ".xcsp3", ".xcsp"), r"\A\s*+<"),
    "dimacs": _Format("dimacs", (".cnf", ".dimacs"), r"(?m)^[ \t]*+p[ \t]++cnf\b"),
    "uvl": _Format("uvl", (".uvl",), r"(?m)^(?:features|namespace|imports|include)\b"),
    "minibex": _Format("minibex", (".bch", ".mbx"), r"(?im)^[ \t]*+variables\b"),
}


def load(path: str | os.PathLike[str], format: str | None = None) -> Model:
    """Read a model from a file, which may be compressed with gzip, xz, lzma or bzip2.

    `format` is "json" (what `Model.save` writes), "xcsp3", "dimacs", "uvl" or "minibex"; by
    default the extension decides, or else the content. A file that cannot be read raises
    `FormatError`, naming the place and the cause.
    """
    if format is not None and format not in FORMATS:
        raise FormatError(f"{os.fspath(path)}: unknown format {format!r}; use {_choices()}")
    # Reading makes many objects and no garbage, so the collector would only slow it down.
    collecting = gc.isenabled()
    if collecting:  # else another thread may be about to enable it again
        gc.disable()
    try:
        return _read(read_source(path), format)
    except MemoryError:
        pass  # Leaving the handler frees the half-built model.
    finally:
        if collecting:
            gc.enable()
    raise FormatError(f"{os.fspath(path)}: the model does not fit in memory")


def _read(source: Source, format: str | None) -> Model:
    reader = import_module(f"decorum.formats.{FORMATS[format or _detect(source)].reader}")
    model: Model = reader.read(source)
    return model


def format_by_suffix(path: str) -> str | None:
    """The format that a file's extension stands for, if any."""
    stem, suffix = os.path.splitext(path.lower())
    if suffix in COMPRESSED_SUFFIXES:
        suffix = os.path.splitext(stem)[1]
    return next((name for name, format in FORMATS.items() if suffix in format.suffixes), None)


def _detect(source: Source) -> str:
    if by_suffix := format_by_suffix(source.path):
        return by_suffix
    for name, format in FORMATS.items():
        if re.search(format.signature, source.text):
            return name
    raise source.error(f"neither its extension nor its content shows a format: {_choices()}")


def _choices() -> str:
    *others, last = FORMATS
    return f"{', '.join(others)} or {last}"
