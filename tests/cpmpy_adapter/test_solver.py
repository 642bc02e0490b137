"""The adapter's calls behave as those of CPMpy's other solvers."""

import math

import pytest

cp = pytest.importorskip("cpmpy")

from cpmpy.exceptions import NotSupportedError  # noqa: E402
from cpmpy.expressions.globalfunctions import FloatSum  # noqa: E402
from cpmpy.solvers.solver_interface import ExitStatus  # noqa: E402
from cpmpy.tools.explain import mus  # noqa: E402

import decorum as dc  # noqa: E402
from decorum.cpmpy import CPM_decorum, register  # noqa: E402
from hard_models import kept_apart  # noqa: E402

register()


def solver_for(*constraints, **objective):
    return cp.SolverLookup.get("decorum", cp.Model(*constraints, **objective))


def test_registering_twice_adds_one_name_and_keeps_the_default():
    register()
    names = [name for name, _ in cp.SolverLookup.base_solvers()]
    assert (names[0], names.count("decorum")) == ("ortools", 1)
    assert cp.SolverLookup.lookup("decorum") is CPM_decorum


def test_incremental_solving():
    x, b = cp.intvar(0, 9, name="x"), cp.boolvar()
    solver = solver_for(x > 7, b == (x == 9))
    solver += [[x != 8], True]
    assert solver.solve()
    assert (x.value(), solver.status().exitstatus) == (9, ExitStatus.FEASIBLE)
    assert b.value() is True
    assert solver.native_model.variables["x"].domain == {9}
    solver += ~b
    assert not solver.solve()
    assert (x.value(), solver.status().exitstatus) == (None, ExitStatus.UNSATISFIABLE)


def test_objectives():
    x, y = cp.intvar(-3, 6, shape=2)
    solver = solver_for(x + y <= 7, maximize=x * y)
    shown = []
    assert solver.solve(display=lambda: shown.append(solver.objective_value()))
    assert (solver.objective_value(), solver.status().exitstatus) == (12, ExitStatus.OPTIMAL)
    assert shown == sorted(set(shown)) and shown[-1] == 12
    solver.minimize(cp.Element([5, 3], x) + abs(6 // y))
    assert solver.solve()
    assert (solver.objective_value(), x.value()) == (4, 1)
    solver.maximize(FloatSum([0.25, 0.1], [x, y]))
    assert solver.solve()
    assert (x.value(), y.value(), solver.objective_value()) == (6, 1, None)
    with pytest.raises(NotSupportedError):
        solver.solveAll()


def test_assumptions_and_cores():
    x, y, z = cp.intvar(0, 5, shape=3)
    on = cp.boolvar(shape=4)
    rules = [x < y, z > 1, y < x]
    solver = solver_for([b.implies(rule) for b, rule in zip(on, rules, strict=False)], minimize=z)
    solver += on[3] | (z < 1)
    assert not solver.solve(assumptions=on)
    assert list(map(str, solver.get_core())) == [str(on[0]), str(on[2])]
    assert not solver.solve(assumptions=[on[0], ~on[3], on[1]])
    assert list(map(str, solver.get_core())) == [str(~on[3]), str(on[1])]
    assert solver.solve(assumptions=on[:2]) and z.value() == 2
    with pytest.raises(ValueError, match="only after"):
        solver.get_core()
    assert solver.solve() and z.value() == 0
    solver += z > 5
    assert not solver.solve(assumptions=on[:1])
    assert solver.get_core() == []
    assert sorted(map(str, mus(rules, solver="decorum"))) == sorted(map(str, rules[::2]))


def test_hints():
    xs, b = cp.intvar(0, 9, shape=(2, 2)), cp.boolvar()
    solver = solver_for(cp.AllDifferent(xs), b | (xs[0, 0] > 3))
    solver.solution_hint([xs, ~b], [[[7, 2], [9, 4]], False])
    assert solver.solve(strategy=dc.search.Learning(), seed=3)
    assert (xs.value().tolist(), b.value()) == ([[7, 2], [9, 4]], True)
    with pytest.raises(ValueError, match="4 variables, but 1 values"):
        solver.solution_hint(xs, [1])


def test_solve_all_leaves_the_solver_usable(capsys):
    x, b = cp.intvar(1, 3), cp.boolvar()
    solver = solver_for(b.implies(x == 2))
    assert (solver.solveAll(), solver.status().exitstatus) == (4, ExitStatus.OPTIMAL)
    assert solver.solveAll(solution_limit=3) == 3
    assert solver.status().exitstatus == ExitStatus.FEASIBLE
    assert solver.solveAll(display=[x, b], assumptions=[b, ~cp.boolvar()]) == 1
    assert capsys.readouterr().out == "[2, True]\n"
    assert (solver.solveAll(), solver.solveAll()) == (4, 4)
    solver += x > 3
    assert (solver.solveAll(), solver.status().exitstatus) == (0, ExitStatus.UNSATISFIABLE)


def test_time_limits():
    pigeons = cp.intvar(1, 13, shape=14)
    solver = solver_for(kept_apart(pigeons))
    for call in (solver.solve, solver.solveAll):
        assert not call(time_limit=0.05)
        assert solver.status().exitstatus == ExitStatus.UNKNOWN
        with pytest.raises(ValueError, match="positive"):
            call(time_limit=0)
    solver = solver_for(cp.sum(pigeons) > 0)
    assert solver.solveAll(time_limit=0.3) > 0
    assert solver.status().exitstatus == ExitStatus.FEASIBLE


def test_direct_constraints_are_decorums_functions():
    successors = cp.intvar(0, 2, shape=3)
    direct = cp.DirectConstraint("circuit", (successors, True), novar=[1])
    assert solver_for(direct).solveAll() == 1 + 3 + 2


def test_deep_expressions():
    term = x = cp.intvar(0, 3)
    for _ in range(3000):
        term = abs(term - 1) if term is x else cp.Minimum([term, 5])
    solver = CPM_decorum()
    solver += term == 2
    assert solver.solve() and x.value() == 3


@pytest.mark.parametrize(
    "weights", [[1 / 3, 500.0, 2 / 7], [math.pi, math.e * 1e9, 1e-3], [1e300, 3e299, 7.1e299]]
)
def test_any_float_weights_give_the_optimum(weights):
    x = cp.intvar(0, 3, shape=3)
    solver = CPM_decorum(cp.Model(cp.sum(x) == 5))
    solver.minimize(FloatSum(weights, x))
    assert solver.solve()
    assert [int(x[weights.index(weight)].value()) for weight in sorted(weights)] == [3, 2, 0]


def test_the_parameter_tuner_finds_parameters_that_solve_takes():
    from cpmpy.tools import ParameterTuner

    model = cp.Model(cp.AllDifferent(cp.intvar(0, 5, shape=6)))
    tuner = ParameterTuner("decorum", model)
    assert tuner.best_params == {"seed": 0}
    for seed in tuner._params_to_np([{"seed": seed} for seed in tuner.all_params["seed"]]):
        assert CPM_decorum(model).solve(**tuner._np_to_params(seed))
