"""`all_different` on terms that number pairs, such as a period and a room."""

from random import Random

import pytest

import decorum as dc
from decorum.kernel.checking import Checker
from random_models import brute_force


@pytest.mark.parametrize("width", [4, 10])
@pytest.mark.parametrize("closed", ["room", "period"])
def test_closing_a_room_or_a_period_is_plain_counting(closed, width):
    model = dc.Model()
    periods, rooms = model.int_vars(30, 0, 7, name="period"), model.int_vars(30, 0, 3, name="room")
    cells = [width * period + room for period, room in zip(periods, rooms, strict=True)]
    model.add(dc.all_different(cells), name="one at a time")
    closure = model.add(dc.all_of(x != 2 for x in (rooms if closed == "room" else periods)))
    assert not model.consistent
    assert model.conflict().summary.startswith(
        "30 combinations, such as that of period[0] and room[0], must all differ, with only "
        f"{24 if closed == 'room' else 28} left (one at a time)."
    )
    model.remove(closure)
    assert len(set(model.solve()[cells])) == 30


@pytest.mark.parametrize("seed", range(12))
def test_no_solution_is_lost_as_holes_come_and_go(seed):
    random, model = Random(seed), dc.Model()
    Checker(model._problem.kernel)
    xs, ys = model.int_vars(3, -1, 1), model.int_vars(3, 0, 1)
    cells = [
        random.choice([2, 3, -2]) * x + random.choice([1, -1]) * y + random.randint(0, 1)
        for x, y in zip(xs, ys, strict=True)
    ]
    rules = [random.choice([dc.all_different(cells), (xs[0] == 0) | dc.all_different(cells)])]
    rules += [random.choice(xs + ys) != random.randint(0, 1) for _ in range(4)]
    handles = [model.add(rule) for rule in rules]
    while rules:
        found = [tuple(each[xs + ys]) for each in model.solutions()]
        assert sorted(found) == sorted(map(tuple, brute_force(xs + ys, rules)))
        place = random.randrange(len(rules))
        del rules[place]
        model.remove(handles.pop(place))
