"""Local search: its graph against a fresh evaluation, and its answers against brute force."""

import pickle
from random import Random

import pytest

import decorum as dc
from decorum.expressions import evaluate, holds
from decorum.search.optimise.local_search.annealing import Annealing
from decorum.search.optimise.local_search.nodes import ROW
from decorum.solve.goals import CostGoal
from decorum.solve.landscape import ProblemLandscape
from random_globals import MAKERS
from random_models import Expressions, assignments, declarations, declare


class Changing:
    """A small random model, to which constraints and costs are added, and from which they go."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.model = dc.Model()
        self.variables = declare(self.model, declarations(self.random, 4))
        self.source = Expressions(self.random, self.variables, MAKERS)
        self.rules, self.costs = {}, {}  # by handle; a cost is a function of the values

    def change(self):
        random, handles = self.random, [*self.rules, *self.costs]
        kind = random.random()
        try:
            if len(handles) > 3 and kind < 0.4:
                self.remove(random.choice(handles))
            elif kind < 0.65:
                rule = self.source.loose(random.randint(0, 2))
                self.rules[self.model.add(rule)] = rule
            elif kind < 0.85:
                wish, price = self.source.boolean(1), random.randint(1, 5)
                handle = self.model.add(dc.soft(wish, price))
                self.costs[handle] = lambda values: price * (not holds(wish, values.get))
            else:
                term = self.source.term(2)
                self.costs[self.model.add(dc.cost(term))] = lambda each: evaluate(term, each.get)
        except dc.ModelError as error:
            assert "undefined" in str(error) or "64-bit" in str(error)

    def remove(self, handle):
        self.model.remove(handle)
        self.rules.pop(handle, None)
        self.costs.pop(handle, None)

    def allows(self, values):
        return all(holds(rule, values.get) for rule in self.rules.values())

    def cost(self, values):
        return sum(cost(values) for cost in self.costs.values())

    def walk(self):
        """From a solution, as in a solve; None if there is none."""
        if not self.model.solve():
            return None
        problem = self.model._problem
        problem.kernel.backtrack(0)
        assert problem.kernel.propagate()
        landscape = ProblemLandscape(problem)
        landscape.goals = [CostGoal(level) for level in problem.costs.levels.values()]
        return landscape.walk(next(iter(landscape.goals), None), self.random.randrange(100))

    def decoded(self, codes):
        pairs = zip(self.variables, codes, strict=True)
        return {x: x.declared.symbols[code] if x.declared.symbols else code for x, code in pairs}


@pytest.mark.parametrize("seed", range(40))
def test_the_state_agrees_with_a_fresh_evaluation_through_moves_and_changes(seed):
    changing = Changing(seed)
    for _ in range(12):
        changing.change()
        if (walk := changing.walk()) is None:
            continue
        walk.temperature, walk.focus = 5.0, 0.3
        for _ in range(15 if len(walk.variables) else 0):
            walk.run(150, False)
            values = changing.decoded([node.value for node in walk.moves.layout.variables])
            assert (walk.state.violated.size == 0) == changing.allows(values)
            assert walk.kept_cost == changing.cost(values)
        best = changing.decoded(walk.best_values())
        assert changing.allows(best) and changing.cost(best) == walk.best_cost


@pytest.mark.parametrize("seed", range(8))
def test_annealing_alone_goes_from_the_worst_solution_to_the_best(seed):
    changing = Changing(200 + seed)
    for _ in range(8):
        changing.change()
    allowed = [each for each in assignments(changing.variables) if changing.allows(each)]
    walk = changing.walk()
    assert (walk is not None) == bool(allowed)
    if walk is not None and len(walk.variables):
        worst = max(allowed, key=changing.cost)
        walk.adopt([x.declared.positions[v] if x.declared.symbols else v for x, v in worst.items()])
        assert walk.best_cost == changing.cost(worst)
        Annealing(walk, changing.model._problem.kernel.clock, seed, (0, 1)).run(30_000)
        best = changing.decoded(walk.best_values())
        assert best in allowed and changing.cost(best) == min(map(changing.cost, allowed))


@pytest.mark.parametrize("seed", range(10))
def test_removing_everything_frees_every_node(seed):
    changing = Changing(seed)
    for _ in range(10):
        changing.change()
        changing.walk()
    for handle in [*changing.rules, *changing.costs]:
        changing.remove(handle)
    nodes = changing.walk().state.nodes
    live = [node for node in nodes if node.id >= 0]
    assert len(live) == len(changing.variables) + 1  # and the empty cost
    assert not any(node.kind == ROW for node in live)


@pytest.mark.parametrize("seed", range(25))
def test_the_strategy_finds_the_optimum_or_proves_that_there_is_none(seed):
    changing = Changing(100 + seed)
    for _ in range(10):
        changing.change()
        result = changing.model.solve(dc.search.LocalSearch(), seed=seed)
        allowed = [each for each in assignments(changing.variables) if changing.allows(each)]
        assert bool(result) == bool(allowed)
        if result:
            assert {x: result[x] for x in changing.variables} in allowed
            assert result.cost == min(map(changing.cost, allowed))


def test_a_model_that_has_been_walked_can_be_pickled():
    model = dc.Model()
    xs = model.int_vars(6, 0, 5, name="x")
    model.add(dc.all_different(xs))
    model.minimize(sum(n * x for n, x in enumerate(xs)))
    assert model.solve(dc.search.LocalSearch()).objective == 20
    assert pickle.loads(pickle.dumps(model)).solve(dc.search.LocalSearch()).objective == 20
