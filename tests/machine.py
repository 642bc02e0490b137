"""A state machine of adds, removes and solves, checked against a fresh model and brute force."""

from contextlib import ExitStack
from random import Random
from unittest.mock import patch

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import decorum as dc
from decorum.expressions import evaluate, holds
from decorum.expressions.walk import from_records, to_records
from decorum.kernel.checking import Checker
from decorum.lowering import builder, tables, tabulation
from decorum.search.learning import lp_runs
from random_models import Expressions, assignments, declarations, declare

seeds = st.integers(0, 2**32)


def transplanted(expr, twins):
    records = to_records(expr)
    return from_records([twins[r] if isinstance(r, dc.Variable) else r for r in records])


class ChangingModel(RuleBasedStateMachine):
    """Small domains would all be tabulated and listed, so some runs switch that off."""

    extra_makers = ()
    strategies = (None,)

    def __init__(self):
        super().__init__()
        self.patches = ExitStack()

    def teardown(self):
        self.patches.close()

    @initialize(seed=seeds)
    def begin(self, seed):
        random = Random(seed)
        if random.random() < 0.6:
            self.patches.enter_context(patch.object(tabulation, "_CANDIDATES", frozenset()))
            self.patches.enter_context(patch.object(tables, "MOST_TABULATED", 6))
            self.patches.enter_context(patch.object(tables, "_MOST_EXPANDED", 6))
        if random.random() < 0.3:
            self.patches.enter_context(patch.object(builder, "LIST_FREELY", 1))
        self.made = declarations(random, random.randint(3, 5))
        self.model = dc.Model()
        self.variables = declare(self.model, self.made)
        self.everything = list(assignments(self.variables))
        self.allowed = {}  # by handle, the places in `everything` where it holds
        self.was_searched = False
        self.checker = Checker(self.model._problem.kernel)

    def expressions(self, seed):
        return Expressions(Random(seed), self.variables, self.extra_makers)

    def _add(self, expr, because=None):
        try:
            handle = self.model.add(expr, because=because)
        except dc.ModelError as error:
            assert "64-bit" in str(error)
            return
        self.allowed[handle] = {
            place for place, values in enumerate(self.everything) if holds(expr, values.__getitem__)
        }

    def solutions(self, handles=None):
        places = set(range(len(self.everything)))
        for handle in self.allowed if handles is None else handles:
            places &= self.allowed[handle]
        return {tuple(self.everything[place].values()) for place in places}

    @rule(seed=seeds, depth=st.integers(0, 2))
    def add(self, seed, depth):
        self._add(self.expressions(seed).loose(depth))

    @rule(seed=seeds)
    def choose(self, seed):
        self._add(self.expressions(seed).choice())

    @precondition(lambda self: self.allowed)
    @rule(seed=seeds)
    def derive(self, seed):
        ground = Random(seed).choice(list(self.allowed))
        self._add(ground.expr | self.expressions(seed).choice(), because=[ground])

    @precondition(lambda self: self.allowed)
    @rule(seed=seeds, count=st.integers(1, 2))
    def remove(self, seed, count):
        gone = Random(seed).sample(list(self.allowed), min(count, len(self.allowed)))
        self.model.remove(*gone)
        for handle in list(self.allowed):
            if handle in gone or any(ground not in self.allowed for ground in handle.because or ()):
                del self.allowed[handle]
        assert list(self.model.constraints.values()) == list(self.allowed)

    @rule()
    def compact_soon(self):
        self.model._problem.kernel.compact_at = 0

    @rule()
    def forget(self):
        self.model.forget()
        self.was_searched = False

    @rule(seed=seeds, minimal=st.booleans())
    def solve(self, seed, minimal):
        self.was_searched = True
        random = Random(seed)
        start = random.choice(self.everything)
        strategy = random.choice(self.strategies)
        hint = start if minimal or random.random() < 0.5 else None
        result = self.model.solve(strategy, hint=hint, minimal_change=minimal)
        solutions = self.solutions()
        assert bool(result) == bool(solutions)
        if result:
            found = tuple(result.values.values())
            assert found in solutions

            def distance(values):
                return sum(a != b for a, b in zip(values, start.values(), strict=True))

            # Where a test has the relaxation lead from the first node, no search is a repair.
            repairs = lp_runs.FIRST_FAILURES > 0
            is_solved = hint and strategy is None and tuple(start.values()) in solutions
            if minimal or (repairs and is_solved):
                assert distance(found) == min(map(distance, solutions))
            assert not (repairs and self.model.solve().changed)

    @rule(seed=seeds, maximizes=st.booleans())
    def optimise(self, seed, maximizes):
        self.was_searched = True
        objective = self.expressions(seed).term(1)
        (self.model.maximize if maximizes else self.model.minimize)(objective)
        result = self.model.solve(Random(seed).choice(self.strategies))
        self.model.minimize(None)
        values = {
            evaluate(objective, dict(zip(self.variables, solution, strict=True)).__getitem__)
            for solution in self.solutions()
        } - {None}
        assert result.status is (dc.Status.OPTIMAL if values else dc.Status.UNSAT)
        if values:
            best = max(values) if maximizes else min(values)
            assert result.objective == result.bound == result[objective] == best
            assert tuple(result.values.values()) in self.solutions()

    @precondition(lambda self: len(self.solutions()) <= 150)
    @rule(seed=seeds)
    def enumerate(self, seed):
        self.was_searched = True
        strategy = Random(seed).choice(self.strategies)
        found = [tuple(result.values.values()) for result in self.model.solutions(strategy)]
        assert len(found) == len(set(found))
        assert set(found) == self.solutions()

    @invariant()
    def agrees_with_a_fresh_model(self):
        fresh = dc.Model()
        twins = dict(zip(self.variables, declare(fresh, self.made), strict=True))
        for handle in self.allowed:
            fresh.add(transplanted(handle.expr, twins))
        solutions = self.solutions()
        if not self.model.consistent:
            assert not fresh.consistent or self.was_searched
            blamed = [each.label for each in self.model._problem.kernel.explain_contradiction()]
            assert not self.solutions(blamed)
            return
        assert fresh.consistent
        for place, (x, twin) in enumerate(twins.items()):
            assert {values[place] for values in solutions} <= set(x.domain) <= set(twin.domain)
            assert self.was_searched or x.domain == twin.domain
