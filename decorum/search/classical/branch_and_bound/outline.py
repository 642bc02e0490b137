"""What branch and bound knows of a model's optional variables, composites and preferences."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.variable import Var


@final
class Outline:
    """Variables go by slot. One with no state of its own stands for itself."""

    def __init__(self, cells: list[Var], level: Var) -> None:
        self.level = level  # of preference
        self.states = cells.copy()
        self.slots: dict[Var, int] = {}  # by state, where that is not the variable itself
        self.members: dict[int, list[int]] = {}  # of the composites
        self.choices: dict[int, vec[i64]] = {}  # for each of a composite's states, the member

    def add_state(self, slot: int, state: Var, choices: vec[i64]) -> None:
        self.states[slot] = state
        self.slots[state] = slot
        self.choices[slot] = choices
