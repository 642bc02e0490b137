"""What a model with every feature means, by brute force. It never runs the solver.

A new criterion is one more entry of `Truth.rank`; a new attribute of a constraint is one more
field of `Stated`.
"""

from dataclasses import dataclass
from itertools import combinations, product

import conditional_models
import decorum as dc
from decorum.expressions import REAL, evaluate, holds

# Reals are only bounded, and only by these and by integers. So where one has any value, it has
# an interval of them whose ends are on this grid.
GRID = (0.1, 1.0, 2.0, 2.7)
LEVELS = (1, 0, -1)


@dataclass
class Stated:
    expr: dc.Expr
    priority: int | None = None
    group: str | None = None


def values_of(x):
    return GRID if x.sort is REAL else list(x.declared)


def plain(value):
    """A member gives way to its name, so that values of different models can be compared."""
    return value.name if isinstance(value, dc.Variable) else value


def is_cost(expr):
    return expr.op in ("cost", "soft")


def amount(expr, values):
    if expr.op == "cost":
        return evaluate(expr.args[0], values.get)
    return 0 if holds(expr.args[0], values.get) else expr.args[1].data


class Truth:
    """Its variables belong to a model of its own, which never gets a constraint."""

    def __init__(self):
        self.home = dc.Model()
        self.stated = {}  # by name
        self.relaxed = set()  # names
        self.objective = None  # the expression, and -1 if it is maximised or else 1
        self.previous = {}  # plain values by name
        self._basis = None

    @property
    def variables(self):
        return list(self.home.variables.values())

    def restate(self, name, stated):
        self.stated[name] = stated
        self._basis = None

    def assignments(self):
        """All that the activations allow, whatever the other constraints say."""
        triggers = {
            name: s.expr.args for name, s in self.stated.items() if s.expr.op == "activates"
        }
        variables = self.variables
        basis = list(self.home.variables), list(triggers)
        if basis != self._basis:
            found = {}
            for values in product(*map(values_of, variables)):
                hidden = dict(zip(variables, values, strict=True))
                shown = conditional_models.with_inactive(hidden, triggers.values())
                found[conditional_models.key(shown.values())] = shown
            self._basis, self._assignments, self._allowed = basis, list(found.values()), {}
        return self._assignments

    def solutions(self, without=None):
        """With these constraints left out; by default, the relaxed ones."""
        everything = self.assignments()
        places = set(range(len(everything)))
        for name in self.stated.keys() - set(self.relaxed if without is None else without):
            if name not in self._allowed:
                expr = self.stated[name].expr
                self._allowed[name] = {
                    n for n, v in enumerate(everything) if is_cost(expr) or holds(expr, v.get)
                }
            places &= self._allowed[name]
        return [everything[place] for place in sorted(places)]

    def bill(self, values, level=None):
        costs = {name: each.expr for name, each in self.stated.items() if is_cost(each.expr)}
        amounts = {n: amount(e, values) for n, e in costs.items() if level in (None, e.data)}
        return {name: paid for name, paid in amounts.items() if paid}

    def cost(self, values, level):
        total = sum(self.bill(values, level).values())
        if level == 0 and self.objective is not None:
            expr, sign = self.objective
            total += sign * evaluate(expr, values.get)
        return total

    def preference(self, values):
        binding = [each.expr for name, each in self.stated.items() if name not in self.relaxed]
        return conditional_models.preference(binding, values)

    def moves(self, values, start):
        counted = (x for x in values if x.name in start and x.sort is not REAL)
        return sum(plain(values[x]) != start[x.name] for x in counted)

    def rank(self, values, start, move_cost=0, is_minimal=False):
        """What `solve` minimises, most important first."""
        moves = self.moves(values, start)
        costs = [self.cost(values, level) + (level == 0) * move_cost * moves for level in LEVELS]
        return *(round(cost, 6) for cost in costs), -self.preference(values), is_minimal * moves

    def loss(self, names):
        """What `relax` minimises: how many it gives up of each priority, then how new they are."""
        priorities = sorted({each.priority for each in self.stated.values()} - {None}, reverse=True)
        counts = [sum(self.stated[n].priority == level for n in names) for level in priorities]
        return counts, [name in names for name in reversed(self.stated)]

    def least_loss(self):
        """None if the required constraints clash."""
        names = [name for name, each in self.stated.items() if each.priority is not None]
        subsets = (some for size in range(len(names) + 1) for some in combinations(names, size))
        return min((self.loss(some) for some in subsets if self.solutions(some)), default=None)
