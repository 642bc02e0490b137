"""Tells the exceptions that leave the kernel whole from those after which it must be rebuilt.

Not compiled.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from decorum.errors import CallbackError, DecorumError
from decorum.kernel.kernel import Kernel

R = TypeVar("R")


def call_back(kernel: Kernel, callback: Callable[..., R], *arguments: Any) -> R:
    """Call the user's function at a point where its exception harms nothing."""
    try:
        return callback(*arguments)
    except BaseException as error:
        kernel.clock.stopped_by = error
        raise


def is_harmless(kernel: Kernel, error: BaseException) -> bool:
    """Whether the exception left the kernel's invariants whole."""
    is_ours = isinstance(error, DecorumError) and not isinstance(error, CallbackError)
    return is_ours or error is kernel.clock.stopped_by


def then_tidy(kernel: Kernel, work: Callable[[], R], tidy: Callable[[], object]) -> R:
    """Like `try`/`finally` at level 0, but a kernel that must be rebuilt is not touched."""
    try:
        result = work()
    except BaseException as error:
        if is_harmless(kernel, error):
            kernel.backtrack(0)
            tidy()
        raise
    kernel.backtrack(0)
    tidy()
    return result
