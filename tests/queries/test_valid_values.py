"""Valid values on wide domains, on changing variables, and on real products."""

import json
from random import Random

import pytest

import decorum as dc
from decorum.expressions import BOOL
from reading import answers

HUGE = 10**12


def test_huge_domains_cost_what_their_runs_cost():
    model = dc.Model()
    x, y, z = (model.int_var(0, HUGE, name=name) for name in "xyz")
    model.add(x + y == z)
    model.add(x >= y + 5)
    model.add((z <= 10) | (z >= 1000))
    assert {name: values.ranges for name, values in model.valid_values().items()} == {
        "x": ((5, 10), (503, HUGE)),
        "y": ((0, HUGE // 2 - 3),),
        "z": ((5, 10), (1000, HUGE)),
    }


def test_a_run_under_a_curve():
    model = dc.Model()
    x, y = model.int_var(0, HUGE, name="x"), model.int_var(0, 10**5, name="y")
    model.add(x <= y * y)
    assert model.valid_values(x)["x"].ranges == ((0, 10**10),)


def test_scattered_values_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr("decorum.queries.valid_values.wide_values._MOST_SEARCHES", 300)
    model = dc.Model()
    x, flag = model.int_var(0, HUGE, name="x"), model.bool_var(name="flag")
    model.add(x % 3 == 0)
    with pytest.raises(dc.ModelError, match="`x` are too many"):
        model.valid_values()
    assert model.valid_values([flag]) == {"flag": {False, True}}


@pytest.mark.parametrize("seed", range(12))
def test_wide_variables_against_brute_force(seed):
    random = Random(seed)
    model = dc.Model()
    x, y = model.int_var(-20, 150, name="x"), model.int_var(0, 140, name="y")
    rows = {(a, b) for a in x.declared for b in y.declared}
    for _ in range(3):
        k, n = random.randint(1, 3), random.randint(0, 140)
        rule = random.choice(
            [
                lambda a, b, k=k, n=n: a + k * b <= n + 90,
                lambda a, b, k=k, n=n: k * a == b + n,
                lambda a, b, k=k, n=n: abs(a - b) != n,
                lambda a, b, k=k, n=n: (a <= n) | (b >= a + k),
                lambda a, b, k=k, n=n: (a + b) % 97 > k,
                lambda a, b, k=k, n=n: a * a >= n * b,
            ]
        )
        if any(rule(*row) for row in rows):
            model.add(rule(x, y))
            rows = {row for row in rows if rule(*row)}
        assert model.valid_values() == {"x": {a for a, _ in rows}, "y": {b for _, b in rows}}


def test_variables_can_come_and_go_between_calls():
    model = dc.Model()
    a, b = model.int_var(0, 3, name="a"), model.int_var(0, 3, name="b")
    assert model.valid_values() == {"a": {0, 1, 2, 3}, "b": {0, 1, 2, 3}}
    model.remove_var(b)
    c = model.int_var([5, 7], name="c")
    model.add(a + c == 7)
    answer = model.valid_values()
    assert answer == {"a": {0, 2}, "c": {5, 7}}
    model.add(a > 0)
    assert model.valid_values("c") == {"c": {5}} and answer["c"] == {5, 7}
    assert model.valid_values([]) == {}


def test_reals_get_an_enclosure_and_the_others_exact_values():
    model = dc.Model()
    x, y = model.real_var(0, 10, name="x"), model.real_var(0, 10, name="y")
    n = model.int_var(0, 9, name="n")
    circle = model.add(x * x + y * y == 2)
    bound = model.add(n <= 1.4 * (x + y))
    valid = model.valid_values()
    assert valid["n"] == {0, 1, 2} and 2**0.5 in valid["x"] and valid["x"].max < 1.5
    assert model.why(n <= 2).constraints == (circle, bound)
    assert model.why(n <= 1) is None
    wish = model.add(n == 3, priority=1)
    assert model.repairs() == [{wish}] and model.relax() == {wish}


def is_quick(variables):
    return variables < (3000 if dc.COMPILED else 200)


def test_public_models(data):
    folder = data / "configuration"
    rows = [row for row in answers(folder) if row["status"] == "SAT"]
    # The small feature models are checked with their readers.
    rows = [row for row in rows if row["format"] == "xcsp3" or int(row["variables"]) > 1000]
    for row in rows:
        if is_quick(int(row["variables"])):
            valid = dc.load(folder / row["file"]).valid_values()
            assert sum(map(len, valid.values())) == int(row["valid_values"]), row["file"]


def test_the_renault_model_without_a_solution_is_explained(data):
    model = dc.load(data / "configuration" / "renault-mod-01.xml.xz")
    blamed = model.conflict().constraints
    model.remove(*(c for c in model.constraints.values() if c not in blamed))
    assert not model.solve()
    for constraint in blamed:
        model.remove(constraint)
        assert model.solve()
        model.add(constraint.expr)


@pytest.mark.skipif(not dc.COMPILED, reason="the traces take minutes when interpreted")
@pytest.mark.parametrize("name", ["automotive01", "ecos-i386pc", "linux-2.6.33.3", "renault-big"])
def test_traces(data, name):
    trace = json.loads((data / "configuration" / "traces" / f"{name}.json").read_text())
    model = dc.load(data / "configuration" / trace["model"])
    wishes = {number: wish for number, *wish in trace["invalid_picks"]}

    def choice(name, value):
        x = model.variables[name]
        return (x if value else ~x) if x.sort is BOOL else x == value

    picks = {}
    for number, (action, *pick) in enumerate(trace["steps"]):
        if action == "pick":
            picks[tuple(pick)] = model.add(choice(*pick))
        else:
            model.remove(picks.pop(tuple(pick)))
        count = sum(values.size for values in model.valid_values().values())
        assert count == trace["valid_values_after_step"][str(number)]
        if number in wishes:
            claim = ~choice(*wishes[number])
            reason = model.why(claim)
            assert reason.minimal and reason.steps
            assert set(model.why(claim, picks.values())) <= set(picks.values())
