"""Short phrases that the displays, the configurator and the pictures share."""

from collections.abc import Sequence

from decorum.explain.steps import Step
from decorum.explain.wording import causes_of
from decorum.expressions import REAL, Variable, printable

_MOST_CHARACTERS = 300


def clipped(value: object, limit: int = _MOST_CHARACTERS) -> str:
    """`value` as one printable line of at most `limit` characters."""
    text = printable(str(value)[: limit + 1])
    return text if len(text) <= limit else text[: limit - 1] + "…"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def has_all(text: str, folded_words: list[str]) -> bool:
    folded = text.casefold()
    return all(word in folded for word in folded_words)


def kind_of(x: Variable) -> str:
    if x.members:
        return "composite"
    return {"bool": "Boolean", "int": "integer", "enum": "enum", REAL: "real"}[x.sort]


def premise_numbers(steps: Sequence[Step]) -> list[list[int]]:
    """For each step, the numbers of its premises. The first step is number 1."""
    numbers = {step: number for number, step in enumerate(steps, 1)}
    return [[numbers[premise] for premise in step.premises] for step in steps]


def worded(steps: Sequence[Step]) -> list[tuple[str, str]]:
    """For each step, its fact and its causes, as `str(explanation)` has them."""
    return [
        (clipped(step.text), _on_one_line(*causes_of(step, numbers)))
        for step, numbers in zip(steps, premise_numbers(steps), strict=True)
    ]


def _on_one_line(causes: str, *items: str) -> str:
    names = "; ".join(item.removeprefix("- ") for item in items)
    return clipped(f"{causes} {names}".rstrip(), _MOST_CHARACTERS * (1 + len(items)))
