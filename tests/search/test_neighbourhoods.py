"""Which variables a neighbourhood frees, and how work is shared."""

from collections import Counter
from itertools import pairwise
from random import Random

import decorum as dc
from decorum.search.optimise.neighbourhoods import Neighbourhoods
from decorum.search.optimise.rota import Rota
from tests.search.scheduling.shops import job_shop


def neighbourhoods_of(model, changed=()):
    problem = model._problem
    problem.kernel.backtrack(0)
    ledger = problem.costs.level(0).ledger
    total, cells = ledger.total_view(), problem.scope_of(model.variables.values())
    assert problem.kernel.propagate()
    seeds = problem.scope_of(changed)
    return Neighbourhoods(problem.kernel, cells, seeds, total, ledger.weights(), 0)


def freed(model, neighbourhoods, kind):
    problem = model._problem
    neighbourhoods.draw(kind)
    is_fixed = problem.kernel.store.is_fixed
    free = {x for x in model.variables.values() if not is_fixed(problem.cells[x.slot])}
    problem.kernel.backtrack(0)
    return free


def rows_with_costs(dear):
    """Twenty rows that share nothing, in a solution where only one of them has a cost."""
    model = dc.Model()
    rows = model.int_vars((20, 5), 0, 4)
    model.minimize(sum(dc.maximum([dc.count(row, 0) - 2, 0]) for row in rows))
    pins = [model.add(x == int(n != dear)) for n, row in enumerate(rows) for x in row]
    assert model.solve().objective == 3
    for pin in pins:
        model.remove(pin)
    return model, rows


def test_neighbourhoods_lie_round_the_dear_cost_and_round_the_change():
    model, rows = rows_with_costs(dear=13)
    neighbourhoods = neighbourhoods_of(model, changed=[rows[4][2]])
    for kind, row in zip(neighbourhoods.kinds(), [rows[13], rows[4]], strict=False):
        kind.freed = 0.03
        draws = [freed(model, neighbourhoods, kind) for _ in range(20)]
        assert sum(len(free) == 3 and free <= set(row) for free in draws) >= 18


def test_held_tasks_keep_their_order_and_not_their_times():
    shop = job_shop(Random(2))
    plan, problem = shop.model.solve(), shop.model._problem
    neighbourhoods = neighbourhoods_of(shop.model)
    kind = next(each for each in neighbourhoods.kinds() if each.keeps_order)
    kind.freed = 0.0  # so just one is free
    neighbourhoods.draw(kind)
    store = problem.kernel.store
    cells = {x: problem.cells[x.slot] for tasks in shop.tasks for x, _ in tasks}
    assert all(store.high(cell) > store.low(cell) + 1000 for cell in cells.values())
    lost = sum(
        store.low(cells[first]) + length > store.low(cells[second])
        for tasks in shop.tasks
        for (first, length), (second, _) in pairwise(sorted(tasks, key=lambda t: plan[t[0]]))
    )
    assert lost <= 2


def test_a_rota_shares_work_and_not_turns_and_follows_progress():
    rota, done = Rota({"long": 0.0, "short": 0.0, "gaining": 0.0}), Counter()
    for _ in range(5000):
        member = rota.next()
        work = 100 if member == "long" else 10
        done[member] += work
        rota.charge(member, work, member == "gaining", (1, 1, 4))
    assert round(done["long"] / done["short"], 1) == 1
    assert round(done["gaining"] / done["short"], 1) == 4
