"""The draft of a proof, and the passes that make it short."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from decorum.explain.subjects import Subject
from decorum.expressions import BOOL, Domain, Interval, Variable

_MOST_REPEATS = 3  # of one constraint narrowing one variable, before that counts as creeping


@dataclass(eq=False)
class Line:
    """A deduction or a supposition about one subject; with none, a contradiction."""

    subject: Subject | None = None
    values: Domain | Interval | None = None
    causes: dict[Any, None] = field(default_factory=dict)  # the user's constraints
    premises: dict[Line, None] = field(default_factory=dict)
    grounds: dict[Variable, None] = field(default_factory=dict)  # it uses what can activate these
    searched: list[Variable] | None = None  # where only a search over these shows it
    is_supposed: bool = False
    refutes: Line | None = None  # the supposition that it ends
    is_hidden: bool = False  # whatever cites it cites its causes and premises instead
    supposing: tuple[Line, ...] = ()
    companions: list[Line] = field(default_factory=list)  # it says their facts too

    def only_restates(self) -> bool:
        return not (self.causes or self.grounds or self.is_supposed or self.searched is not None)

    def truth(self) -> bool | None:
        """The value that it gives to a plain Boolean, if it does."""
        if self.subject is None or not isinstance(self.values, Domain) or self.values.size != 1:
            return None
        x = self.subject.x
        return bool(self.values.min) if x.sort is BOOL and x.starts_active else None

    def kind(self) -> Hashable:
        """Equal for lines that could be said as one."""
        if self.subject is None or self.is_supposed or self.refutes is not None:
            return self
        return self.subject, frozenset(self.causes), frozenset(self.grounds), self.supposing


def reached_from(last: Line, passes: Callable[[Line], bool] = lambda _: True) -> dict[Line, None]:
    """The line, and its premises, and so on through those that `passes` accepts."""
    reached = {last: None}
    waiting = [last]
    while waiting:
        for premise in waiting.pop().premises:
            if premise not in reached:
                reached[premise] = None
                if passes(premise):
                    waiting.append(premise)
    return reached


def visible(lines: list[Line]) -> list[Line]:
    """Those that the last line needs, with the hidden ones folded into the lines that cite them."""
    needed = reached_from(lines[-1])
    shown = [line for line in lines if line in needed and not line.is_hidden]
    for line in shown:
        reached = reached_from(line, lambda premise: premise.is_hidden)
        del reached[line]
        for hidden in reversed([premise for premise in reached if premise.is_hidden]):
            line.causes |= hidden.causes
            line.grounds |= hidden.grounds
        line.premises = {premise: None for premise in reached if not premise.is_hidden}
        inherited = {each for premise in line.premises for each in premise.supposing}
        inherited -= {line.refutes}
        line.supposing = (line,) if line.is_supposed else _in_order(inherited, lines)
    return shown


def _in_order(suppositions: set[Line], lines: list[Line]) -> tuple[Line, ...]:
    return tuple(sorted(suppositions, key=lines.index) if len(suppositions) > 1 else suppositions)


def left_to_search(lines: list[Line]) -> list[Line]:
    """Where the last line is a search, drop the lines that it would find for itself."""
    last = lines[-1]
    if last.searched is None:
        return lines
    cited: set[Line] = set()
    for line in reversed(lines[:-1]):
        is_implied = bool(line.causes) and line.causes.keys() <= last.causes.keys()
        line.is_hidden = is_implied and line not in cited
        cited.update(() if line.is_hidden else line.premises)
    return visible(lines)


def condensed(lines: list[Line]) -> list[Line]:
    """The same proof, at a length that does not grow with the domains."""
    lines = _merged(visible(lines))
    repeats = Counter(line.kind() for line in lines)
    creeping = {line for line in lines if repeats[line.kind()] > _MOST_REPEATS}
    if not creeping:
        return lines
    users = (line for line in lines if line not in creeping and line.subject is not None)
    outcomes = {premise for line in users for premise in line.premises}
    for line in creeping - outcomes:
        line.is_hidden = line is not lines[-1]
    return _merged(visible(lines))


def _merged(lines: list[Line]) -> list[Line]:
    """Join lines of one kind, wherever that keeps every premise before its use."""
    places: dict[Line, int] = {}
    latest: dict[Hashable, Line] = {}
    joined: dict[Line, Line] = {}
    cited: set[Line] = set()
    for place, line in enumerate(lines):
        line.premises = {joined.get(premise, premise): None for premise in line.premises}
        like = latest.get(line.kind())
        if like is not None and _can_join(like, line, places, cited):
            line.premises.pop(like, None)
            if any(places[premise] > places[like] for premise in line.premises):
                places[like] = place
            like.values = common(like.values, line.values)
            like.premises |= line.premises
            joined[line] = like
        else:
            places[line] = place
            latest[line.kind()] = line
        cited.update(line.premises)
    return sorted(places, key=places.__getitem__)


def _can_join(like: Line, line: Line, places: dict[Line, int], cited: set[Line]) -> bool:
    if not common(like.values, line.values):
        return False
    return like not in cited or all(places[premise] <= places[like] for premise in line.premises)


def common(first: Any, second: Any) -> Domain | Interval | None:
    if isinstance(first, Domain):
        return first.intersection(second)
    low, high = max(first.min, second.min), min(first.max, second.max)
    return Interval(low, high) if low <= high else None


def users_of(premise: Line, lines: Iterable[Line]) -> list[Line]:
    return [line for line in lines if premise in line.premises]
