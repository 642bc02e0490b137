"""What dynamic splitting gains, and what a later search keeps of an earlier one."""

import pytest

import decorum as dc
from benchmarks.reals.thrashing import LINKS, core_among_blocks
from decorum.search import DomainSplitting, DynamicDomainSplitting


def nodes_to_refute(model, strategy):
    result = model.solve(strategy)
    assert result.status is dc.Status.UNSAT
    return result.stats.nodes


@pytest.mark.parametrize("link", LINKS)
def test_blocks_add_to_the_work_and_do_not_multiply_it(link):
    most = 16 if dc.COMPILED else 4
    few, many = (
        nodes_to_refute(core_among_blocks(blocks, link)[0], DynamicDomainSplitting())
        for blocks in (1, most)
    )
    assert many <= 2 * few + 10 * most


def test_chronological_splitting_thrashes_on_the_same_problem():
    dynamic, chronological = (
        nodes_to_refute(core_among_blocks(3, "inequality")[0], kind(variables="largest"))
        for kind in (DynamicDomainSplitting, DomainSplitting)
    )
    assert chronological > 5 * dynamic


def test_a_refutation_lasts_as_long_as_its_constraints():
    model, core = core_among_blocks(2, "inequality")
    assert model.consistent
    assert nodes_to_refute(model, None) > 0
    model.remove(*(c for c in list(model.constraints.values()) if c not in core))
    assert not model.consistent
    assert nodes_to_refute(model, None) == 0
    model.remove(core[1])
    assert model.consistent
    assert model.solve().status is dc.Status.SAT


def test_a_second_solve_keeps_the_parts_that_a_change_left_alone():
    model, _ = core_among_blocks(3, product=-0.3)
    first = model.solve()
    z = model.real_var(0, 9, name="z")
    model.add(z * z == 2)
    model.add(model.variables["x1"] <= 50 - z)
    second = model.solve()
    assert second.status is first.status is dc.Status.SAT
    assert {name: second[name] for name in first.values} == first.values
    assert second.changed == set()
    assert model.solve().stats.checks == 0


def test_a_second_enumeration_starts_from_the_boxes_of_the_first():
    model = dc.Model()
    x, y, z = (model.real_var(-1e8, 1e8) for _ in range(3))
    for a, b in ((x, y), (y, z), (z, x)):
        model.add(a**2 * (1 + b**2) + b * (b - 24 * a) == -13)

    def run():
        results = list(model.solutions())
        return sorted(round(result[x].mid, 6) for result in results), results[-1].stats.checks

    roots, cold = run()
    with model.assuming(x >= 1):
        some, warm = run()
    again, warm_again = run()
    assert len(roots) == 16
    assert some == [root for root in roots if root >= 1]
    assert again == roots
    assert max(warm, warm_again) < cold / 10
    model.forget()
    assert run() == (roots, pytest.approx(cold, rel=0.5))


def test_a_search_shows_no_split_and_survives_a_timeout():
    model, _ = core_among_blocks(2, "inequality", product=-0.3)
    before = [x.domain for x in model.variables.values()]

    def unchanged():
        pairs = zip(model.variables.values(), before, strict=True)
        return all(x.domain.width == pytest.approx(old.width) for x, old in pairs)

    for _ in model.solutions(limit=5):
        assert unchanged()
    with pytest.raises(TimeoutError):
        list(model.solutions(time_limit=0.02))
    assert unchanged()
    assert model.solve().status is dc.Status.SAT
