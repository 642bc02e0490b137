"""The price of a product: what it is the sum of, and how amounts are written and read."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import Expr, Interval, cost, exact, quoted
from decorum.model import Model
from decorum.problem.features import Feature

_AMOUNT = re.compile(r"-?(\d{1,3}(,\d{3}){1,5}|\d{1,18})(\.\d{1,6})?")


class Pricing:
    def __init__(self, model: Model, price: Expr | str, currency: str) -> None:
        if not isinstance(price, Expr | str):
            raise ModelError(
                f"a price is an attribute's name or an expression, not {quoted(price)}"
            )
        if not isinstance(currency, str):
            raise ModelError(f"a currency is a text such as '$', not {quoted(currency)}")
        self._features = model.features
        self._price = price
        self._summed = -1  # over how many features
        self._currency = currency + " " * currency[-1:].isalpha()
        with model.assuming(cost(self.total)):  # which refuses all that cannot be a price
            pass
        self._has_cents = any(self.of(feature) % 1 for feature in self._features.values())

    @property
    def total(self) -> Expr:
        """The same object from one click to the next, unless a feature has been removed."""
        if isinstance(self._price, Expr):
            return self._price
        if self._summed != len(self._features):
            self._total = self._features.total(self._price)
            self._summed = len(self._features)
        return self._total

    def of(self, feature: Feature) -> Any:
        """What the feature itself adds; 0 where the price is not an attribute."""
        return feature.attributes.get(self._price, 0) if isinstance(self._price, str) else 0

    def written(self, amount: Any, plus: str = "") -> str:
        """With two decimals or none, and more only where the amount has them."""
        if isinstance(amount, Interval):
            amount = round(amount.mid, 6)
        if abs(amount) == float("inf"):
            return "-∞" if amount < 0 else "∞"
        fraction: Fraction = exact(amount)
        whole, _, cents = f"{abs(Decimal(round(fraction * 10**6)).scaleb(-6)):,f}".partition(".")
        cents = cents.rstrip("0")
        digits = f"{whole}.{cents:0<2}" if cents or self._has_cents else whole
        return f"{'-' if fraction < 0 else plus}{self._currency}{digits}"

    def read(self, text: str) -> Decimal | int:
        """An amount as typed. A comma only groups thousands, so "12,5" is refused."""
        digits = text.strip().removeprefix(self._currency.strip()).strip()
        if not _AMOUNT.fullmatch(digits):
            raise ModelError(f"a budget is an amount such as 1500 or 1,499.90, not {quoted(text)}")
        amount = Decimal(digits.replace(",", ""))
        return amount if amount % 1 else int(amount)


def pricing_of(model: Model, price: Expr | str | None, currency: str) -> Pricing | None:
    """Unless told, the price is an attribute of that name, in any case, if it is a number."""
    if price is not None:
        return Pricing(model, price, currency)
    for name in {key: None for each in model.features.values() for key in each.attributes}:
        if name.casefold() == "price":
            try:
                model.features.total(name)
            except ModelError:
                continue
            return Pricing(model, name, currency)
    return None
