"""Through adds and removes, every strategy agrees with brute force on conditional models."""

from random import Random

import pytest

import decorum as dc
from classical_strategies import FILTERINGS, KINDS
from conditional_models import Conditions, declare, degree, key, preference, solutions
from decorum import search
from decorum.expressions import evaluate
from decorum.kernel.checking import Checker
from decorum.lowering import preferences, states
from decorum.solve.goals import PreferenceGoal

STRATEGIES = [
    *[None] * 3,
    *map(search.BranchAndBound, ["fc", "fc+", "mac", "mac+"]),
    search.BranchAndBound("fc", "dom", "min-conflicts", nogoods=2),
    *(kind(filtering) for kind, filtering in zip(KINDS, FILTERINGS * 2, strict=False)),
]


class Trace:
    def __init__(self, seed):
        self.seed = seed
        self.random = Random(seed)
        self.model, self.variables = declare(self.random)
        self.numbers = Conditions(self.random, self.variables).numbers
        self.was_searched = False

    def change(self):
        handles = list(self.model.constraints.values())
        if handles and self.random.random() < (0.2 if self.model.consistent else 0.9):
            self.model.remove(self.random.choice(handles))
        else:
            seed = self.random.getrandbits(48)
            self.model.add(Conditions(Random(seed), self.variables).any(), name=str(seed))
        self.exprs = [handle.expr for handle in self.model.constraints.values()]
        self.solutions = solutions(self.variables, self.exprs)

    def check_domains(self):
        fresh, variables = declare(Random(self.seed))
        twins = dict(zip(self.variables, variables, strict=True))
        for name in self.model.constraints:
            fresh.add(Conditions(Random(int(name)), variables).any())
        if not self.model.consistent:
            assert not self.solutions
            return
        assert fresh.consistent
        for x, twin in twins.items():
            valid = set(key(each[x] for each in self.solutions.values())) - {None}
            assert valid <= set(key(x.domain)) <= set(key(twin.domain))
            assert self.was_searched or key(x.domain) == key(twin.domain)

    def check_solve(self, strategy):
        random, model = self.random, self.model
        objective = None
        if random.random() < 0.25:
            objective = sum(x.value_or(1) for x in random.choices(self.numbers, k=2))
        start = {
            x: random.choice([*x.declared, *[None] * (not x.starts_active)]) for x in self.variables
        }
        minimal = random.random() < 0.3

        def merit(values):
            moves = sum(
                a != b for a, b in zip(key(values.values()), key(start.values()), strict=True)
            )
            score = 0 if objective is None else evaluate(objective, values.get)
            return score, preference(self.exprs, values), -moves * minimal

        model.maximize(objective)
        result = model.solve(strategy, hint=start if minimal else None, minimal_change=minimal)
        model.maximize(None)
        assert bool(result) == bool(self.solutions)
        if result:
            found = self.solutions[key(result.values.values())]
            assert merit(found) == max(map(merit, self.solutions.values()))
            self.check_rating(result, found)

    def check_rating(self, result, values):
        assert result.preference == preference(self.exprs, values)
        assert set(result.limited_by) == {
            name
            for name, handle in self.model.constraints.items()
            if handle.expr.op == "prefer" and degree(handle.expr, values) == result.preference < 1
        }

    def check_enumeration(self, strategy):
        results = list(self.model.solutions(strategy))
        assert len(results) == len(self.solutions)
        assert {key(result.values.values()) for result in results} == set(self.solutions)
        for result in results[:5]:
            self.check_rating(result, self.solutions[key(result.values.values())])


@pytest.mark.parametrize("seed", range(60 if dc.COMPILED else 20))
def test_through_adds_and_removes(seed, monkeypatch):
    if seed % 4 == 1:  # as if the domains were too wide for states and grids
        monkeypatch.setattr(states, "LIST_FREELY", seed % 3)
        monkeypatch.setattr(preferences, "_SMALL_GRID", 0)
        monkeypatch.setattr(preferences, "_LEAST_SHARE", 2)
    if seed % 3 == 2:  # as if the scale of degrees were fine
        monkeypatch.setattr(PreferenceGoal, "leaps_after", 1)
    trace = Trace(seed)
    if seed % 5 == 0:
        Checker(trace.model._problem.kernel)
    for step in range(20):
        trace.change()
        trace.check_domains()
        strategy = STRATEGIES[(seed + step) % len(STRATEGIES)]
        trace.was_searched = step >= seed % 12
        if trace.was_searched:
            trace.check_solve(strategy)
        if trace.was_searched and trace.random.random() < 0.25:
            trace.check_enumeration(strategy)
