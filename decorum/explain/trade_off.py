"""What `Model.why_not` returns."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from decorum.explain.explanation import Explanation
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.expressions import Variable, printable
from decorum.solve.plain_data import as_data
from decorum.solve.result import Result, Status

_MOST_ITEMS = 6
_MOST_MOVES = 4


class Item(NamedTuple):
    """A cost that differs. The objective and the moves have no name."""

    name: str | None
    label: str
    level: int
    change: Any


class Difference(NamedTuple):
    """From the solution without the wish to the one with it."""

    extra_cost: Any
    items: list[Item]
    moved: list[Variable]
    former_preference: float | None
    was_granted: bool


class TradeOff:
    """What a wish would take. It prints as a sentence, and outlives changes to the model."""

    def __init__(
        self,
        explanation: Explanation | None,
        result: Result | None = None,
        difference: Difference | None = None,
    ) -> None:
        self._explanation = explanation
        self._result = result
        self._difference = difference

    @property
    def explanation(self) -> Explanation | None:
        """Why no solution grants the wish; None if one does."""
        return self._explanation

    @property
    def result(self) -> Result | None:
        """The best solution that grants it, nearest to the previous one."""
        return self._result

    @property
    def extra_cost(self) -> Any:
        """How much more that costs at level 0; None if the wish is impossible."""
        return None if self._difference is None else self._difference.extra_cost

    @property
    def costs(self) -> Mapping[str, Any]:
        """By name, the change in each cost and soft constraint, of any level, that differs."""
        items = [] if self._difference is None else self._difference.items
        return MappingProxyType({each.name: each.change for each in items if each.name is not None})

    def to_dict(self) -> dict[str, Any]:
        """Plain data for `json.dumps`."""
        return {
            "possible": self._explanation is None,
            "text": str(self),
            "explanation": None if self._explanation is None else self._explanation.to_dict(),
            "result": None if self._result is None else self._result.to_dict(),
            "extra_cost": as_data(self.extra_cost),
            "costs": {name: as_data(change) for name, change in self.costs.items()},
        }

    def __str__(self) -> str:
        if self._explanation is not None:
            return say("wish_impossible", reason=self._explanation.summary)
        assert self._result is not None and self._difference is not None
        return printable(_sentence(self._result, self._difference))

    def __repr__(self) -> str:
        return f"<TradeOff: {self}>"


def _sentence(result: Result, difference: Difference) -> str:
    if difference.was_granted:
        return say("wish_granted")
    words = _verdict(difference)
    if result.status is not Status.OPTIMAL:
        words = say("wish_unproven", fact=words)
    before, after = difference.former_preference, result.preference
    if before is not None and after is not None and after < before:
        words = say("wish_preference", fact=words, before=before, after=after)
    if difference.items:
        return say("wish_items", fact=words, items=_itemised(difference.items))
    if difference.moved:
        return say("wish_moves", fact=words, xs=names_of(difference.moved, _MOST_MOVES))
    return words


def _verdict(difference: Difference) -> str:
    """By the highest level whose total differs."""
    for level in sorted({0, *(each.level for each in difference.items)}, reverse=True):
        changes = [each.change for each in difference.items if each.level == level]
        amount = difference.extra_cost if level == 0 else _total(changes)
        if amount:
            words = say("wish_costs" if amount > 0 else "wish_saves", amount=_figure(abs(amount)))
            return say("wish_at_level", fact=words, level=level) if level else words
    return say("wish_free")


def _total(amounts: list[Any]) -> Any:
    is_mixed = len({type(each) for each in amounts} - {int}) > 1
    return round(sum(map(float, amounts)), 9) if is_mixed else sum(amounts)


def _itemised(items: list[Item]) -> str:
    """The weightiest; of those, what is lost before what is gained."""
    ranked = sorted(items, key=lambda each: (-each.level, -abs(float(each.change))))
    shown = ranked if len(ranked) <= _MOST_ITEMS else ranked[: _MOST_ITEMS - 1]
    texts = [
        f"{each.label} {'+' * (each.change > 0)}{_figure(each.change)}"
        for each in sorted(shown, key=lambda each: (-each.level, each.change < 0))
    ]
    if len(shown) < len(ranked):
        texts.append(say("wish_more_items", count=len(ranked) - len(shown)))
    return ", ".join(texts)


def _figure(amount: Any) -> str:
    return f"{amount:.12g}" if isinstance(amount, float) else str(amount)
