"""The measures behind docs/performance/papers.md agree with their definitions."""

import pytest

from benchmarks.papers.drift import unfiltered_model
from benchmarks.papers.policies import Tree, joined
from benchmarks.papers.study import Study
from decorum import generate, search


class Textbook:
    """Refutations with backward checking, smallest domain first, that count their checks."""

    def __init__(self, problem):
        self.domains = problem.domains
        self.order = sorted(problem.domains, key=lambda name: len(problem.domains[name]))
        tables = {rule.scope: set(rule.forbidden) for rule in problem.rules}
        mirrored = {(y, x): {(b, a) for a, b in pairs} for (x, y), pairs in tables.items()}
        self.forbidden = tables | mirrored
        self.checks = 0

    def clashes(self, x, value, values):
        for y, other in values.items():
            self.checks += (x, y) in self.forbidden
            if (value, other) in self.forbidden.get((x, y), ()):
                yield y

    def backjump(self, values):
        """The variables to blame."""
        x = self.order[len(values)]
        blamed = set()
        for value in self.domains[x]:
            clash = next(self.clashes(x, value, values), None)
            below = {x, clash} if clash else self.backjump({**values, x: value})
            if x not in below:
                return below
            blamed |= below - {x}
        return blamed

    def lc_variables(self, fixed, loose, waiting):
        for x in sorted(waiting, key=self.order.index):
            if (loose := self.lc_variable(fixed, loose, x)) is None:
                break
        return loose

    def lc_variable(self, fixed, loose, x):
        for value in self.domains[x]:
            if not any(self.clashes(x, value, fixed)):
                displaced = list(self.clashes(x, value, loose))
                kept = {y: other for y, other in loose.items() if y not in displaced}
                if (found := self.lc_variables({**fixed, x: value}, kept, displaced)) is not None:
                    return {**found, x: value}
        return None


def cold_checks(problem, kind):
    strategy = kind("bc", "dom", "lexical")
    return unfiltered_model(problem, strategy).solve(strategy).stats.checks


@pytest.mark.parametrize("seed", range(3))
def test_backjumping_makes_the_checks_of_the_textbook(seed):
    problem = generate.verfaillie_schiex(1.0, 0.5, seed=seed)
    textbook = Textbook(problem)
    assert textbook.backjump({}) == set()
    assert cold_checks(problem, search.Backjumping) == pytest.approx(textbook.checks, rel=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_local_changes_makes_nearly_the_checks_of_the_pseudocode(seed):
    problem = generate.verfaillie_schiex(0.6, 0.7, seed=seed)
    textbook = Textbook(problem)
    assert textbook.lc_variables({}, {}, problem.domains) is None
    assert 0.7 < cold_checks(problem, search.LocalChanges) / textbook.checks <= 1


def test_dynamic_backtracking_saves_checks_by_keeping_eliminations():
    problem = generate.verfaillie_schiex(0.6, 0.5, seed=0)
    textbook = Textbook(problem)
    textbook.backjump({})
    assert cold_checks(problem, search.DynamicBacktracking) < 0.7 * textbook.checks


def promise_by_definition(model, problem):
    if not model.consistent:
        return 0.0
    domains = {name: x.domain for name, x in model.variables.items() if len(x.domain) > 1}
    if not domains:
        return 1.0
    scopes = [rule.scope for rule in problem.rules if set(rule.scope) <= set(domains)]
    name = max(domains, key=lambda name: sum(name in scope for scope in scopes))
    total = 0.0
    for value in domains[name]:
        with model.assuming(model.variables[name] == value):
            total += promise_by_definition(model, problem)
    return total / len(domains[name])


@pytest.mark.parametrize("seed", range(3))
def test_promise_and_solution_counts(seed):
    problem = generate.model_b(7, 4, density=0.6, tightness=0.3, seed=seed)
    _, subtrees = Tree(problem.build()).first_level()
    whole = joined(subtrees.values())
    assert whole.solutions == len(list(problem.build().solutions())) > 0
    assert whole.promise == pytest.approx(promise_by_definition(problem.build(), problem))


def test_a_study_resumes_from_its_records(tmp_path):
    calls = []

    def double(number):
        calls.append(number)
        return 2 * number

    assert Study(None, tmp_path / "records").measure(double, 1) == 2
    resumed = Study(None, tmp_path / "records")
    assert [resumed.measure(double, 1), resumed.measure(double, 2)] == [2, 4]
    assert calls == [1, 2]
