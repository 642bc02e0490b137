"""Writes a file so that a reader, or a crash, meets either the old content or the new."""

import errno
import os
import stat
from contextlib import suppress
from importlib import import_module

_COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".lzma": "lzma", ".bz2": "bz2"}


def write_file(path: str, content: bytes) -> None:
    """Compress as the name says, and replace the file. An `OSError` names `path`."""
    try:
        _replace(path, _compressed(content, os.path.splitext(path)[1].lower()))
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), path) from None


def _compressed(content: bytes, suffix: str) -> bytes:
    if suffix not in _COMPRESSORS:
        return content
    module = import_module(_COMPRESSORS[suffix])
    options = {}
    if suffix == ".gz":
        options["mtime"] = 0  # so that equal models give equal files
    elif suffix == ".lzma":
        options["format"] = module.FORMAT_ALONE
    return bytes(module.compress(content, **options))


def _replace(path: str, content: bytes) -> None:
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):  # a pipe or a device must stay what it is
        with open(path, "wb") as stream:
            stream.write(content)
        return
    if mode is not None and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".decorum-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.remove(temporary)
        raise
