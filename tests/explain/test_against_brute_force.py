"""Every question, on random models that keep changing, against brute force."""

import itertools
from random import Random

import pytest

import decorum as dc
from decorum.expressions import holds
from decorum.queries import mcs, ties
from random_models import Expressions, assignments, declarations, declare


class Truth:
    """A model, and the set of assignments that each of its constraints allows."""

    def __init__(self, seed, **options):
        self.random = Random(seed)
        self.model = dc.Model(**options)
        self.variables = declare(self.model, declarations(self.random))
        self.draw = Expressions(self.random, self.variables)
        self.rows = list(assignments(self.variables))
        self.allowed = {}

    def where(self, expr):
        return {n for n, row in enumerate(self.rows) if holds(expr, row.__getitem__)}

    def solutions(self, constraints):
        return set(range(len(self.rows))).intersection(*(self.allowed[c] for c in constraints))

    def binding(self):
        return [c for c in self.model.constraints.values() if not c.relaxed]

    def change(self, priorities=(None,), most=7):
        random, model = self.random, self.model
        if model.constraints and random.random() < len(model.constraints) / most - 0.2:
            model.remove(random.choice(list(model.constraints)))
        else:
            expr = self.draw.choice() if random.random() < 0.4 else self.draw.loose(1)
            self.allowed[model.add(expr, priority=random.choice(priorities))] = self.where(expr)
        if random.random() < 0.2:
            model.solve()

    def check(self, explanation, allowed_by_denial=None, among=None, minimal=True):
        everything = self.solutions([])
        denied = everything if allowed_by_denial is None else allowed_by_denial
        given = [] if among is None else [c for c in self.binding() if c not in among]
        blamed = list(explanation.constraints)
        assert set(blamed) <= set(self.binding()) - set(given)
        assert not denied & self.solutions(blamed + given)
        assert explanation.minimal == minimal
        for dropped in blamed if minimal else ():
            assert denied & self.solutions([c for c in blamed if c is not dropped] + given)
        facts = {}
        for step in explanation.steps:
            assert set(step.constraints) <= {*blamed, *given}
            known = self.solutions(step.constraints).intersection(*map(facts.get, step.premises))
            facts[step] = self.where(step.fact)
            assert known <= facts[step], str(explanation)
        assert not denied & facts[explanation.steps[-1]], str(explanation)
        if minimal:
            assert set(blamed) <= {c for step in explanation.steps for c in step.constraints}

    def repairs(self):
        constraints = list(self.model.constraints.values())
        wishes = [c for c in constraints if c.priority is not None]
        working = [s for s in subsets(wishes) if self.solutions(set(constraints) - s)]
        return sorted(least(working), key=self.loss)

    def loss(self, dropped):
        constraints = list(self.model.constraints.values())
        levels = sorted({c.priority for c in constraints} - {None}, reverse=True)
        counts = [sum(c.priority == level for c in dropped) for level in levels]
        return counts, sorted(map(constraints.index, dropped), reverse=True)


def subsets(items):
    sizes = range(len(items) + 1)
    return [set(subset) for size in sizes for subset in itertools.combinations(items, size)]


def least(sets):
    return [each for each in sets if not any(other < each for other in sets)]


SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_reasons_are_sufficient_and_minimal_and_each_step_follows(seed):
    truth = Truth(seed)
    random, model = truth.random, truth.model
    for _ in range(14):
        truth.change(priorities=(None, None, 1))
        binding = truth.binding()
        solutions = truth.solutions(binding)
        among = random.choice([None, random.sample(binding, random.randint(0, len(binding)))])
        minimal = random.random() < 0.8
        conflict = model.conflict(among, minimal)
        assert (conflict is None) == bool(solutions)
        if conflict:
            truth.check(conflict, None, among, minimal)
            if minimal and not truth.solutions(c for c in binding if c.priority is None):
                assert all(c.priority is None for c in conflict.constraints)
        for claim in (truth.draw.choice(), truth.draw.choice(), truth.draw.loose(1)):
            denied = truth.solutions([]) - truth.where(claim)
            reason = model.why(claim, among, minimal)
            assert (reason is None) == bool(solutions & denied)
            if reason:
                truth.check(reason, denied, among, minimal)


@pytest.mark.parametrize("seed", SEEDS)
def test_valid_values_are_exact(seed):
    truth = Truth(seed)
    for _ in range(25):
        truth.change(most=5)
        rows = [truth.rows[n] for n in truth.solutions(truth.binding())]
        asked = truth.random.choice([None, None, truth.variables[1:3]])
        if not rows:
            with pytest.raises(dc.Inconsistent):
                truth.model.valid_values(asked)
            continue
        expected = {x.name: {row[x] for row in rows} for x in asked or truth.variables}
        assert truth.model.valid_values(asked) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_conflicts_and_repairs_are_all_found_and_relaxing_is_optimal(seed):
    truth = Truth(seed)
    model = truth.model
    for _ in range(14):
        truth.change(priorities=(None, 1, 1, 1, 2, 2.5), most=8)
        clashing = least([s for s in subsets(truth.binding()) if not truth.solutions(s)])
        found = [set(conflict.constraints) for conflict in model.conflicts()]
        assert len(found) == len(clashing) and all(each in found for each in clashing)
        repairs = truth.repairs()
        assert model.repairs() == repairs
        before = truth.binding()
        if not repairs:
            with pytest.raises(dc.Inconsistent):
                model.relax()
            assert truth.binding() == before
        elif truth.random.random() < 0.4:
            assert model.relax() == repairs[0] == {*model.constraints.values()} - {*truth.binding()}
        assert len(list(model.solutions())) == len(truth.solutions(truth.binding()))


@pytest.mark.parametrize("seed", range(20))
def test_relaxing_among_some_leaves_the_others_as_they_are(seed):
    truth = Truth(seed)
    random, model = truth.random, truth.model
    for _ in range(14):
        truth.change(priorities=(None, 1, 1, 1, 2), most=8)
        constraints, before = list(model.constraints.values()), truth.binding()
        among = [c for c in constraints if random.random() < 0.7]
        wishes = [c for c in among if c.priority is not None]
        given = {c for c in before if c not in wishes}
        working = [s for s in subsets(wishes) if truth.solutions(given | ({*wishes} - s))]
        if working:
            best = min(working, key=truth.loss)
            assert model.relax(among) == best
            assert {*truth.binding()} == given | ({*wishes} - best)
        else:
            with pytest.raises(dc.Inconsistent):
                model.relax(among)
            assert truth.binding() == before


@pytest.mark.parametrize("seed", range(12))
def test_relaxing_without_a_proof_sets_a_good_set_aside(monkeypatch, seed):
    def run_out_of_time(relaxing):
        relaxing.kernel.clock.deadline = 0.0
        relaxing.kernel.clock.look()

    monkeypatch.setattr(mcs.Relaxing, "_optimise", run_out_of_time)
    truth = Truth(seed)
    model = truth.model
    for _ in range(12):
        truth.change(priorities=(None, -1, 1, 1, 2), most=8)
        before = truth.binding()
        with pytest.raises(TimeoutError):
            model.relax(time_limit=600)
        assert truth.binding() == before
        if repairs := truth.repairs():
            relaxed = model.relax(optimal=False, time_limit=600)
            assert truth.loss(relaxed)[0] == truth.loss(repairs[0])[0]
            assert relaxed == {*model.constraints.values()} - {*truth.binding()}
            assert 0 < len(list(model.solutions())) == len(truth.solutions(truth.binding()))


def test_relax_says_why_it_keeps_a_required_constraint():
    model = dc.Model()
    x = model.int_var(0, 5)
    model.add(x > 3)
    model.add(x < 2, name="low", group="requests")
    with pytest.raises(dc.Inconsistent, match="'low' has no priority"):
        model.relax(among=model.groups["requests"])


@pytest.mark.parametrize("seed", range(20))
def test_breaking_ties_away_from_the_start_leaves_the_start(monkeypatch, seed):
    monkeypatch.setattr(ties, "_FEW_DOUBTS", 0)
    truth = Truth(seed)
    model = truth.model
    before = model.solve()
    for _ in range(8):
        for _ in range(4):
            expr = truth.draw.choice()
            truth.allowed[model.add(expr, priority=1)] = truth.where(expr)
        assert model.relax() == truth.repairs()[0]
        model.remove(list(model.constraints))
        after = model.solve()
        assert (after.values, after.changed) == (before.values, set())


@pytest.mark.parametrize("seed", range(20))
def test_wishes_that_compete_for_a_sum(seed):
    truth = Truth(seed)
    random, model = truth.random, truth.model
    truth.variables = items = model.bool_vars(8)
    truth.rows = list(assignments(items))

    def add(expr, priority):
        truth.allowed[model.add(expr, priority=priority)] = truth.where(expr)

    add(sum(random.randint(1, 5) * item for item in items) <= 10, random.choice([None, 3]))
    add(~items[0] | random.choice([~items[1], items[1]]), None)
    for item in items:
        add(item, random.choice([1, 1, 2]))
    assert model.repairs() == truth.repairs()


@pytest.mark.parametrize("seed", range(24))
def test_wishes_that_compete_for_a_resource(seed):
    truth = Truth(seed)
    random, model = truth.random, truth.model
    truth.variables = starts = model.int_vars(4, 0, 4)
    truth.rows = list(assignments(starts))
    lengths, demands = ([random.choice([1, 1, 2]) for _ in starts] for _ in range(2))
    resources = [
        dc.all_different([x + random.randint(0, 1) for x in starts]),
        dc.no_overlap(starts, lengths),
        dc.cumulative(starts, lengths, demands, 2),
    ]
    wishes = [random.choice([x <= 1, x <= 1, x <= 0, x.isin([0, 2])]) for x in [*starts, starts[0]]]
    priorities = [random.choice([None, None, 3]), *(random.randint(1, 2) for _ in wishes)]
    for expr, priority in zip([resources[seed % 3], *wishes], priorities, strict=True):
        truth.allowed[model.add(expr, priority=priority)] = truth.where(expr)
    assert model.repairs() == truth.repairs()


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_relax_keeps_the_best_set(seed):
    truth = Truth(seed, auto_relax=True)
    relaxed = set()
    for _ in range(25):
        truth.change(priorities=(None, 1, 1, 1, 2), most=8)
        constraints = set(truth.model.constraints.values())
        relaxed = next(iter(truth.repairs()), relaxed & constraints)
        assert {c for c in constraints if c.relaxed} == relaxed


@pytest.mark.parametrize("seed", SEEDS)
def test_no_question_moves_the_previous_solution(seed):
    truth = Truth(seed)
    model = truth.model
    for _ in range(10):
        truth.change(priorities=(None, 1), most=4)
        if before := model.solve():
            model.valid_values()
            model.why(truth.draw.choice(), among=truth.binding()[:1])
            model.repairs()
            model.conflicts()
            after = model.solve()
            assert (after.values, after.changed) == (before.values, set())


@pytest.mark.parametrize("seed", range(25))
def test_each_step_follows_in_proofs_by_cases_and_by_search(seed):
    truth = Truth(seed)
    random, model = truth.random, truth.model
    flags = model.bool_vars(3 if seed % 5 == 0 else 6)
    pigeons = model.int_vars(4, 0, 2) if seed % 5 == 0 else []
    truth.variables = flags + pigeons
    truth.rows = list(assignments(truth.variables))

    def literals(count):
        return [random.choice([x, ~x]) for x in random.sample(flags, count)]

    rules = [~flags[0] | (x != y) for x, y in itertools.combinations(pigeons, 2)]
    rules += [dc.implies(literals(1)[0], dc.all_of(literals(2))), sum(literals(3)) <= 1]
    rules += [dc.any_of(literals(random.choice([2, 3, 3]))) for _ in range(2 * len(flags) - 5)]
    for expr in rules:
        truth.allowed[model.add(expr)] = truth.where(expr)
    for claim in [*flags, *(~x for x in flags)]:
        denied = truth.solutions([]) - truth.where(claim)
        if reason := model.why(claim):
            truth.check(reason, denied)
        assert (reason is None) == bool(truth.solutions(truth.binding()) & denied)
