"""`minimal_change` over a run of changes."""

from random import Random

import pytest

import decorum as dc
from decorum import generate, search


def distance(first, second):
    return sum(first[name] != second[name] for name in first)


@pytest.mark.parametrize("seed", range(6))
def test_each_distance_in_a_run_is_the_least(seed):
    random = Random(seed)
    problem = generate.model_b(7, 3, density=0.5, tightness=0.3, seed=seed)
    model = problem.build()
    last = model.solve().values
    for change in problem.drift(0.3, 15, seed=seed):
        change.apply(model)
        problem = problem.after(change)
        hint = {name: random.randrange(3) for name in random.sample(list(last), seed % 3)}
        distances = [
            distance({**last, **hint}, each.values) for each in problem.build().solutions()
        ]
        strategy = random.choice([None, search.LocalChanges(), search.DynamicBacktracking()])
        result = model.solve(strategy, hint=hint, minimal_change=True)
        assert bool(result) == bool(distances)
        if result:
            assert distance({**last, **hint}, result.values) == min(distances)
            last = result.values
            assert seed % 2 or model.solve().values == last


def test_earlier_moves_leave_no_work_for_later_solves():
    model = dc.Model()
    xs = model.int_vars(30, 0, 1)
    model.solve()
    for x in xs:
        model.add(x == 1)
        assert model.solve(minimal_change=True).changed == {x}
    assert len(model._problem.learner.guesses.displaced) <= 1
