"""The proof of one level must outlast whatever the other levels post and withdraw."""

import pytest
from librt.vecs import vec
from mypy_extensions import i64

import decorum as dc
from decorum.kernel.clause import Clause


@pytest.mark.parametrize("bookkeeping", ["total", "core"])
def test_a_core_does_not_rest_on_what_a_nogood_only_names(bookkeeping):
    model = dc.Model()
    x, y, z, a, b = model.bool_vars(5)
    either = model.add((x | y | z) & (x | y | ~z))
    model.add(a | b)
    model.add(dc.cost(a + 2 * b))
    model.solve(hint={x: True, y: True, a: True, b: True})
    problem = model._problem
    problem.kernel.backtrack(0)
    low = problem.costs.levels[0].ledger
    low.total_view()
    named = low.total if bookkeeping == "total" else next(iter(low.cores)).term.owner
    nogood = Clause(vec[i64]([problem.cells[x.slot].view, 1, problem.cells[y.slot].view, 1]))
    nogood.rest_on([either._lowered, named])  # as one from a run of MAC would
    problem.kernel.add_nogood(nogood)

    model.add(dc.cost(x + y, level=1), name="first")
    assert model.solve(move_cost=3).costs["first"] == 1
    problem.kernel.backtrack(0)
    low.drop_cores()
    assert problem.costs.levels[1].ledger.bound == 1


def test_a_withdrawal_under_assumptions_does_not_hide_later_reductions():
    """A search by cores ends with its assumptions made, and holds and totals may go next."""
    model = dc.Model()
    x, y = model.int_vars(2, 0, 5)
    kernel, cell = model._problem.kernel, model._problem.cells[x.slot]
    idle = kernel.post_atom(cell.view, 0)
    kernel.propagate()
    kernel.decide(cell.view, 3)
    kernel.withdraw([idle])
    kernel.backtrack(0)
    model.remove(model.add(y >= 2))
    assert set(y.domain) == set(range(6))
