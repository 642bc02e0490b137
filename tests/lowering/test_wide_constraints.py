"""Wide rules agree with brute force, and a step on them costs what it changes."""

from collections import deque
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import Phase, settings
from hypothesis.stateful import invariant, rule, run_state_machine_as_test

import decorum as dc
import random_globals
from benchmarks import costs
from decorum.kernel.dependencies import Dependencies
from decorum.lowering import builder
from machine import ChangingModel, seeds
from random_models import COMPARISONS


def weighted_sum(source, depth):
    random = source.random
    terms = source.some(lambda: random.randint(-3, 4) * source.term(random.randint(0, 1)), 2, 5)
    return random.choice(COMPARISONS)(sum(terms), random_globals.item(source, 0, -2, 6))


class AllWide(ChangingModel):
    """Every sum, count and `all_different` is treated as wide."""

    extra_makers = (
        weighted_sum,
        random_globals.all_different,
        random_globals.count,
        random_globals.cardinality,
        random_globals.bin_packing,
    )

    def __init__(self):
        super().__init__()
        self.patches.enter_context(patch.object(builder, "WIDE", 1))

    @rule(seed=seeds)
    def add_wide(self, seed):
        self._add(Random(seed).choice(self.extra_makers)(self.expressions(seed), 1))

    @rule()
    def ask_for_valid_values(self):
        """Which swaps whole solutions in and out of the guesses."""
        self.was_searched = True
        if solutions := self.solutions():
            valid = self.model.valid_values()
            for place, x in enumerate(self.variables):
                assert set(valid[x.name]) == {values[place] for values in solutions}

    @invariant()
    def keeps_true_totals(self):
        kernel = self.model._problem.kernel
        store = kernel.store
        for each in kernel.book.rules:
            if each.is_wide:
                assert (each.violation(store) == 0) == each.holds(store)
            if (running := each.running) is not None:
                views = list(running.views)
                assert running.least == total(running, [store.bound[v] for v in views])
                assert running.most == total(running, [-store.bound[v ^ 1] for v in views])
                assert running.guessed == total(running, [store.guess_of(v) for v in views])


def total(running, values):
    terms = zip(running.weights, running.floors, running.ceilings, values, strict=True)
    return sum(weight * (min(max(value, low), high) - low) for weight, low, high, value in terms)


def run(examples, **options):
    chosen = settings(max_examples=examples, stateful_step_count=30, **options)
    run_state_machine_as_test(AllWide, settings=chosen)


@pytest.mark.interpreted
def test_any_order_of_changes():
    run(50 if dc.COMPILED else 20)


@pytest.mark.interpreted
@pytest.mark.skipif(dc.COMPILED, reason="faults are planted in the interpreted kernel")
def test_catches_a_summed_reduction_that_outlives_a_premise(monkeypatch):
    whole = Dependencies._hand_over_after

    def only_when_the_rule_goes(graph, rule, time, doomed):
        if time < 0:
            whole(graph, rule, time, doomed)

    monkeypatch.setattr(Dependencies, "_hand_over_after", only_when_the_rule_goes)
    with pytest.raises(AssertionError):
        run(500, phases=[Phase.generate], report_multiple_bugs=False)


def booleans_with_limits(timetable):
    model, most = timetable.model, -(-len(timetable.x) // costs.SLOTS)
    for slot in range(costs.SLOTS):
        flags = [model.bool_var() for _ in timetable.x]
        for flag, x in zip(flags, timetable.x, strict=True):
            model.add(flag == (x == slot))
        model.add(sum(flags) <= most)
    return lambda result, slots: max(map(slots.count, range(costs.SLOTS))) <= most


def cardinality(timetable):
    most = -(-len(timetable.x) // costs.SLOTS)
    timetable.model.add(
        dc.cardinality(timetable.x, dict.fromkeys(range(costs.SLOTS), range(most + 1)))
    )
    return lambda result, slots: max(map(slots.count, range(costs.SLOTS))) <= most


def pinned_total(timetable):
    """A third of the events are pinned, so the total's bounds rest on very many reductions."""
    first = timetable.model.solve()
    for x in timetable.x[2::3]:
        timetable.model.add(x == first[x])
    return costs.total_of_elements(timetable)


def effort(model, x, is_right, steps=60):
    """The kernel's work for the first solve, and for each step; and the variables moved."""
    clock, random, bans = model._problem.kernel.clock, Random(0), deque()
    before = clock.work
    result = model.solve()
    cold, moved = clock.work - before, 0
    for _ in range(steps):
        banned = x[3 * random.randrange(len(x) // 3)]
        bans.append(model.add(banned != result[banned]))
        if len(bans) > 5:
            model.remove(bans.popleft())
        result = model.solve()
        moved += len(result.changed)
        assert result
    assert is_right(result, [result[each] for each in x])
    return cold, (clock.work - before - cold) / steps, moved / steps


ROWS = [add for name, (_, add) in costs.ROWS.items() if name != "plain"]


@pytest.mark.parametrize("add", [*ROWS, booleans_with_limits, cardinality, pinned_total])
def test_work_follows_the_change_and_not_the_model(add):
    def measure(events):
        timetable = costs.Timetable(events, seed=2)
        return effort(timetable.model, timetable.x, add(timetable))

    (small_cold, small_step, _), (cold, step, moved) = measure(160), measure(1600)
    assert cold < 25 * small_cold
    assert step < 3 * small_step
    assert moved < 10


def test_a_wide_permutation_is_mended_by_a_swap():
    model = dc.Model()
    x = [model.int_var(0, 1499) for _ in range(1500)]
    model.add(dc.all_different(x))
    _, step, moved = effort(model, x, lambda _, values: len(set(values)) == len(x))
    assert moved < 2.5
    assert step < 3 * len(x)


def test_a_defined_total_follows_with_no_decision():
    model = dc.Model()
    x = [model.int_var(0, 7) for _ in range(200)]
    spent = model.int_var(0, 10**6)
    model.add(sum(abs(each - 3) * each for each in x) - spent == 0)
    result = model.solve()
    model.add(x[7] == 6)
    result = model.solve()
    assert result.changed == {x[7], spent}
    assert result[spent] == sum(abs(result[each] - 3) * result[each] for each in x)
    assert result.stats.nodes == 0


def test_a_start_that_holds_is_kept_though_helpers_are_stale():
    with patch.object(builder, "WIDE", 1):
        model = dc.Model()
        a, b, place = model.int_var(1, 3), model.int_var(1, 3), model.bool_var()
        model.add(~dc.bin_packing([place] * 3, [a, 3, abs(b)], [0, b]))
        start = {a: 3, b: 3, place: False}
        assert model.solve(hint=start)[list(start)] == [3, 3, False]
