"""The variable and value orderings, users' own, and probing."""

import pytest

import decorum as dc
from classical_strategies import each_kind
from decorum import generate, search
from hard_models import pigeons, queens


def scores(model, domains):
    """Each ordering's definition, straight from the constraints."""
    links = {x: [] for x in domains}
    for rule in model.constraints.values():
        scope = rule.expr.args
        if all(x in domains for x in scope):
            for x in scope:
                links[x].append(rule._lowered.weight)
    return {
        "lexical": lambda x: 0,
        "dom": lambda x: -len(domains[x]),
        "fd": lambda x: len(links[x]),
        "dom/fd": lambda x: len(links[x]) / len(domains[x]),
        "brelaz": lambda x: (-len(domains[x]), len(links[x])),
        "ff2": lambda x: (1 - (1 - 0.36**5) ** len(links[x])) ** len(domains[x]),
        "wdeg": lambda x: sum(links[x]),
        "dom/wdeg": lambda x: sum(links[x]) / len(domains[x]),
    }


@pytest.mark.parametrize("kind", [search.Backtracking, search.DynamicBacktracking])
@pytest.mark.parametrize(
    "name", ["lexical", "dom", "fd", "dom/fd", "brelaz", "ff2", "wdeg", "dom/wdeg"]
)
def test_a_named_ordering_searches_like_its_definition(kind, name):
    problem = generate.model_b(16, 5, 0.4, 0.36, seed=2)

    def by_definition(domains):
        return max(domains, key=scores(model, domains)[name])

    searches = []
    for ordering in (name, by_definition):
        model = problem.build()
        result = model.solve(kind("fc", ordering, "lexical"))
        searches.append((result.stats.nodes, result.stats.conflicts, dict(model.weights)))
    assert searches[0] == searches[1]
    assert searches[0][1] > 3


def test_random_orderings_follow_the_seed():
    def solution(seed):
        strategy = search.Backtracking(variables="random", values="random")
        return tuple(queens(8)[0].solve(strategy, seed=seed).values.values())

    assert solution(1) == solution(1)
    assert len({solution(seed) for seed in range(6)}) > 3


def test_random_bound_takes_an_end():
    model = dc.Model()
    model.int_vars(30, 3, 9)
    assert set(model.solve(search.Backtracking(values="random-bound")).values.values()) == {3, 9}


def test_previous_falls_back_on_the_least_value():
    model = dc.Model()
    x, y = model.int_vars(2, 0, 5)
    model.solve(hint={x: 3, y: 4})
    model.add(y != 4)
    assert list(model.solve(search.Backtracking()).values.values()) == [3, 0]


def test_min_conflicts_spares_the_neighbours():
    model = dc.Model()
    x, y, z = model.int_vars(3, 0, 3)
    model.add(x >= y)
    model.add(x != z)
    strategy = search.Backtracking("fc", "lexical", "min-conflicts")
    assert model.solve(strategy)[x] == 3  # it leaves y the most
    result = model.solve(strategy, hint={x: 0, y: 1, z: 1})
    assert [result[each] for each in (x, y, z)] == [2, 1, 1]


@each_kind
def test_users_orderings_see_their_own_variables_and_values(kind):
    model = dc.Model()
    colour = model.enum_var(["red", "green", "blue"])
    flag = model.bool_var()
    model.add(dc.implies(flag, colour != "blue"))
    strategy = kind(variables=lambda domains: list(domains)[-1], values=lambda x, d: list(d)[-1])
    result = model.solve(strategy)
    assert (result[colour], result[flag]) in [("green", True), ("blue", False)]


@each_kind
@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"variables": lambda domains: "queen[0]"}, dc.ModelError, "one of its candidates"),
        ({"values": lambda x, domain: 99}, dc.ModelError, "a value of `queen"),
        ({"values": lambda x, domain: []}, dc.ModelError, "must return a value"),
        ({"values": lambda x, domain: x.domain.min}, dc.ModelError, "inside one of its own calls"),
        ({"values": lambda x, domain: 8 // (len(domain) // 8) - 8}, ZeroDivisionError, "zero"),
    ],
)
def test_a_faulty_ordering_leaves_the_model_whole(kind, settings, error, message):
    model, columns = queens(8)
    kernel = model._problem.kernel
    with pytest.raises(error, match=message):
        model.solve(kind("fc", **settings))
    assert all(len(x.domain) == 8 for x in columns)
    assert model.solve(kind()) and model._problem.kernel is kernel


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"filtering": "ac"}, "unknown filtering 'ac'"),
        ({"filtering": None}, "choose from 'bc', 'fc', 'mac'"),
        ({"variables": "dom/wdg"}, "'dom/wdeg'"),
        ({"values": "min_conflicts"}, "'min-conflicts'"),
        ({"nogoods": -1}, "largest size"),
        ({"nogoods": True}, "largest size"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(dc.ModelError, match=message):
        search.Backjumping(**settings)


def test_strategies_are_immutable_values():
    strategy = search.LocalChanges("fc")
    assert strategy == search.LocalChanges(filtering="fc") != search.HeuristicRepair("fc")
    with pytest.raises(AttributeError):
        strategy.filtering = "bc"


def test_probing_adds_one_to_a_weight_for_each_failure():
    model = generate.model_b(seed=1).build()
    stats = model.probe(restarts=7, cutoff=10)
    assert stats.conflicts == 70 == sum(model.weights.values()) - len(model.weights)


def test_weights_outlive_changes_and_steer_the_search():
    model = dc.Model()
    x, y, z = model.int_vars(3, 0, 2)
    model.add(x != y, name="left")
    model.add(y != z, name="right")
    model.weights["right"] = 9
    model.add(x != z, name="new")
    model.remove("left")
    assert dict(model.weights) == {"right": 9, "new": 1}
    assert list(model.solve(search.Backtracking(variables="wdeg")).values.values()) == [1, 1, 0]


def test_probing_keeps_the_previous_solution():
    model, _ = queens(8)
    model.solve()
    model.probe(restarts=10)
    assert not model.solve().changed


def test_probing_stops_at_a_refutation_or_the_time_limit():
    small, _ = pigeons(4)
    assert small.probe().conflicts == 6 and not small.consistent
    large, _ = pigeons(14)
    assert large.probe(10**9, time_limit=0.05).conflicts > 0 and large.consistent
    with pytest.raises(dc.ModelError, match="cutoff"):
        large.probe(cutoff=0)
