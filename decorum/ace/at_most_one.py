"""At most one of some two-valued variables is at its marked end."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_HIGH, ON_LOW, Var


@final
class AtMostOne(Rule):
    """A linear sum says the same, but pays its whole length for each reason.

    Each variable has one atom. The hint is the place of the true one.
    """

    def __init__(self, scope: list[Var], atoms: list[tuple[int, int]]) -> None:
        super().__init__(scope)
        self.views = vec[i64]([view for view, _ in atoms])
        self.values = vec[i64]([value for _, value in atoms])

    def events(self, place: i64) -> i64:
        return ON_HIGH if self.views[place] & 1 else ON_LOW

    def propagate(self, store: Store) -> bool:
        for chosen in range(len(self.views)):
            if store.is_true(self.views[chosen], self.values[chosen]):
                for place in range(len(self.views)):
                    if place != chosen and not store.narrow(
                        self.views[place] ^ 1, 1 - self.values[place], chosen
                    ):
                        return False
                break
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        store.cite(self.views[hint], self.values[hint])

    def linearise(self, rows: Rows) -> None:
        rows.weigh([((self.views[n], self.values[n]), 1) for n in range(len(self.views))], [], 1)

    def holds(self, store: Store) -> bool:
        found: i64 = 0
        for place in range(len(self.views)):
            if store.guess_of(self.views[place]) >= self.values[place]:
                found += 1
        return found <= 1
