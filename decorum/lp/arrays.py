"""NumPy, for the relaxation, which leaves no thread behind."""

import ctypes
import sys
import threading
from contextlib import suppress

_was_loaded = "numpy" in sys.modules

import numpy as np  # noqa: E402

__all__ = ["np"]


def _end_idle_threads() -> None:
    """OpenBLAS starts its own as it loads. This is what it does itself before a fork.

    It starts them again when they are needed. Setting their number instead would slow down the
    user's own NumPy.
    """
    core = sys.modules.get("numpy._core._multiarray_umath")
    if core is not None and core.__file__:
        with suppress(OSError, AttributeError):  # another BLAS, or another system
            ctypes.CDLL(core.__file__).blas_thread_shutdown_()


if not _was_loaded and threading.active_count() == 1:  # so nobody can be using them
    _end_idle_threads()
