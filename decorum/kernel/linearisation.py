"""The linear rows that a rule can offer to the relaxation.

Not compiled.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from decorum.kernel.atoms import Atom
from decorum.kernel.variable import Var

Terms = Iterable[tuple[int, int]]  # views, flags' too, each with a weight of either sign
Point = Callable[[int], float]  # the value of a view in the relaxation's optimum


class Rows(ABC):
    """What `Rule.linearise` writes to. The rule's guard is added to each row.

    A row must hold in every solution of its rule, over the declared domains.
    """

    @abstractmethod
    def at_most(self, terms: Terms, limit: int, *conditions: Atom) -> None:
        """Where the conditions are true, the sum does not exceed the limit."""

    @abstractmethod
    def weigh(self, atoms: Iterable[tuple[Atom, int]], terms: Terms, limit: int) -> None:
        """The weights of the true atoms, plus the sum of the terms, do not exceed the limit."""

    @abstractmethod
    def clause(self, atoms: list[Atom]) -> None:
        """At least one of the atoms is true."""

    @abstractmethod
    def distinct(self, items: list[Var], offsets: list[int]) -> None:
        """The values `item + offset` differ."""

    @abstractmethod
    def declared(self, view: int) -> int:
        """The least value of a view, by the declared domain."""

    @abstractmethod
    def differ(self, x: Var, y: Var, offset: int) -> None:
        """`x != y + offset`. Cliques of these give rows."""

    @abstractmethod
    def on_demand(self, separate: "Callable[[Rows, Point], None]") -> None:
        """For a rule with too many rows to list: `separate` adds some that the point breaks."""

    @abstractmethod
    def implied_bounds(self, view: int) -> list[tuple[Atom, int]]:
        """While separating: two-valued atoms, each with a least value that it gives the view."""

    @abstractmethod
    def rely_on(self, atom: Atom, view: int) -> None:
        """The rows that follow also rest on whatever makes the atom bound the view."""

    def equal(self, terms: Terms, total: int, *conditions: Atom) -> None:
        listed = list(terms)
        self.at_most(listed, total, *conditions)
        self.at_most([(view, -weight) for view, weight in listed], -total, *conditions)
