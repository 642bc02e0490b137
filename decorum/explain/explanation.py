"""What `Model.why` and `Model.conflict` return."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from decorum.explain.naming import listed
from decorum.explain.steps import Proof, Step
from decorum.explain.wording import causes_of
from decorum.expressions import printable

_WIDEST_COLUMN = 48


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
    def groups(self) -> tuple[str, ...]:
        """The names of their groups, oldest first. A constraint without a group is its own."""
        units = dict.fromkeys(each if each.group is None else each.group for each in self)
        return tuple(unit if isinstance(unit, str) else unit.name for unit in units)

    @property
    def minimal(self) -> bool:
        """Whether it is proven that no constraint, or if asked by group no group, can go."""
        return self._minimal

    @cached_property
    def _proof(self) -> Proof:
        return self._prove()

    @property
    def headline(self) -> str:
        """What is explained, such as "seats cannot be 2"."""
        return self._proof.headline

    @property
    def summary(self) -> str:
        """The answer in at most three sentences and 400 characters. The steps are its proof."""
        return self._proof.summary

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps, each after its premises. They are worked out on first use."""
        return self._proof.steps

    def to_dict(self) -> dict[str, Any]:
        """Plain data for `json.dumps`. Constraints are given by name, and premises by number."""
        numbers = {step: number for number, step in enumerate(self.steps, 1)}
        steps = [
            {
                "fact": str(step.fact),
                "constraints": [constraint.name for constraint in step.constraints],
                "premises": [numbers[premise] for premise in step.premises],
            }
            for step in self.steps
        ]
        return {
            "summary": self.summary,
            "constraints": [constraint.name for constraint in self._constraints],
            "groups": list(self.groups),
            "minimal": self._minimal,
            "steps": steps,
            "text": str(self),
        }

    def graph(self) -> Any:
        """A NetworkX `DiGraph` with an edge to each step from its premises and constraints.

        The nodes are those objects. Each has a `label`, and a `kind`: "step" or "constraint".
        """
        import networkx

        graph: Any = networkx.DiGraph()
        cited = (pair for s in self.steps for pair in zip(s.constraints, s.names, strict=True))
        for constraint, label in (*((each, str(each)) for each in self), *cited):
            graph.add_node(constraint, kind="constraint", label=label)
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
        names = listed([repr(str(constraint)) for constraint in self._constraints], "and")
        return printable(f"<Explanation: {names or 'no constraint'}>")

    def _repr_html_(self) -> str:
        from decorum.notebook.displays import explanation_html

        return explanation_html(self)
