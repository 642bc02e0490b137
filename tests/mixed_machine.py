"""A state machine that mixes all the features of a model, checked against `Truth`.

Each rule makes the same change to the model and to the truth. An expression is drawn twice from
one seed, once over the variables of each, so the model can be swapped for a loaded copy.
"""

from math import prod
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import decorum as dc
from conditional_models import Conditions
from decorum.expressions import REAL, evaluate, postorder, variables_of
from decorum.kernel.checking import Checker
from mixed_truth import GRID, LEVELS, Stated, Truth, plain, values_of
from random_models import COLOURS

seeds = st.integers(0, 2**32)

MOST_ASSIGNMENTS = 120  # past which no variable is added
MOST_PRIORITISED = 5


class Draws(Conditions):
    """Adds bounds on reals, and objectives."""

    def __init__(self, seed, model):
        variables = list(model.variables.values())
        super().__init__(Random(seed), [x for x in variables if x.sort is not REAL])
        self.reals = [x for x in variables if x.sort is REAL]

    def bound(self):
        random = self.random
        if not self.reals:
            return self.constraint()
        real = random.choice(self.reals)
        limit = random.choice(GRID) if random.random() < 0.6 else self.number()
        bound = real <= limit if random.random() < 0.5 else real >= limit
        return bound if random.random() < 0.5 else dc.implies(self.choice(), bound)

    def total(self):
        """A term that has a value in every solution."""
        x = self.random.choice(self.numbers)
        return x if x.starts_active else x.value_or(self.random.randint(-1, 2))

    def objective(self):
        random = self.random
        makers = [
            self.total,
            self.total,
            lambda: self.total() * self.total(),
            lambda: dc.if_then_else(self.total() >= 1, self.total(), self.total()),
            lambda: dc.maximum([self.total(), self.total()]),
            *(lambda real=real: real.value_or(1.0) for real in self.reals),
        ]
        weights = random.choices([-3, -1, 1, 2], k=random.randint(1, 3))
        return sum(weight * random.choice(makers)() for weight in weights)

    def cost(self):
        """Reals are left out, since a level's optimum on them is only met within a precision."""
        random, level = self.random, self.random.choice([0, *LEVELS])
        price = random.choice([-2, -1, 1, 1, 2, 5])
        if random.random() < 0.3:
            return dc.cost(price * self.total(), level)
        return dc.soft(self.choice() if random.random() < 0.6 else self.constraint(), price, level)


def declare(model, seed, name):
    random = Random(seed)
    variables = model.variables.values()
    members = [x for x in variables if not x.starts_active and x.sort is not REAL]
    options = {"name": name, "active": random.random() < 0.5}
    kind = random.random()
    if kind < 0.25 and len(members) > 1:
        model.composite_var(random.sample(members, 2), **options)
    elif kind < 0.4 and all(x.sort is not REAL for x in variables) and random.random() < 0.5:
        model.real_var(GRID[0], GRID[-1], **options)
    elif kind < 0.75:
        model.int_var(random.sample(range(-1, 4), random.randint(2, 3)), **options)
    elif kind < 0.9:
        model.bool_var(**options)
    else:
        model.enum_var(random.sample(COLOURS, 2), **options)


class MixedModel(RuleBasedStateMachine):
    @initialize(seed=seeds)
    def begin(self, seed):
        random = Random(seed)
        self.truth = Truth()
        self.names = (f"n{number}" for number in range(10**6))
        self.adopt(dc.Model(auto_relax=random.random() < 0.3))
        for model in self.model, self.truth.home:
            model.int_var(0, 2, name="anchor")  # never removed, so a number can always be drawn
        for _ in range(4):
            self.add_variable(random.getrandbits(32))
        for _ in range(3):
            self.add(random.getrandbits(32))

    def adopt(self, model):
        self.model = model
        self.checker = Checker(model._problem.kernel)

    def draw(self, seed, kind):
        """The same expression for the model and for the truth."""
        return [getattr(Draws(seed, model), kind)() for model in (self.model, self.truth.home)]

    # Changes

    @precondition(
        lambda self: prod(len(values_of(x)) for x in self.truth.variables) <= MOST_ASSIGNMENTS
    )
    @rule(seed=seeds)
    def add_variable(self, seed):
        name = next(self.names)
        declare(self.model, seed, name)
        declare(self.truth.home, seed, name)
        if not self.model.variables[name].starts_active and Random(~seed).random() < 0.6:
            self.state(seed, "activation")

    @rule(seed=seeds)
    def remove_variable(self, seed):
        truth = self.truth
        held = {member for x in truth.variables for member in x.members}
        if free := [x for x in truth.variables[1:] if x not in held]:
            x = Random(seed).choice(free)
            self.drop([n for n, each in truth.stated.items() if x in set(variables_of(each.expr))])
            if truth.objective and x in set(variables_of(truth.objective[0])):
                self.clear_objective()
            self.model.remove_var(x.name)
            truth.home.remove_var(x)
            truth.previous.pop(x.name, None)

    @rule(seed=seeds)
    def add(self, seed):
        random = Random(seed)
        kinds = ["constraint"] * 3 + ["choice", "choice", "bound", "activation", "preference"]
        kinds += ["cost"] * 3
        for kind in random.choices(kinds, k=random.randint(1, 2)):
            self.state(random.getrandbits(32), kind)

    def state(self, seed, kind):
        random = Random(seed + 1)
        expr, twin = self.draw(seed, kind)
        stated, name = Stated(twin), next(self.names)
        prioritised = sum(each.priority is not None for each in self.truth.stated.values())
        if kind not in ("activation", "preference", "cost") and prioritised < MOST_PRIORITISED:
            stated.priority = random.choice([None, 1, 1, 2])
        stated.group = random.choice([None, "odd", "even"])
        self.model.add(expr, name, stated.priority, group=stated.group)
        self.truth.stated[name] = stated

    @precondition(lambda self: self.truth.stated)
    @rule(seed=seeds)
    def replace(self, seed):
        random = Random(seed + 1)
        name, old = random.choice(list(self.truth.stated.items()))
        kinds = ["constraint", "choice"] + ["cost", "cost", "activation"] * (old.priority is None)
        expr, twin = self.draw(seed, random.choice(kinds))
        assert self.model.replace(name, expr) is self.model.constraints[name]
        self.truth.restate(name, Stated(twin, old.priority, old.group))

    @precondition(lambda self: "odd" in self.model.groups)
    @rule()
    def remove_group(self):
        self.drop([each.name for each in self.model.groups["odd"]])

    @precondition(lambda self: self.truth.stated)
    @rule(seed=seeds)
    def remove(self, seed):
        self.drop([Random(seed).choice(list(self.truth.stated))])

    @precondition(lambda self: self.truth.least_loss() is None)
    @rule()
    def remove_until_there_is_hope(self):
        while self.truth.least_loss() is None:
            self.drop(list(self.truth.stated)[-1:])

    def drop(self, names):
        self.model.remove(names)
        for name in names:
            del self.truth.stated[name]
            self.truth.relaxed.discard(name)

    @rule(seed=seeds, sign=st.sampled_from([1, -1]))
    def optimise(self, seed, sign):
        expr, twin = self.draw(seed, "objective")
        (self.model.minimize if sign > 0 else self.model.maximize)(expr)
        self.truth.objective = twin, sign
        self.solve(seed)

    @precondition(lambda self: self.truth.objective)
    @rule()
    def clear_objective(self):
        self.model.minimize(None)
        self.truth.objective = None

    @rule()
    def relax(self):
        if self.truth.least_loss() is None:
            with pytest.raises(dc.Inconsistent):
                self.model.relax()
        else:
            self.accept_relaxed({each.name for each in self.model.relax()})

    def accept_relaxed(self, names):
        assert self.truth.solutions(names)
        assert self.truth.loss(names) == self.truth.least_loss()
        self.truth.relaxed = names

    @rule(saves=st.booleans())
    def swap_for_a_copy(self, saves):
        nodes = (node for each in self.truth.stated.values() for node in postorder(each.expr))
        if saves and all(node.op != "predicate" for node in nodes):
            with TemporaryDirectory() as folder:
                self.model.save(Path(folder, "model.json"))
                self.adopt(dc.load(Path(folder, "model.json")))
        else:
            self.adopt(self.model.copy())

    # Questions

    @rule(seed=seeds)
    def solve(self, seed):
        random, truth, variables = Random(seed), self.truth, self.model.variables
        hinted = random.choice(truth.assignments()) if random.random() < 0.5 else {}
        hint = {x.name: plain(value) for x, value in hinted.items() if random.random() < 0.8}
        is_minimal = random.random() < 0.6
        has_reals = any(x.sort is REAL for x in truth.variables)
        move_cost = random.choice([None, None, 1, 3]) if not has_reals else None
        start = truth.previous | hint
        given = {n: variables[v] if v and variables[n].members else v for n, v in hint.items()}
        result = self.model.solve(
            hint=given, minimal_change=is_minimal, move_cost=move_cost, seed=seed % 5
        )
        solutions = truth.solutions()
        if not solutions:
            assert result.status is dc.Status.UNSAT
            return
        assert result
        aims = start, move_cost or 0, is_minimal
        best = min(truth.rank(values, *aims) for values in solutions)
        found = min(self.matching(result), key=lambda values: truth.rank(values, *aims))
        assert truth.rank(found, *aims) == best
        assert result.costs == truth.bill(found)
        for total in result.cost, result.cost_bound:
            assert getattr(total, "mid", total) == pytest.approx(best[LEVELS.index(0)], abs=1e-5)
        if truth.objective:
            objective = getattr(result.objective, "mid", result.objective)
            expected = evaluate(truth.objective[0], found.get)
            assert objective == pytest.approx(expected, abs=1e-5)
        truth.previous = {name: plain(value) for name, value in result.values.items()}

    def matching(self, result):
        """The solutions with the result's finite values. Its reals must lie among theirs."""
        reals = [x for x in self.truth.variables if x.sort is REAL and result[x.name] is not None]
        finite = [x for x in self.truth.variables if x not in set(reals)]
        found = [
            values
            for values in self.truth.solutions()
            if all(plain(values[x]) == plain(result[x.name]) for x in finite)
        ]
        assert found, f"{result} is no solution"
        for x in reals:
            box, ends = result[x.name], [values[x] for values in found]
            assert min(ends) <= box.max and box.min <= max(ends)
        return found

    @rule()
    def ask_for_valid_values(self):
        solutions = self.truth.solutions()
        if not solutions:
            with pytest.raises(dc.Inconsistent):
                self.model.valid_values()
            return
        valid = self.model.valid_values()
        for x in self.truth.variables:
            taken = {plain(values[x]) for values in solutions} - {None}
            if x.sort is REAL:
                assert all(value in valid[x.name] for value in taken)
            else:
                assert set(map(plain, valid[x.name])) == taken

    @invariant()
    def agrees_with_the_truth(self):
        model, truth = self.model, self.truth
        assert list(model.constraints) == list(truth.stated)
        grouped = {each.name: group for group in model.groups for each in model.groups[group]}
        assert grouped == {name: each.group for name, each in truth.stated.items() if each.group}
        relaxed = {name for name, each in model.constraints.items() if each.relaxed}
        if not model.auto_relax:
            assert relaxed == truth.relaxed
        elif truth.least_loss() is None:
            truth.relaxed = relaxed
        else:
            self.accept_relaxed(relaxed)
        self.checker.check_freed()
        if solutions := truth.solutions():
            assert model.consistent
            for x in truth.variables:
                domain = model.variables[x.name].domain
                left = domain if x.sort is REAL else set(map(plain, domain))
                assert all(plain(v[x]) in left for v in solutions if v[x] is not None)
