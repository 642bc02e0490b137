"""A sum of costs, rewritten by its cores: the state of OLL, kept from one solve to the next.

At any time `cost = bound + sum(term.weight * (term.view - term.floor))`, where no part of the sum
is negative in any solution. So a solution is optimal when no term with weight is above its floor.
A core is a derived constraint. When it goes, with one of its grounds, it gives its weight back.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from decorum.kernel.atoms import INTEGER_LIMIT
from decorum.kernel.rule import Constraint
from decorum.kernel.unbounded import times
from decorum.kernel.variable import Var
from decorum.search.learning.guesses import Guesses
from decorum.search.optimise.sums import declared_range, sum_rule


@final
class Term:
    """A view that is at best at its `floor`."""

    def __init__(
        self, ledger: Ledger, owner: Constraint, view: i64, floor: i64, price: int
    ) -> None:
        self.ledger = ledger
        self.owner = owner  # it goes with this
        self.view = view
        self.floor = floor
        self.price = price  # its weight before any core took some
        self.weight = price
        self.seen = floor  # the view at the guesses, as of `Prices.follow`
        self.account: Account | None = None  # None for a core's term
        self.is_gone = False
        self.hold: Constraint | None = None  # see `Ledger.hold`


@final
class Account:
    """The terms of one cost, and what they come to at the guesses."""

    def __init__(self, ledger: Ledger, owner: Constraint, label: object, constant: int) -> None:
        self.ledger = ledger
        self.owner = owner
        self.label = label
        self.least = constant  # with every term at its floor
        self.amount = 0
        self.reach = abs(constant)  # no partial sum is larger in magnitude
        self.terms: list[Term] = []

    def close(self) -> None:
        self.ledger.close(self)


@final
class Core:
    """Terms that cannot all be at their floors. Its own term is how far they are above them."""

    def __init__(self, term: Term, members: list[Term], gain: int) -> None:
        self.term = term
        self.members = members
        self.gain = gain  # how far they are proven to be above them

    def dissolve(self) -> None:
        self.term.ledger.dissolve(self)


@final
class Prices:
    """Passes the moves of guesses on to the terms of all the ledgers of one kernel."""

    def __init__(self, guesses: Guesses) -> None:
        self.guesses = guesses
        self.kernel = guesses.kernel
        self._terms: dict[Var, list[Term]] = {}

    def enter(self, term: Term) -> None:
        variable = self.kernel.store.owner[term.view >> 1]
        variable.is_priced = True
        self._terms.setdefault(variable, []).append(term)

    def leave(self, term: Term) -> None:
        """Requires that the term's variable is not yet freed."""
        variable = self.kernel.store.owner[term.view >> 1]
        terms = self._terms[variable]
        terms.remove(term)
        if not terms:
            del self._terms[variable]
            variable.is_priced = False

    def follow(self) -> None:
        """Bring every ledger up to date with the guesses."""
        repriced = self.guesses.repriced
        while repriced:
            variable = repriced.pop()
            variable.is_repriced = False
            for term in self._terms.get(variable, ()):
                term.ledger.read(term)


@final
class Ledger:
    """All that changes it requires level 0."""

    def __init__(self, prices: Prices) -> None:
        self.prices = prices
        self.kernel = prices.kernel
        self.value = 0  # at the guesses
        self.least = 0  # with no core counted
        self.bound = 0
        self.reach = 0
        self.accounts: dict[Account, None] = {}
        self.amounts: dict[Account, int] = {}  # those that are not 0
        self.cores: dict[Core, None] = {}
        self.above: dict[Term, None] = {}  # with weight, and above their floor at the guesses
        self._held: dict[Term, None] = {}
        self.total: Constraint | None = None  # see `total_view`
        self.setbacks = 0  # the optimisations in a row that cores alone did not finish

    # Costs

    def open(
        self, owner: Constraint, weights: dict[Var, int], constant: int, label: object = None
    ) -> Account:
        """Add a cost, until its owner is withdrawn. The owner must be posted next."""
        self.drop_total()
        account = Account(self, owner, label, constant)
        for variable, weight in weights.items():
            view = variable.view + (1 if weight < 0 else 0)
            low, high = declared_range(self.kernel, view)
            term = Term(self, owner, view, low, abs(weight))
            term.account = account
            account.terms.append(term)
            account.least += times(term.price, low)
            account.reach += times(term.price, max(-low, high, 1))
        self.accounts[account] = None
        self._count(account, 1)
        self._charge(account, account.least)
        for term in account.terms:
            self._enter(term)
        owner.on_withdrawn = account.close
        return account

    def close(self, account: Account) -> None:
        del self.accounts[account]
        self._count(account, -1)
        self._charge(account, -account.amount)
        for term in account.terms:
            self._leave(term)

    def _count(self, account: Account, sign: int) -> None:
        self.least += times(sign, account.least)
        self.bound += times(sign, account.least)
        self.reach += times(sign, account.reach)

    def _charge(self, account: Account, change: int) -> None:
        self.value += change
        account.amount += change
        if account.amount:
            self.amounts[account] = account.amount
        else:
            self.amounts.pop(account, None)

    def _enter(self, term: Term) -> None:
        self.prices.enter(term)
        self.read(term)

    def _leave(self, term: Term) -> None:
        term.is_gone = True
        self.prices.leave(term)
        self.above.pop(term, None)
        self._held.pop(term, None)

    def read(self, term: Term) -> None:
        """Note the term's value at the guesses."""
        seen = self.kernel.store.guess_of(term.view)
        if term.account is not None and seen != term.seen:
            self._charge(term.account, times(term.price, int(seen) - int(term.seen)))
        term.seen = seen
        self._file(term)

    def _file(self, term: Term) -> None:
        if term.seen > term.floor and term.weight > 0 and not term.is_gone:
            self.above[term] = None
        else:
            self.above.pop(term, None)

    def rescale(self, numerator: int, denominator: int) -> None:
        """Change the unit. A coarser one must divide every price, and it loses the cores."""
        self.drop_total()
        if denominator > 1:
            self.drop_cores()

        def scaled(amount: int) -> int:
            return times(amount, numerator) // denominator

        for term in self.terms():
            term.price, term.weight = scaled(term.price), scaled(term.weight)
        for account in self.accounts:
            account.least, account.reach = scaled(account.least), scaled(account.reach)
            account.amount = scaled(account.amount)
        self.amounts = {account: account.amount for account in self.amounts}
        self.value, self.reach = scaled(self.value), scaled(self.reach)
        self.least, self.bound = scaled(self.least), scaled(self.bound)

    def terms(self) -> list[Term]:
        stated = [term for account in self.accounts for term in account.terms]
        return stated + [core.term for core in self.cores]

    def weights(self) -> dict[int, int]:
        """The costs as they were stated, with one positive weight for each variable."""
        terms = [term for account in self.accounts for term in account.terms]
        return merged([(int(term.view), term.price) for term in terms])

    def constant(self) -> int:
        """What the cost is beyond the sum of `weights`."""
        terms = [term for account in self.accounts for term in account.terms]
        return self.least - sum([times(term.price, int(term.floor)) for term in terms])

    # Cores

    def add_core(self, members: list[Term], gain: int, grounds: list[Constraint]) -> Core | None:
        """By these grounds, the members exceed their floors by `gain` or more in all.

        None, with nothing done, if their sum is too large to state.
        """
        kernel = self.kernel
        owner = _bookkeeping()
        view, floor = members[0].view, int(members[0].floor) + gain
        if len(members) > 1:
            ranges = [declared_range(kernel, term.view) for term in members]
            if sum([max(-low, high) for low, high in ranges]) >= INTEGER_LIMIT >> 2:
                return None
            floors = sum([int(term.floor) for term in members])
            excess = kernel.new_var(gain, max(gain, sum([high for _, high in ranges]) - floors))
            view, floor = excess.view, gain
            # Only a definition: it narrows no domain, whatever the grounds have assumed.
            parts = [(int(term.view), 1) for term in members] + [(int(view ^ 1), 1)]
            owner.rules.append(sum_rule(kernel, merged(parts), floors))
            owner.helpers = [excess]
        weight = min([term.weight for term in members])
        core = Core(Term(self, owner, view, floor, weight), members, gain)
        kernel.post(owner, list(dict.fromkeys(grounds + [term.owner for term in members])))
        owner.on_withdrawn = core.dissolve
        self.cores[core] = None
        self._enter(core.term)
        self._shift(core, weight)
        self._release([term for term in members if term.weight == 0])
        return core

    def dissolve(self, core: Core) -> None:
        del self.cores[core]
        self._leave(core.term)
        self._shift(core, -core.term.price)

    def _shift(self, core: Core, weight: int) -> None:
        """Move weight from a core's members to the bound."""
        self.bound += times(weight, core.gain)
        for term in core.members:
            term.weight -= weight
            self._file(term)

    def drop_cores(self) -> None:
        if self.cores:
            self.kernel.withdraw([core.term.owner for core in self.cores])

    # Lower levels

    def hold(self, term: Term) -> Constraint:
        """A ground that says "the term is at its floor", as it is in every optimum.

        The cores of lower levels rest on it. It goes when the term has no weight left.
        """
        if term.hold is None:
            term.hold = _bookkeeping()
            self.kernel.post(term.hold, [term.owner])
            self._held[term] = None
        return term.hold

    def release_holds(self) -> None:
        """For an optimum that the cores do not prove, which may have terms above their floors."""
        self._release(list(self._held))

    def _release(self, terms: list[Term]) -> None:
        holds: list[Constraint] = []
        for term in terms:
            if term.hold is not None:
                holds.append(term.hold)
                term.hold = None
                del self._held[term]
        if holds:
            self.kernel.withdraw(holds)

    # The whole sum

    def total_view(self) -> int:
        """A view that is at least the cost. It is made on demand, and stays until a cost changes.

        A search by cores needs none, and then no rule has to follow every cost.
        """
        kernel = self.kernel
        if self.total is not None and self.total.helpers is not None:
            return self.total.helpers[0].view
        weights = self.weights()
        constant = self.constant()
        if constant == 0 and list(weights.values()) == [1]:
            return next(iter(weights))
        low = high = constant
        for view, weight in weights.items():
            least, most = declared_range(kernel, view)
            low, high = low + times(weight, least), high + times(weight, most)
        total = kernel.new_var(low, high)
        self.total = _bookkeeping()
        self.total.helpers = [total]
        if weights:
            weights[total.view ^ 1] = 1
            self.total.rules.append(sum_rule(kernel, weights, -constant))
        kernel.post(self.total, [account.owner for account in self.accounts])
        return total.view

    def drop_total(self) -> None:
        total, self.total = self.total, None
        if total is not None and total.is_live:
            self.kernel.withdraw([total])


def _bookkeeping() -> Constraint:
    constraint = Constraint()
    constraint.is_bookkeeping = True
    return constraint


def merged(weights: list[tuple[int, int]]) -> dict[int, int]:
    """Weights by view, with those of one cell added up and then made positive."""
    signed: dict[int, int] = {}
    for view, weight in weights:
        signed[view & ~1] = signed.get(view & ~1, 0) + (-weight if view & 1 else weight)
    return {
        view + (1 if weight < 0 else 0): abs(weight) for view, weight in signed.items() if weight
    }
