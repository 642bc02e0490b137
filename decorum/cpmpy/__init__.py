"""Decorum as a solver for CPMpy. Call `register()`, then `model.solve(solver="decorum")`."""

from importlib.util import find_spec

if find_spec("cpmpy") is None:
    raise ModuleNotFoundError(
        "decorum.cpmpy needs CPMpy: pip install 'decorum-csp[cpmpy]'", name="cpmpy"
    )

from decorum.cpmpy.solver import CPM_decorum, register

__all__ = ["CPM_decorum", "register"]
