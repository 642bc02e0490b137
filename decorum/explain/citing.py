"""How a summary refers to constraints."""

from __future__ import annotations

from decorum.problem.constraint import Constraint

_STRUCTURE = "tree"  # the group that holds a feature model's structure


def is_structure(constraint: Constraint) -> bool:
    return constraint.group == _STRUCTURE
