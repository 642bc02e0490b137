"""The top of the page, as data: the price, how many products remain, and how to finish."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from decorum.notebook.finishing import CHEAPEST
from decorum.notebook.session import Session
from decorum.notebook.switchboard import BUDGET
from decorum.notebook.tree import top_of
from decorum.notebook.wording import clipped, counted

_MOST_DIGITS = 12
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def header_of(session: Session) -> dict[str, Any]:
    top, pricing, budget = top_of(session), session.pricing, session.budget
    base = pricing.of(top) if pricing and top else 0
    return {
        "title": clipped(top.variable.label) if top else "",
        "base": f"base price {pricing.written(base)}" if pricing and base else "",
        "price": pricing and _price(session),
        "budget": pricing and ("" if budget is None else budget.name.removeprefix(BUDGET)),
        "goals": [
            {"name": goal, "label": _goal_label(session, goal), "on": goal == session.goal}
            for goal in session.finisher.goals
        ],
    }


def _price(session: Session) -> list[str]:
    """One amount, the two ends of a range, or none where there is no answer."""
    pricing = session.pricing
    assert pricing is not None
    if session.finished:
        return [pricing.written(session.finished.product[pricing.total])]
    return list(dict.fromkeys(map(pricing.written, session.price_range)))


def _goal_label(session: Session, goal: str) -> str:
    if goal == CHEAPEST:
        return "Cheapest"
    return "Nearest to standard" if session.finisher.defaults else "Fewest extras"


def products_of(session: Session) -> dict[str, Any]:
    """How many remain. `due` asks the front end to have them counted once the user pauses."""
    count = session.products
    if count is not None:
        return {"text": f"{_amount(count)} left", "state": "known"}
    if not session.is_countable:
        return {"text": "", "state": "known"}
    return {"text": "", "state": "slow" if session.is_count_tried else "due"}


def _amount(count: int) -> str:
    if count < 10**_MOST_DIGITS:
        return counted(count, "product")
    digits, _, power = f"{Decimal(count):.1e}".partition("e+")
    return f"{digits} \N{MULTIPLICATION SIGN} 10{power.translate(_RAISED)} products"
