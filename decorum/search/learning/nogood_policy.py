"""Nogood deletion: which learned clauses to keep, by their last use and their LBD."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.search.learning.parameters import (
    FIRST_STORE,
    GLUE,
    GLUE_CREDIT,
    LARGEST_STORE,
    LBD_CREDIT,
    STORE_GROWTH,
)


@final
class NogoodPolicy:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.capacity: i64 = FIRST_STORE

    def store_is_full(self) -> bool:
        return len(self.kernel.nogoods.clauses) > self.capacity

    def thin_nogoods(self) -> None:
        """Drop the worse half of the nogoods that nothing rests on. Requires level 0."""
        kernel = self.kernel
        loose = [clause for clause in kernel.nogoods.clauses if not clause.is_cause(kernel.store)]
        loose.sort(key=_merit)
        kernel.drop_nogoods(loose[: len(loose) // 2])
        locked = len(kernel.nogoods.clauses) - (len(loose) - len(loose) // 2)
        self.capacity = max(min(self.capacity + STORE_GROWTH, LARGEST_STORE), 2 * locked)


def _merit(clause: Clause) -> int:
    """When it was last used, with credit for a low LBD."""
    return clause.last_used + (
        GLUE_CREDIT if clause.levels <= GLUE else LBD_CREDIT // clause.levels
    )
