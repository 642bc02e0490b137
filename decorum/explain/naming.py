"""Short lists of names. A name is either given whole or counted, never cut."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from decorum.explain.phrases import say
from decorum.expressions import Domain, Variable

MOST_LISTED = 8
_NUMBER = re.compile(r"(?<![0-9])(0|[1-9][0-9]{0,8})(?![0-9])")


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
    runs = in_runs(names)
    return listed(runs if len(runs) <= most else names, conjunction, most)


def in_runs(names: Sequence[str]) -> list[str]:
    """Three or more names whose last numbers count up become `x[2] to x[5]`."""
    series: dict[tuple[str, str | None], list[int]] = {}
    for name in names:
        *_, last = None, *_NUMBER.finditer(name)
        if last is None:
            series[name, None] = []
        else:
            series.setdefault((name[: last.start()], name[last.end() :]), []).append(int(last[0]))
    texts = []
    for (head, tail), numbers in series.items():
        texts += [head] if tail is None else []
        for low, high in Domain.of(numbers).ranges:
            if high > low + 1:
                texts.append(say("range", first=f"{head}{low}{tail}", last=f"{head}{high}{tail}"))
            else:
                texts += [f"{head}{number}{tail}" for number in range(low, high + 1)]
    return texts
