"""Picks and retractions on real product models, beside one live MiniSat and CPMpy's `mus`.

    python -m benchmarks.configuration [--data FOLDER] [--traces ecos linux] [--tasks values]

The traces are in FOLDER/configuration/traces. Times are CPU milliseconds a step, and Decorum's
include adding or removing the pick. The peers come from `pip install python-sat cpmpy numpy`.

    values    the valid values after each step, checked against the trace's count
    reason    a minimal set of picks and rules that excludes a value, and its summary
"""

from benchmarks.configuration.tasks import main

__all__ = ["main"]
