"""The default search on problems hard enough for restarts, sweeps and a full store of nogoods."""

from itertools import combinations, product
from random import Random

import pytest

import decorum as dc

VARIABLES, VALUES, TABLES = 22, 7, 100


def has_solution(domains, tables):
    """By forward checking, with no part of Decorum."""
    if not domains:
        return True
    x = min(domains, key=lambda each: len(domains[each]))
    for value in domains[x]:
        rest = {y: values for y, values in domains.items() if y != x}
        for y in rest:
            if (x, y) in tables:
                rest[y] = [other for other in rest[y] if (value, other) not in tables[x, y]]
            elif (y, x) in tables:
                rest[y] = [other for other in rest[y] if (other, value) not in tables[y, x]]
        if all(rest.values()) and has_solution(rest, tables):
            return True
    return False


def test_dense_tables_through_changes():
    verdicts, has_swept = set(), False
    for seed in range(4):
        random = Random(seed)
        model = dc.Model()
        x = model.int_vars(VARIABLES, 0, VALUES - 1)
        cells = list(product(range(VALUES), repeat=2))
        tables, handles = {}, {}
        for _ in range(12):
            for pair in random.sample(list(tables), min(4, len(tables))):
                del tables[pair]
                model.remove(handles.pop(pair))
            free = [pair for pair in combinations(range(VARIABLES), 2) if pair not in tables]
            for a, b in random.sample(free, TABLES - len(tables)):
                rows = random.sample(cells, 16)
                tables[a, b] = set(rows)
                handles[a, b] = model.add(dc.table([x[a], x[b]], rows, forbidden=True))
            result = model.solve()
            domains = dict.fromkeys(range(VARIABLES), range(VALUES))
            assert bool(result) == has_solution(domains, tables)
            if result:
                assert all((result[x[a]], result[x[b]]) not in tables[a, b] for a, b in tables)
            verdicts.add(bool(result))
            has_swept |= len(model._problem.learner.dom_wdeg.variables) > 0
    assert verdicts == {False, True}
    assert has_swept


def test_a_run_of_mac_that_is_on_course_is_let_finish():
    """Langford's problem has a solution only where the number of pairs is 0 or 3 modulo 4."""
    model = dc.Model()
    firsts = [model.int_var(0, 17 - gap) for gap in range(2, 11)]
    model.add(dc.all_different([*firsts, *(x + gap for gap, x in enumerate(firsts, 2))]))
    assert model.solve().status is dc.Status.UNSAT
    learner = model._problem.learner
    assert learner.is_in_mac
    assert learner.restarts.failures > learner.restarts.cutoff
    assert learner.mac.done > 0.5


def mycielski(order):
    """The number of nodes and the edges of a graph with no triangle that needs `order` colours."""
    nodes, edges = 2, [(0, 1)]
    for _ in range(order - 2):
        shadows = [edge for a, b in edges for edge in ((a, nodes + b), (b, nodes + a))]
        edges += shadows + [(nodes + node, 2 * nodes) for node in range(nodes)]
        nodes = 2 * nodes + 1
    return nodes, edges


@pytest.mark.parametrize("highest", [20, 500, 10**9])
def test_a_chromatic_number_however_wide_the_domains(highest):
    nodes, edges = mycielski(5)
    model = dc.Model()
    colours = model.int_vars(nodes, 1, highest)
    clashes = [model.add(colours[a] != colours[b]) for a, b in edges]
    model.minimize(dc.maximum(colours))
    assert model.solve().objective == 5
    model.remove(clashes[7])  # the graph is critical: without any one edge, a colour is saved
    assert model.solve().objective == 4


@pytest.mark.interpreted
def test_a_long_sum_filters_as_its_terms_are_chosen_and_taken_back():
    random = Random(0)
    model = dc.Model()
    options = model.bool_vars(300)
    prices = [random.randint(1, 20) for _ in options]
    model.add(sum(price * x for price, x in zip(prices, options, strict=True)) <= 150)
    picks = {}
    for _ in range(200):
        left = 150 - sum(prices[place] for place in picks)
        affordable = [n for n, price in enumerate(prices) if n not in picks and price <= left]
        assert [n for n, x in enumerate(options) if len(x.domain) == 2] == affordable
        if affordable and random.random() < 0.9:
            place = random.choice(affordable)
            picks[place] = model.add(options[place])
        else:
            gone = random.sample(list(picks), len(picks) // 2)
            model.remove([picks.pop(place) for place in gone])


def test_constraints_on_thousands_of_variables():
    model = dc.Model()
    digits, places = model.int_vars(5000, 0, 9), model.int_vars(300, 1, 300)
    model.add(sum(digits) == 20_000)
    model.add(dc.all_different(places))
    for value in (9, 0):
        with model.assuming(digits[7] == value):
            result = model.solve()
        assert sum(result[digits]) == 20_000
        assert sorted(result[places]) == list(range(1, 301))
