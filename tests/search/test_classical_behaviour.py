"""What makes each classical strategy distinct, and what they all promise."""

import _thread
import threading
from itertools import combinations, pairwise
from pathlib import Path

import pytest

import decorum as dc
from classical_strategies import FILTERINGS, KINDS, each_filtering, each_kind
from decorum import generate, search
from hard_models import pigeons, queens


def logged(kind, model, filtering="mac", **settings):
    """The result of a search in declared order, and the names of the variables that it chose."""
    chosen = []

    def least(x, domain):
        chosen.append(x.name)
        return domain.min

    return model.solve(kind(filtering, "lexical", least, **settings)), chosen


def early_mistake():
    """With `a` at 0 the last three cannot differ, but only search shows it. `b` has no part."""
    model = dc.Model()
    a = model.int_var(0, 2, name="a")
    model.int_var(0, 2, name="b")
    trio = model.int_vars(3, 0, 2, name="t")
    for x in trio:
        model.add(dc.table([a, x], [(0, 2)], forbidden=True))
    for x, y in combinations(trio, 2):
        model.add(x != y)
    return model


def test_backtracking_retries_the_bystander():
    result, chosen = logged(search.Backtracking, early_mistake())
    assert result["a"] == 1
    assert chosen[: chosen.index("a", 1)].count("b") == 2  # and its last value needs no choice


def test_backjumping_skips_the_bystander_but_loses_its_value():
    result, chosen = logged(search.Backjumping, early_mistake())
    assert result["a"] == 1
    assert chosen == ["a", "b", "t[0]", "a", "b", "t[0]", "t[1]"]


def test_dynamic_backtracking_keeps_later_assignments():
    result, chosen = logged(search.DynamicBacktracking, early_mistake())
    assert result["a"] == 1
    assert chosen == ["a", "b", "t[0]", "a", "t[0]", "t[1]"]


def solved_chain(length):
    model = dc.Model()
    xs = model.int_vars(length, 0, 3, name="x")
    for x, y in pairwise(xs):
        model.add(x != y)
    assert model.solve(hint={x: n % 2 for n, x in enumerate(xs)})
    return model, xs


@pytest.mark.parametrize("kind", [search.HeuristicRepair, search.LocalChanges])
@each_filtering
def test_repairs_choose_only_near_the_conflict(kind, filtering):
    model, xs = solved_chain(60)
    model.add(xs[10] != xs[40])
    result = model.solve(kind(filtering))
    assert result.stats.nodes == len(result.changed) == 1
    model.add(xs[11] != xs[41])
    assert model.solve(search.Backjumping(filtering)).stats.nodes >= 60


def test_heuristic_repair_never_displaces_what_it_has_fixed():
    model = dc.Model()
    a, b, c = (model.int_var(0, 2, name=name) for name in "abc")
    model.add(a != b)
    model.add(a != c)
    model.add(b != c)
    start = {a: 2, b: 2, c: 2}
    strategy = search.HeuristicRepair("fc", "lexical", "lexical")
    assert list(model.solve(strategy, hint=start).values.values()) == [0, 1, 2]


def test_local_changes_displaces_an_assigned_variable_without_a_failure():
    model = dc.Model()
    a, b = model.int_var(0, 2, name="a"), model.int_var(0, 2, name="b")
    model.add(a != b)
    result, chosen = logged(search.LocalChanges, model, "bc")
    assert chosen == ["a", "b", "a", "a"]  # b takes a's value, and a tries it again before moving
    assert dict(result.values) == {"a": 1, "b": 0}


def test_local_changes_starts_from_its_largest_assignment_after_a_failure():
    model = dc.Model()
    xs = model.int_vars(40, 0, 3, name="x")
    for x, y in pairwise(xs):
        model.add(x != y)
    trio = model.int_vars(3, 0, 1, name="t")
    clashes = [model.add(x != y) for x, y in combinations(trio, 2)]
    strategy = search.LocalChanges("bc", "lexical")
    assert not model.solve(strategy)
    model.remove(clashes[-1])
    assert 1 <= model.solve(strategy).stats.nodes <= 3
    model.forget()
    assert model.solve(strategy).stats.nodes >= 43


def test_a_failed_local_changes_leaves_the_previous_solution_to_others():
    model, xs = solved_chain(6)
    with model.assuming(*(x != y for x, y in combinations(xs[:5], 2))):
        assert not model.solve(search.LocalChanges())
    assert not model.solve().changed


@each_kind
def test_stronger_filtering_fails_less(kind):
    conflicts = [queens(10)[0].solve(kind(each, "lexical", "lexical")) for each in FILTERINGS]
    bc, fc, mac = (result.stats.conflicts for result in conflicts)
    assert bc > fc > mac


@pytest.mark.parametrize(("filtering", "checks"), [("bc", 1 + 1 + 1 + 2 + 2), ("fc", 4 + 4 + 3)])
def test_checks_are_counted_as_by_hand(filtering, checks):
    """Backward: y tries 0 and 1; z tries 0, 1 and 2, against x first. Forward: x twice, y once."""
    model = dc.Model()
    for x, y in combinations(model.int_vars(3, 0, 3), 2):
        model.add(x != y)
    result = model.solve(search.Backtracking(filtering, "lexical", "lexical"))
    assert result.stats.checks == checks


@each_kind
@each_filtering
def test_removals_from_a_solved_problem_need_no_search(kind, filtering):
    model, _ = queens(8)
    strategy = kind(filtering, values="random")
    assert model.solve(strategy).stats.nodes > 0
    model.remove(*list(model.constraints)[:5])
    result = model.solve(strategy)
    assert result and not result.changed
    assert result.stats.nodes == result.stats.checks == 0


@each_kind
@each_filtering
def test_additions_to_a_refuted_problem_need_no_search(kind, filtering):
    model, places = pigeons(5)
    first = next(iter(model.constraints))
    assert model.solve(kind(filtering)).stats.conflicts > 0
    model.add(places[0] + places[1] >= 4)
    result = model.solve(kind(filtering))
    assert result.status is dc.Status.UNSAT and result.stats.nodes == 0
    model.remove(first)
    assert model.solve(kind(filtering))


@each_kind
def test_nogoods_stay_exactly_while_their_justification_does(kind):
    model = early_mistake()
    a, b = model.variables["a"], model.variables["b"]
    needed = list(model.constraints.values())
    bystander = model.add(b != 1)
    strategy = kind("mac", "lexical", "lexical", nogoods=1)
    assert 0 in a.domain and model.solve(strategy, hint={a: 0, "t[0]": 2})
    assert 0 not in a.domain
    model.remove(bystander)
    assert 0 not in a.domain
    model.remove(needed[-1])
    assert 0 in a.domain


@each_kind
def test_nogoods_are_bounded_in_size_and_save_work(kind):
    def second_search(nogoods):
        model = generate.model_b(14, 6, 0.6, 0.3, seed=3).build()
        strategy = kind("fc", "lexical", "lexical", nogoods)
        model.solve(strategy)
        sizes = [len(each.atoms) // 2 for each in model._problem.kernel.nogoods.clauses]
        assert max(sizes, default=0) == nogoods
        model.forget(nogoods=False)
        return model.solve(strategy).stats.conflicts

    assert second_search(4) < second_search(0)


@each_kind
@each_filtering
def test_a_hint_that_holds_comes_back(kind, filtering):
    model, columns = queens(6)
    model.solve(kind(filtering))
    for hint in ([1, 3, 5, 0, 2, 4], [4, 2, 0, 5, 3, 1]):
        result = model.solve(kind(filtering), hint=dict(zip(columns, hint, strict=True)))
        assert [result[x] for x in columns] == hint


@each_kind
@each_filtering
def test_huge_domains(kind, filtering):
    model = dc.Model()
    xs = model.int_vars(3, 0, 10**12)
    model.add(dc.all_different(xs))
    model.add(xs[0] + 3 * xs[1] == 10**12 + 1)
    model.add((xs[2] + 10**9 <= xs[0]) | (xs[2] == 7 * xs[1]))
    result = model.solve(kind(filtering), time_limit=20)
    assert result and all(result[each.expr] for each in model.constraints.values())
    model.maximize(xs[1])
    assert model.solve(kind(filtering), time_limit=20).objective == (10**12 + 1 - 10**9) // 3


@each_kind
def test_a_long_chain_of_moves_needs_no_recursion(kind):
    model = dc.Model()
    xs = model.int_vars(3000, 0, 2)
    for x, y in pairwise(xs):
        model.add(x != y)
    assert model.solve(hint={x: n % 2 for n, x in enumerate(xs)})
    model.add(xs[0] == 1)
    result = model.solve(kind("fc", "lexical", "lexical"))
    assert [result[x] for x in xs] == [1, 0] * 1500


@each_kind
@each_filtering
def test_time_limits_leave_the_model_as_it_was(kind, filtering):
    model, places = pigeons(13)
    kernel = model._problem.kernel
    assert model.solve(kind(filtering), time_limit=0.02).status is dc.Status.UNKNOWN
    with pytest.raises(TimeoutError):
        next(model.solutions(kind(filtering), time_limit=0.02))
    assert len(kernel.constraints) == 78 and all(len(x.domain) == 12 for x in places)
    model.add(places[0] == 1)
    assert model._problem.kernel is kernel and len(places[1].domain) == 11


@each_kind
def test_ctrl_c(kind, no_collector):
    model, places = pigeons(14)
    timer = threading.Timer(0.05, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        model.solve(kind("fc"), time_limit=20)
    assert all(len(x.domain) == 13 for x in places)
    model.remove(*list(model.constraints)[:13])
    assert model.solve(kind())


def test_watchers_see_nothing_of_a_search():
    model, _ = queens(8)
    seen = []
    model.watch(seen.append)
    for kind in KINDS:
        model.forget()
        assert model.solve(kind("bc"))
    assert seen == []


def test_the_manuals_dynamic_backtracking_agrees_with_the_default():
    page = (Path(__file__).parents[2] / "docs" / "strategies.md").read_text(encoding="utf-8")
    code = page[page.index("def dynamic_backtracking") :].split("```")[0]
    namespace = {}
    exec(code, namespace)
    answers = set()
    for seed in range(10):
        problem = generate.model_b(9, 4, 0.7, 0.38, seed=seed)
        model, fresh = problem.build(), problem.build()
        solution = namespace["dynamic_backtracking"](model)
        answers.add(solution is None)
        assert (solution is not None) == bool(fresh.solve())
        assert solution is None or not fresh.solve(hint=solution).values.items() - solution.items()
        assert len(list(model.solutions())) == len(list(fresh.solutions()))
    assert answers == {True, False}
