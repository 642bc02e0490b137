"""No nogood outlives a variable that it mentions."""

import pytest
from librt.vecs import vec
from mypy_extensions import i64

import decorum as dc
from decorum.kernel.checking import Checker, CheckFailed
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint

pytestmark = pytest.mark.interpreted


def learn(kernel, *atoms):
    nogood = Clause(vec[i64]([word for atom in atoms for word in atom]))
    kernel.add_nogood(nogood)
    assert kernel.propagate()
    return nogood


@pytest.mark.parametrize("way", ["withdrawn", "derived", "never posted", "removed"])
@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("on_a_flag", [False, True])
def test_a_nogood_with_no_support_goes_with_its_helper(way, place, on_a_flag):
    kernel = Kernel()
    checker = Checker(kernel)
    x, y, helper = (kernel.new_listed_var([0, 1, 2]) for _ in range(3))
    ground, owner = Constraint(), Constraint()
    owner.helpers = None if way == "removed" else [helper]
    kernel.post(ground)
    if way != "never posted":
        kernel.post(owner, [ground])
    atoms = [x.at_least(1), y.at_least(1)]
    bystander = learn(kernel, x.at_most(1), y.at_most(1))
    atoms.insert(place, (helper.flag_view(1), 1) if on_a_flag else helper.at_least(1))
    learn(kernel, *atoms)
    {
        "withdrawn": lambda: kernel.withdraw([owner]),
        "derived": lambda: kernel.withdraw([ground]),
        "never posted": lambda: kernel.free_helpers(owner),
        "removed": lambda: kernel.remove_var(helper),
    }[way]()
    assert kernel.nogoods.clauses == [bystander]
    checker.check_freed()


@pytest.mark.parametrize("is_reused", [False, True])
def test_the_checking_mode_sees_a_nogood_on_a_freed_variable(is_reused):
    kernel = Kernel()
    checker = Checker(kernel)
    x, helper = kernel.new_var(0, 5), kernel.new_var(0, 5)
    learn(kernel, x.at_least(1), helper.at_least(1))
    kernel.store.free_var(helper)
    if is_reused:
        assert kernel.new_var(0, 5).cell == helper.cell
    with pytest.raises(CheckFailed, match="freed variable"):
        checker.check_freed()


@pytest.mark.parametrize("count", [15, 16, 17, 24])
def test_an_objective_over_many_choices_leaves_nothing_behind(count):
    model = dc.Model()
    loads = model.int_vars(count, 0, 9)
    for load in loads:
        model.add(load >= 1)
    excess, spare = model.int_vars(2, 0, 3)
    pays = model.bool_var()
    model.add(excess >= sum(loads) - count + 2)
    model.minimize(sum(loads) + 3 * dc.if_then_else(pays, excess, spare) - 10 * pays)
    best = model.solve(hint={pays: True, excess: 2, **dict.fromkeys(loads, 1)})
    assert best.objective == count - 4
    model.minimize(None)
    Checker(model._problem.kernel).check_freed()
    assert model.solve().status is dc.Status.SAT
