"""Short lists of names. A name is either given whole or counted, never cut."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from decorum.explain.phrases import say
from decorum.expressions import Domain, Variable

MOST_LISTED = 8
_NUMBER = re.compile(r"(?<![0-9])(0|[1-9][0-9]{0,8})(?![0-9])")
_CELL = re.compile(r"([^[]+)(?:\[[0-9]+\])+")


def listed(items: Sequence[str], conjunction: str, most: int = MOST_LISTED) -> str:
    """`a, b or c`; of more than `most`, the first and how many others."""
    total = len(items)
    if total > max(most, 2):
        shown = max(most - 2, 1) if most > 3 else max(most - 1, 1)
        items = [*items[:shown], say("others", count=total - shown)]
    return (
        say(conjunction, most=", ".join(items[:-1]), last=items[-1])
        if total > 1
        else "".join(items)
    )


def names_of(variables: Iterable[Variable], most: int, conjunction: str = "and") -> str:
    names = [x.label for x in dict.fromkeys(variables)]
    series = _series(names)
    if len(series) == 1 and len(names) > 2:
        (head, tail), numbers = next(iter(series.items()))
        if head.endswith(" ") and not tail and len(runs := _runs(numbers, "", "")) <= 2 * most:
            return head + listed(runs, conjunction, len(runs))  # "Ann on day 2 to 7 and 9"
    owners, rests = ([name.partition(" ")[part] for name in names] for part in (0, 2))
    if len(names) > 2 and len(set(rests)) == 1 and " " in rests[0]:
        return f"{listed(owners, conjunction, 2 * most)} {rests[0]}"  # "Ann, Bo and Cy on day 3"
    if len(runs := in_runs(names)) <= most:
        return listed(runs, conjunction, most)
    arrays = {match and match[1] for match in map(_CELL.fullmatch, names)}
    if len(names) > MOST_LISTED and len(arrays) == 1 and (array := arrays.pop()):
        return say("of_array", count=len(names), name=array)
    return listed(names, conjunction, most)


def in_runs(names: Sequence[str]) -> list[str]:
    """Three or more names whose last numbers count up become `x[2] to x[5]`."""
    return [
        text
        for (head, tail), numbers in _series(names).items()
        for text in ([head] if tail is None else _runs(numbers, head, tail))
    ]


def _series(names: Sequence[str]) -> dict[tuple[str, str | None], list[int]]:
    """The last numbers in the names, by what stands before and after them."""
    series: dict[tuple[str, str | None], list[int]] = {}
    for name in names:
        *_, last = None, *_NUMBER.finditer(name)
        if last is None:
            series[name, None] = []
        else:
            series.setdefault((name[: last.start()], name[last.end() :]), []).append(int(last[0]))
    return series


def _runs(numbers: list[int], head: str, tail: str) -> list[str]:
    texts = []
    for low, high in Domain.of(numbers).ranges:
        if high > low + 1:
            texts.append(say("range", first=f"{head}{low}{tail}", last=f"{head}{high}{tail}"))
        else:
            texts += [f"{head}{number}{tail}" for number in range(low, high + 1)]
    return texts
