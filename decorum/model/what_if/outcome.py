"""The answer to one scenario."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from decorum.expressions import printable
from decorum.problem.constraint import Constraint
from decorum.solve.result import Result, Stats, Status

if TYPE_CHECKING:
    from decorum.explain.explanation import Explanation


class Outcome(Result):
    """The result of one scenario of `what_if`. Like any result, it is true if it holds values."""

    conflict: Explanation | None = None
    """Why the scenario has no solution."""
    relaxed: frozenset[Constraint] = frozenset()
    """In a model with `auto_relax`, the constraints that are set aside in this scenario."""
    error: Exception | None = None
    """What kept the scenario from being answered. The status is then UNKNOWN."""

    def to_dict(self) -> dict[str, Any]:
        """Those of a result, and `conflict`, `relaxed` and `error`."""
        return super().to_dict() | {
            "conflict": None if self.conflict is None else self.conflict.to_dict(),
            "relaxed": [each.name for each in sorted(self.relaxed, key=hash)],
            "error": None if self.error is None else f"{type(self.error).__name__}: {self.error}",
        }

    def __repr__(self) -> str:
        if self.error is not None:
            return printable(f"<Outcome failed: {type(self.error).__name__}: {self.error}>")
        if self.conflict is not None:
            return printable(f"<Outcome {self.status}: {', '.join(map(str, self.conflict))}>")
        return super().__repr__().replace("Result", "Outcome", 1)


def amended(result: Result, **attributes: Any) -> Outcome:
    outcome = Outcome.__new__(Outcome)
    vars(outcome).update(result.__getstate__(), **attributes)
    return outcome


def failure(error: Exception) -> Outcome:
    return amended(Result(Status.UNKNOWN, Stats(0, 0, 0, 0.0)), error=error)
