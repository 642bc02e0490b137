"""The kernel's rule for a user's propagator. It takes nothing on trust that it can check."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from decorum.errors import CallbackError, DecorumError, ModelError
from decorum.expressions import Expr, plain, quoted
from decorum.kernel.atoms import FALSE
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var
from decorum.lowering.propagators.verifying import assignments
from decorum.lowering.propagators.views import Fact, View, facts_of

# Assignments that reasons are tested on: for one reason, and for the life of the rule.
_SPOT_CHECK, _SPOT_CHECKS = 64, 256
_THOROUGH_CHECK = 10_000
_EFFORT = 2000  # of one call, so that the clock is read about as often as around compiled rules

# A conclusion, or None for a contradiction; and its reason, or None for all the domains.
Deduction = tuple[Fact | None, list[Fact] | None]


class UserRule(Rule):
    """Reasons are cited at once, so the user's code never runs to explain the past."""

    def __init__(
        self, store: Store, expr: Expr, columns: list[Var], accepts: Callable[[list[int]], bool]
    ) -> None:
        """`accepts` takes the values of the distinct columns."""
        super().__init__(list(dict.fromkeys(columns)))
        self._expr = expr
        self._accepts = accepts
        self._views = [View(store, *pair) for pair in zip(columns, expr.args, strict=True)]
        self._own = set(map(id, self._views))
        self._checks_left = _SPOT_CHECKS

    def holds(self, store: Store) -> bool:
        return self._accepts([cell.guess for cell in self.scope])

    def propagate(self, store: Store) -> bool:
        store.effort += _EFFORT
        try:
            deductions = self._deduce(store)
        except DecorumError as error:
            label = self.constraint.label
            name = quoted(self._expr if label is None else str(label))
            raise CallbackError(f"in the propagator of {name}: {error}") from error
        return self._enforce(store, deductions)

    def _deduce(self, store: Store) -> list[Deduction]:
        """What is new. The store stays as it is until the user's code has returned."""
        if all(map(store.is_fixed, self.scope)):
            return [] if self._accepts(list(map(store.low, self.scope))) else [(None, None)]
        stated = self._expr.data.propagate(*self._views)
        if stated is not None and not isinstance(stated, Iterable):
            raise ModelError(f"it must yield its deductions, but returned {quoted(stated)}")
        deductions = []
        for item in () if stated is None else stated:
            conclusion, reason = self._parsed(item)
            if conclusion is None or not conclusion.is_true(store):
                self._verify(store, conclusion, reason)
                deductions.append((conclusion, reason))
            if conclusion is None:
                break
        return deductions

    def _parsed(self, item: Any) -> Deduction:
        is_pair = isinstance(item, tuple) and len(item) == 2
        conclusion, reason = item if is_pair else (item, None)
        if reason is not None:
            facts = reason if isinstance(reason, Iterable) else [reason]
            reason = list(map(self._fact, facts))
        return None if plain(conclusion) is False else self._fact(conclusion), reason

    def _fact(self, given: Any) -> Fact:
        if not isinstance(given, Fact) or id(given.view) not in self._own:
            raise ModelError(
                f"expected a fact about one of the domains that it was given, such as x >= 3, "
                f"but got {quoted(given)}"
            )
        return given

    def _verify(self, store: Store, conclusion: Fact | None, reason: list[Fact] | None) -> None:
        for fact in reason or ():
            if not fact.is_true(store):
                raise ModelError(f"it gave the reason {fact}, which is not true of {fact.view}")
        most = _THOROUGH_CHECK if self._expr.data.verify else min(_SPOT_CHECK, self._checks_left)
        if most <= 0:
            return
        self._checks_left -= 1
        facts = self._everything() if reason is None else reason
        for values in assignments(self.scope, facts, conclusion, most):
            self._checks_left -= 1
            if self._accepts(values):
                codes = dict(zip(self.scope, values, strict=True))
                shown = tuple(view._value(codes[view._cell]) for view in self._views)
                raise ModelError(
                    f"{'a contradiction' if conclusion is None else conclusion} does not follow "
                    f"from {'the domains' if reason is None else reason}, "
                    f"since the check accepts {quoted(shown)}"
                )

    def _everything(self) -> list[Fact]:
        return [fact for view in self._views for fact in facts_of(view)]

    def _enforce(self, store: Store, deductions: list[Deduction]) -> bool:
        """Every reason is cited before the first reduction, while the domains are as they were."""
        reductions = []
        domains_hint = 0
        for conclusion, reason in deductions:
            for atom, bound in [(FALSE, None)] if conclusion is None else conclusion.steps(store):
                if store.is_true(*atom) or (store.on_trial and not store.is_false(*atom)):
                    continue
                if reason is None:
                    hint = domains_hint = domains_hint or _sealed(store, self._everything())
                else:
                    hint = _sealed(store, reason if bound is None else [*reason, bound])
                reductions.append((*atom, hint))
        return all(store.narrow(*reduction) for reduction in reductions)


def _sealed(store: Store, facts: list[Fact]) -> int:
    for fact in facts:
        fact.cite(store)
    return store.because()
