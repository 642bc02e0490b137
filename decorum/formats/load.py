"""`load` and `loads`: find a file's format and hand it to that format's reader."""

from __future__ import annotations

import gc
import os
import re
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from decorum.errors import ModelError
from decorum.expressions import quoted
from decorum.formats.source import COMPRESSED_SUFFIXES, TEXT, Source, read_source, source_of

if TYPE_CHECKING:
    from decorum.model import Model


class _Format(NamedTuple):
    reader: str
    suffixes: tuple[str, ...]
    signature: str
    """A regular expression that the text of such a file holds. Tried in the order of `FORMATS`."""
    function: str = "read"
    has_comments: bool = False
    """Whether the reader itself decides where a byte that is not text may stand."""


_XML_PROLOGUE = r"(?s)\A(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*+"
_LINE_START = r"(?m)^[ \t]*+"

FORMATS = {
    "json": _Format("saved", (".json",), r"\A\s*+\{"),
    "featureide": _Format("featureide", (".xml",), _XML_PROLOGUE + r"<(?:f|extendedF)eatureModel"),
    "sxfm": _Format("sxfm", (".xml", ".sxfm", ".splx"), _XML_PROLOGUE + "<feature_model"),
    "xcsp3": _Format("xcsp3", (".xml", ".xcsp3", ".xcsp"), r"\A\s*+<"),
    "dimacs": _Format("dimacs", (".cnf", ".dimacs"), _LINE_START + r"p[ \t]++cnf\b", "read", True),
    "wcnf": _Format(
        "dimacs",
        (".wcnf",),
        _LINE_START + r"(?:p[ \t]++wcnf\b|h(?:[ \t]++-?[0-9]++)++[ \t]*+$)",
        "read_weighted",
        True,
    ),
    "gcnf": _Format("dimacs", (".gcnf",), _LINE_START + r"p[ \t]++gcnf\b", "read", True),
    "flatzinc": _Format(
        "flatzinc", (".fzn",), r"(?m)(?:^|;)[ \t]*+solve\s++(?:::|satisfy|m..imize)", "read", True
    ),
    "uvl": _Format(
        "uvl",
        (".uvl",),
        r"(?m)^(?:(?:features|namespace|imports|include)\b|[ \t]++features\s*?$)",
        "read",
        True,
    ),
    "minibex": _Format("minibex", (".bch", ".mbx"), r"(?im)^[ \t]*+variables\b", "read", True),
}


def load(path: str | os.PathLike[str], format: str | None = None) -> Model:
    """Read a model from a file, which may be compressed with gzip, xz, lzma or bzip2.

    `format` is "json" (what `Model.save` writes), "xcsp3", "uvl", "featureide", "sxfm", "dimacs",
    "wcnf", "gcnf", "flatzinc" or "minibex"; by default the extension decides, or else the content.
    A file that cannot be read raises `FormatError`, naming the place and the cause.
    """
    return _load(os.fsdecode(path), partial(read_source, path), format)


def loads(content: str | bytes, format: str | None = None) -> Model:
    """Read a model from a text, or from bytes as a file would hold them. See `load`.

    It opens no file, so a UVL model that imports another is refused.
    """
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise ModelError(f"loads needs a text or bytes, not {quoted(content)}; load takes a path")
    given = content if isinstance(content, str) else bytes(content)
    return _load(TEXT, partial(source_of, given), format)


def _load(place: str, fetch: Callable[[], Source], format: str | None) -> Model:
    if format is not None and format not in FORMATS:
        raise Source(place, "").error(f"unknown format {format!r}; use {_choices()}")
    # Reading makes many objects and no garbage, so the collector would only slow it down.
    collecting = gc.isenabled()
    if collecting:  # else another thread may be about to enable it again
        gc.disable()
    try:
        return _read(fetch(), format)
    except MemoryError:
        pass  # Leaving the handler frees the half-built model.
    finally:
        if collecting:
            gc.enable()
    raise Source(place, "").error("the model does not fit in memory")


def _read(source: Source, name: str | None) -> Model:
    format = FORMATS[name or _detect(source)]
    if not format.has_comments:
        source.require_text()
    reader = import_module(f"decorum.formats.{format.reader}")
    model: Model = getattr(reader, format.function)(source)
    if format.reader != "saved":  # which keeps whatever state it was in
        try:
            _ = model.consistent  # the readers leave all propagation until now
        except ModelError as error:
            raise source.error(str(error)) from None
    return model


def format_by_suffix(path: str) -> str | None:
    """The format that a file's extension stands for, if any; of several, the most general."""
    return next(reversed(_formats_by_suffix(path)), None)


def _formats_by_suffix(path: str) -> list[str]:
    stem, suffix = os.path.splitext(path.lower())
    if suffix in COMPRESSED_SUFFIXES:
        suffix = os.path.splitext(stem)[1]
    return [name for name, format in FORMATS.items() if suffix in format.suffixes]


def _detect(source: Source) -> str:
    by_suffix = _formats_by_suffix(source.path)
    for name in by_suffix[:-1] if by_suffix else FORMATS:
        if re.search(FORMATS[name].signature, source.text):
            return name
    if by_suffix:
        return by_suffix[-1]
    source.require_text()
    cause = "neither its extension nor its content shows a" if source.is_file else "is in no known"
    raise source.error(f"{cause} format: {_choices()}")


def _choices() -> str:
    *others, last = FORMATS
    return f"{', '.join(others)} or {last}"
