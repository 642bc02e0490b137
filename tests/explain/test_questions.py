"""The calls that ask why, at their edges."""

import itertools
import pickle
import sys
from inspect import CO_GENERATOR
from random import Random

import pytest

import decorum as dc
from decorum.queries import mus, tester
from hard_models import kept_apart


def pigeons(model, count, **options):
    holes = model.int_vars(count, 1, count - 1)
    return [model.add(rule, **options) for rule in kept_apart(holes)]


@pytest.mark.parametrize("has_objective", [False, True])
def test_only_the_clashing_constraints_are_named(has_objective):
    model = dc.Model()
    a, b, c = model.int_vars(3, 0, 10**9)
    if has_objective:
        model.minimize(a + b + c)
    first, second, _ = model.add(a < b), model.add(b < a), model.add(c > 1)
    assert model.conflict().constraints == (first, second)


def test_a_wish_is_neither_blamed_nor_relaxed_where_the_required_part_fails():
    model = dc.Model()
    a, b, c = model.bool_vars(3)
    wish = model.add(a, priority=1)
    rules = (model.add(a != b), model.add(b != c), model.add(a != c))
    assert model.conflict().constraints == rules
    assert model.repairs() == []
    with pytest.raises(dc.Inconsistent) as caught:
        model.relax()
    assert not wish.relaxed
    assert str(caught.value).count("!=") == 3 and f"'{wish}'" not in str(caught.value)


def test_false_is_blamed_and_true_needs_no_reason():
    model = dc.Model()
    reason = model.why(True)
    assert reason and reason.constraints == () and reason.minimal
    never = model.add(False)
    assert list(model.conflict()) == [never]


def test_a_known_contradiction_stays_known():
    model = dc.Model()
    wishes = pigeons(model, 4, priority=1)
    assert not model.solve()
    for ask in (model.conflict, model.conflicts, model.repairs):
        assert ask() and not model.consistent
    model.remove(wishes[2])
    assert model.solve()


def test_the_recorded_reason_needs_no_search_and_names_grounds():
    model = dc.Model()
    pigeons(model, 14)
    x = model.int_var(0, 9)
    ground = model.add(x + x >= 9)
    model.add(x >= 6, because=[ground])
    choice = model.add(x == 5)
    reason = model.conflict(minimal=False, time_limit=5)
    assert (reason.constraints, reason.minimal) == ((ground, choice), False)
    assert {c for step in reason.steps for c in step.constraints} == {ground, choice}
    assert model.conflict().constraints == (ground, choice)


def test_a_derived_constraint_rests_while_its_ground_is_relaxed():
    model = dc.Model()
    x = model.int_var(0, 9)
    ground = model.add(x >= 5, priority=1)
    derived = model.add(x >= 3, because=[ground])
    cap = model.add(x <= 1, priority=2)
    assert model.repairs() == [{ground}, {cap}]
    assert model.relax() == {ground} and not derived.relaxed
    assert x.domain == {0, 1} and model.why(x >= 3) is None
    model.remove(cap)
    assert model.relax() == set() and x.domain == set(range(5, 10))


def test_repairs_among_can_give_up_a_required_constraint_last():
    model = dc.Model()
    x = model.int_var(0, 9)
    wish, rule = model.add(x >= 5, priority=9), model.add(x <= 3)
    assert model.repairs(among=[rule, wish]) == [{wish}, {rule}]
    assert model.repairs(1, among=rule.name) == [{rule}]


def test_an_explanation_outlives_the_model_that_it_is_about():
    model = dc.Model()
    x, y = model.int_var(0, 9, name="x"), model.int_var(0, 9, name="y")
    rules = [model.add(x < y), model.add(y < 3)]
    reason = model.why(x < 2)
    model.remove(*rules)
    model.remove_var(y)
    model.add(model.bool_var())
    assert [str(step.fact) for step in reason.steps] == ["y is at most 2", "x is at most 1"]


def test_an_explanation_can_be_pickled():
    model = solved_model()
    reason = model.why(model.variables["x"] != 3)
    twin = pickle.loads(pickle.dumps(reason))
    assert (str(twin), [c.name for c in twin]) == (str(reason), ["rule", "wish"])


def test_a_long_chain_is_minimal_and_told_in_full():
    model = dc.Model()
    flags = model.bool_vars(300)
    links = [model.add(dc.implies(a, b)) for a, b in itertools.pairwise(flags)]
    first = model.add(flags[0])
    reason = model.why(flags[-1])
    assert reason.constraints == (*links, first) and len(reason.steps) == len(flags)


def test_relaxing_counts_and_does_not_enumerate():
    model = dc.Model()
    items = model.bool_vars(60)
    model.add(sum(items) <= 25)
    wishes = [model.add(item, priority=1) for item in items]
    assert model.relax(time_limit=60) == set(wishes[:35])


def test_relaxing_counts_the_room_on_a_resource():
    model = dc.Model()
    slots, starts = model.int_vars(24, 0, 39), model.int_vars(16, 0, 200)
    model.add(dc.all_different(slots))
    model.add(dc.no_overlap(starts, [5] * 16))
    mornings = [slot for slot in range(40) if slot % 8 < 3]
    early = [model.add(x.isin(mornings), priority=2) for x in slots]
    assert model.relax(time_limit=60) == set(early[:9])
    model.remove(early)
    soon = [model.add(x + 5 <= 47, priority=1) for x in starts]
    assert model.relax(time_limit=60) == set(soon[:7])


def test_auto_relax_survives_copying(tmp_path):
    model = dc.Model(auto_relax=True)
    x = model.int_var(0, 9, name="x")
    model.add(x > 5, name="high", priority=1)
    model.add(x < 5, name="low", priority=2)
    model.save(tmp_path / "model.json")
    for twin in (model.copy(), pickle.loads(pickle.dumps(model)), dc.load(tmp_path / "model.json")):
        assert twin.auto_relax and twin.constraints["high"].relaxed
        twin.remove("low")
        assert twin.variables["x"].domain == {6, 7, 8, 9}


def test_watchers_hear_of_a_relaxation_once():
    model = dc.Model(auto_relax=True)
    x, y = model.int_vars(2, 0, 9)
    model.add(x + y >= 15, priority=1)
    heard = []
    model.watch(heard.append)
    model.add(x <= 2)
    assert heard == [{x, y}] and y.domain.min == 0


QUESTIONS = {
    "why": lambda m, **limit: m.why(m.variables["x"] != 3, **limit),
    "why among": lambda m, **limit: m.why(m.variables["x"] != 3, ["wish"], **limit),
    "why not": lambda m, **limit: m.why(m.variables["x"] != 6, ["wish"], **limit),
    "conflict": lambda m, **limit: m.conflict(**limit),
    "conflicts": lambda m, **limit: m.conflicts(**limit),
    "repairs": lambda m, **limit: m.repairs(**limit),
    "relax": lambda m, **limit: m.relax(**limit),
    "valid_values": lambda m, **limit: m.valid_values(**limit),
}


def solved_model():
    model = dc.Model()
    x, y = model.int_var(0, 9, name="x"), model.int_var(0, 9, name="y")
    model.add(x + y == 9, name="rule")
    model.add(y <= 4, name="wish", priority=1)
    model.solve(hint={x: 7})
    return model


def assert_undisturbed(model):
    assert [(c.name, c.relaxed) for c in model.constraints.values()] == [
        ("rule", False),
        ("wish", False),
    ]
    result = model.solve()
    assert (result["x"], result.changed) == (7, set())
    assert model.valid_values()["x"] == model.variables["x"].domain == set(range(5, 10))


@pytest.mark.parametrize("name", list(QUESTIONS)[2:])
def test_running_out_of_time_disturbs_nothing(name):
    model = solved_model()
    hard = pigeons(model, 14)
    with pytest.raises(TimeoutError):
        QUESTIONS[name](model, time_limit=0.02)
    model.remove(*hard)
    assert_undisturbed(model)


def test_a_reason_that_there_is_no_time_to_shrink_is_still_given(monkeypatch):
    monkeypatch.setattr(mus, "Tester", lambda part, members, _: tester.Tester(part, members, 0.0))
    model = dc.Model()
    spare = model.bool_var()
    stated = model.add(spare)
    rule = model.add(~spare & dc.all_of(kept_apart(model.int_vars(14, 1, 13))))
    reason = model.conflict(time_limit=600)
    assert (reason.constraints, reason.minimal) == ((stated, rule), False)


def calls_made(question, model, interrupted=None):
    """Count the package's interpreted calls, and raise in the one with that number.

    Generators are left out, since Python swallows an exception in one that is being closed.
    """
    calls = itertools.count()

    def trace(frame, event, _):
        code = frame.f_code
        is_ours = code.co_filename.startswith(dc.__path__[0])
        if is_ours and not code.co_flags & CO_GENERATOR and next(calls) == interrupted:
            raise KeyboardInterrupt

    tracer = sys.gettrace()
    sys.settrace(trace)
    try:
        question(model)
    finally:
        sys.settrace(tracer)
    return next(calls)


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_interruption_anywhere_disturbs_nothing(name):
    QUESTIONS[name](solved_model())  # so that no import is interrupted
    total = calls_made(QUESTIONS[name], solved_model())
    for interrupted in Random(name).sample(range(3, total), 12):
        model = solved_model()
        with pytest.raises(KeyboardInterrupt):
            calls_made(QUESTIONS[name], model, interrupted)
        assert_undisturbed(model)


@pytest.mark.parametrize("strategy", ["LocalChanges", "HeuristicRepair", "Backtracking"])
def test_a_witness_is_not_mistaken_for_the_previous_solution(strategy):
    def solved_again(asks):
        model = dc.Model()
        x, y, z = model.int_vars(3, 0, 4, name="x")
        model.valid_values()  # which lists the values, and so changes what a search counts
        model.solve(hint={x: 1, y: 2, z: 3})
        model.add(x != y)
        if asks:
            model.valid_values()
        result = model.solve(getattr(dc.search, strategy)())
        assert result[x] != result[y]
        return dict(result.values), result.stats.nodes, result.stats.checks

    assert solved_again(True) == solved_again(False)


def test_questions_can_be_asked_between_solutions():
    model = solved_model()
    found = []
    for result in model.solutions():
        found.append(result["x"])
        for name in QUESTIONS.keys() - {"relax"}:
            QUESTIONS[name](model)
    assert sorted(found) == [5, 6, 7, 8, 9]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.why(dc.Model().bool_var()), "another model"),
        (lambda m: m.why(m.variables["x"] + 1), "x \\+ 1"),
        (lambda m: m.why(dc.prefer(m.variables["x"], {1: 0.5})), "not a claim"),
        (lambda m: m.conflict(among=["whish"]), "did you mean 'wish'"),
        (lambda m: m.conflict(among=3), "constraint's name"),
        (lambda m: m.conflicts(-1), "negative"),
        (lambda m: m.repairs("all"), "a limit"),
        (lambda m: m.valid_values(["xx"]), "did you mean 'x'"),
        (lambda m: m.valid_values(time_limit=-1), "time limit"),
    ],
)
def test_misuse(call, message):
    model = solved_model()
    with pytest.raises(dc.ModelError, match=f"(?i){message}"):
        call(model)
    assert_undisturbed(model)
