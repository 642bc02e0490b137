"""What `Model.why` and `Model.conflict` return."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from decorum.expressions import BOOL, Expr, printable

_WIDEST_COLUMN = 48


class Fact(Expr):
    """A Boolean expression whose `str` is plain words."""

    __slots__ = ("_words",)

    def __init__(self, expr: Expr, words: str) -> None:
        Expr.__init__(self, "and", (expr,), None, BOOL)
        self._words = words

    def __str__(self) -> str:
        return self._words

    def __repr__(self) -> str:
        return printable(f"<Fact: {self._words}>")

    def __reduce__(self) -> tuple[Any, ...]:
        return Fact, (self.args[0], self._words)


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """One line of an explanation: the constraints and the premises' facts give the fact."""

    fact: Fact
    """An expression that prints as words. Under a supposition, it says "if ..., then ..."."""
    constraints: tuple[Any, ...]
    premises: tuple[Step, ...]
    """Earlier steps."""
    text: str
    """The fact as the explanation shows it, with the suppositions left unsaid."""
    note: str = ""
    """What the step rests on besides, such as a search."""

    def __repr__(self) -> str:
        return printable(f"<Step: {self.fact}>")


@dataclass(frozen=True)
class Proof:
    headline: str
    steps: tuple[Step, ...]


class Explanation:
    """Constraints that force a claim or a conflict, and the steps that show it.

    Always true. It stays as it is when the model changes. Iterating gives the constraints.
    """

    def __init__(
        self, constraints: tuple[Any, ...], minimal: bool, prove: Callable[[], Proof]
    ) -> None:
        self._constraints = constraints
        self._minimal = minimal
        self._prove = prove

    @property
    def constraints(self) -> tuple[Any, ...]:
        """The handles of the constraints to blame, oldest first."""
        return self._constraints

    @property
    def minimal(self) -> bool:
        """Whether it is proven that none of the constraints can be dropped."""
        return self._minimal

    @cached_property
    def _proof(self) -> Proof:
        return self._prove()

    @property
    def headline(self) -> str:
        """What is explained, such as "seats cannot be 2"."""
        return self._proof.headline

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps, each after its premises. They are worked out on first use."""
        return self._proof.steps

    def graph(self) -> Any:
        """A NetworkX `DiGraph` with an edge to each step from its premises and constraints.

        The nodes are those objects. Each has a `label`, and a `kind`: "step" or "constraint".
        """
        import networkx

        graph: Any = networkx.DiGraph()
        cited = (constraint for step in self.steps for constraint in step.constraints)
        for constraint in (*self._constraints, *cited):
            graph.add_node(constraint, kind="constraint", label=str(constraint))
        for step in self.steps:
            graph.add_node(step, kind="step", label=str(step.fact))
            graph.add_edges_from((cause, step) for cause in (*step.constraints, *step.premises))
        return graph

    def __reduce__(self) -> tuple[Any, ...]:
        """The steps are worked out now, since that takes the model's own variables."""
        return Explanation, (self._constraints, self._minimal, None), {"_proof": self._proof}

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self._constraints)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._constraints)

    def __str__(self) -> str:
        from decorum.explain.wording import causes_of

        numbers = {step: number for number, step in enumerate(self.steps, 1)}
        texts = [printable(step.text) for step in self.steps]
        width = max((len(text) for text in texts if len(text) <= _WIDEST_COLUMN), default=0)
        digits = len(str(len(texts)))
        lines = [printable(self.headline) + ":"]
        for step, text in zip(self.steps, texts, strict=True):
            causes, *more = map(printable, causes_of(step, [numbers[p] for p in step.premises]))
            lines.append(f"  {numbers[step]:>{digits}}. {text:<{width}}  {causes}".rstrip())
            lines += [" " * (digits + 6) + line for line in more]
        return "\n".join(lines)

    def __repr__(self) -> str:
        from decorum.explain.wording import listed

        names = listed([repr(str(constraint)) for constraint in self._constraints], "and")
        return printable(f"<Explanation: {names or 'no constraint'}>")

    def _repr_html_(self) -> str:
        from decorum.notebook.displays import explanation_html

        return explanation_html(self)
