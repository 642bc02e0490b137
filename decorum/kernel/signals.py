"""The interpreted call through which compiled loops notice Ctrl-C and let other threads run.

Not compiled.
"""

from time import monotonic


def poll_signals() -> float:
    return monotonic()
