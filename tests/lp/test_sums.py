"""Problems that bounds alone would search value by value, with answers from arithmetic."""

from itertools import combinations, permutations
from random import Random

import pytest

import decorum as dc

LIMIT = 60  # seconds: reached only if the relaxation fails to help


def optimum(model):
    result = model.solve(time_limit=LIMIT)
    assert result.status is dc.Status.OPTIMAL
    return result.objective


def is_refuted(model):
    return model.solve(time_limit=LIMIT).status is dc.Status.UNSAT


def staff(model, people=11):
    """Each works at most five days of seven. Gives their rules, and the head count by day."""
    works = model.bool_vars((people, 7))
    limits = [model.add(sum(week) <= 5) for week in works]
    return limits, [sum(day) for day in zip(*works, strict=True)]


def test_removing_an_added_up_constraint_brings_the_solutions_back():
    model = dc.Model()
    limits, days = staff(model)
    needs = [model.add(day >= 8) for day in days]  # 56, of 55
    for rules, place in (limits, 3), (needs, 6), (limits, 0):
        assert is_refuted(model)
        model.remove(rules[place])
        assert model.solve(time_limit=LIMIT)
        rules[place] = model.add(rules[place].expr)
    assert set(model.conflict(time_limit=LIMIT).constraints) == {*limits, *needs}


def test_questions_add_up_too():
    model = dc.Model()
    limits, days = staff(model)
    need, busy = model.int_var(0, 11, name="need"), model.bool_var(name="busy")
    needs = [model.add(day >= need) for day in days]
    for day in days:
        model.add(dc.implies(busy, day >= 9))
    valid = model.valid_values(time_limit=LIMIT)
    assert (list(valid["need"]), list(valid["busy"])) == (list(range(8)), [False])
    assert set(model.why(need <= 7, time_limit=LIMIT).constraints) == {*limits, *needs}


def test_one_day_is_given_up():
    model = dc.Model()
    for day in staff(model)[1]:
        model.add(day >= 9, priority=1)
    assert len(model.relax(time_limit=LIMIT)) == 1


@pytest.mark.parametrize(
    "is_at_work",
    [lambda x: x != "off", lambda x: x.isin(["day", "night"]), lambda x: x == "day"],
    ids=["!=", "isin", "=="],
)
def test_counts_on_enums(is_at_work):
    model = dc.Model()
    shifts = [[model.enum_var(["off", "day", "night"]) for _ in range(7)] for _ in range(12)]
    for week in shifts:
        model.add(dc.count(week, "off") >= 2)
    for day in zip(*shifts, strict=True):
        model.add(sum(map(is_at_work, day)) >= 9)
    assert is_refuted(model)


def test_small_equations_that_are_tables_still_add_up():
    model = dc.Model()
    a, b, both = (model.int_vars(20, 0, 9) for _ in range(3))
    for first, second, total in zip(a, b, both, strict=True):
        model.add(first + second == total)
    model.add(sum(a) >= 50)
    model.add(sum(b) >= 51)
    model.add(sum(both) <= 100)
    assert is_refuted(model)


@pytest.mark.parametrize("count", [14, 70])
def test_a_clique_of_differences(count):
    model = dc.Model()
    for a, b in combinations(model.int_vars(count, 2, count), 2):
        model.add(a != b)
    assert is_refuted(model)


def test_a_square_system():
    random, model = Random(0), dc.Model()
    x, answer = model.int_vars(12, -500, 500), random.sample(range(-500, 500), 12)
    for _ in x:
        row = [random.randint(-9, 9) for _ in x]
        model.add(sum(w * (v - k) for w, v, k in zip(row, x, answer, strict=True)) == 0)
    assert model.solve(time_limit=LIMIT)[x] == answer


def test_even_and_odd():
    model = dc.Model()
    x, y, z, w = model.int_vars(4, 0, 10**9)
    model.add(x == 6 * y + 4 * w)
    odd = model.add(x == 2 * z + 1)
    assert is_refuted(model)
    model.remove(odd)
    assert model.solve(time_limit=LIMIT)


@pytest.mark.parametrize(
    ("cost", "least"), [(lambda v: v**2, 13 * 100 + 7 * 121), (lambda v: abs(v - 30), 600 - 207)]
)
def test_convex_costs(cost, least):
    model = dc.Model()
    x = model.int_vars(20, -50, 50)
    model.add(sum(x) == 207)
    model.minimize(sum(map(cost, x)))
    assert optimum(model) == least


def test_fair_shares():
    model = dc.Model()
    takes = model.bool_vars((37, 7))
    for shift in takes:
        model.add(sum(shift) == 1)
    model.minimize(dc.maximum([sum(person) for person in zip(*takes, strict=True)]))
    assert optimum(model) == 6


def test_optional_tasks():
    model = dc.Model()
    lengths = [2 + k * 5 % 9 for k in range(24)]
    chosen = model.bool_vars(24)
    starts = [model.int_var(0, 70 - length, active=False) for length in lengths]
    for each, start in zip(chosen, starts, strict=True):
        model.add(dc.activates(each, start))
    model.add(dc.no_overlap(starts, lengths))
    model.maximize(sum(chosen))
    assert optimum(model) == max(k for k in range(25) if sum(sorted(lengths)[:k]) <= 70)


def test_a_tour_of_cities_on_a_line_goes_there_and_back():
    model = dc.Model()
    places = Random(0).sample(range(1000), 18)
    following = model.int_vars(18, 0, 17)
    model.add(dc.circuit(following))
    rows = [[abs(a - b) for b in places] for a in places]
    model.minimize(sum(dc.element(row, x) for row, x in zip(rows, following, strict=True)))
    assert optimum(model) == 2 * (max(places) - min(places))


def test_an_assignment_whose_best_order_is_known():
    """By the rearrangement inequality."""
    model = dc.Model()
    a, b = Random(0).sample(range(1, 99), 15), Random(1).sample(range(1, 99), 15)
    x = model.int_vars(15, 0, 14)
    model.add(dc.all_different(x))
    model.minimize(sum(dc.element([p * q for q in b], v) for p, v in zip(a, x, strict=True)))
    assert optimum(model) == sum(p * q for p, q in zip(sorted(a), sorted(b)[::-1], strict=True))


def rectangles(folder, count, width, height):
    """Each is 3 by 2."""
    path = folder / "rectangles.xml"
    path.write_text(
        '<instance format="XCSP3" type="CSP"><variables>'
        f'<array id="x" size="[{count}]">0..{width - 3}</array>'
        f'<array id="y" size="[{count}]">0..{height - 2}</array>'
        "</variables><constraints><noOverlap>"
        f"<origins>{''.join(f'(x[{n}],y[{n}])' for n in range(count))}</origins>"
        f"<lengths>{'(3,2)' * count}</lengths></noOverlap></constraints></instance>"
    )
    return dc.load(path)


def test_rectangles_need_their_area(tmp_path):
    assert is_refuted(rectangles(tmp_path, 17, 12, 8))
    assert len(list(rectangles(tmp_path, 4, 6, 4).solutions())) == len([*permutations(range(4))])


def test_a_dense_system_does_not_wait_for_failures():
    """Each of them costs more than the whole relaxation."""
    random, model = Random(5), dc.Model()
    x = model.int_vars(60, 0, 1000)
    answer = [random.randint(0, 1000) for _ in x]
    for _ in x:
        model.add(sum(random.randint(-9, 9) * (v - a) for v, a in zip(x, answer, strict=True)) == 0)
    result = model.solve()
    assert result[x] == answer and result.stats.conflicts < 4
