"""The model that users build, change and solve, on top of the kernel."""

import decorum.model.pickling  # noqa: F401
from decorum.model.model import Model
from decorum.problem.constraint import Constraint
from decorum.solve.result import Result, Stats, Status

__all__ = ["Constraint", "Model", "Result", "Stats", "Status"]
