"""Jussien and Lhomme's claim: dynamic splitting does not thrash on what a failure does not involve.

Three equations with no solution stand among k blocks with 11 solutions each. A chronological
search that splits the blocks first refutes the core once for each of their 11 ** k combinations.
"""

import itertools

import decorum as dc
from benchmarks.publishing import print_header, print_row
from benchmarks.reals.systems import warm_up
from decorum.search import DomainSplitting, DynamicDomainSplitting
from decorum.search.splitting.strategies import ORDERINGS

LINKS = ("none", "inequality", "variable")


def core_among_blocks(blocks, link="none", product=-0.501):
    """The model, and the core's constraints. A link ties all together, and rules nothing out."""
    model = dc.Model()
    pairs = [(model.real_var(-2, 2), model.real_var(-2, 2)) for _ in range(blocks)]
    u, v, w = (model.real_var(-2, 2) for _ in range(3))
    for x, y in pairs:
        model.add(y == dc.sin(8 * x))
        model.add(2 * y == x)
    equations = [u**2 + v**2 + w**2 == 1, u * v + v * w + w * u == product, u * v * w == 0.05]
    core = [model.add(equation) for equation in equations]
    total, most = u + sum(x for x, _ in pairs), 2 * blocks + 2
    if link == "inequality":
        model.add(total <= most)
    elif link == "variable":
        model.add(total == model.real_var(-most, most))
    return model, core


def refute(blocks, link, strategy, time_limit):
    """The nodes; None if time ran out."""
    model, _ = core_among_blocks(blocks, link)
    result = model.solve(strategy, time_limit=time_limit)
    if result.status is dc.Status.UNKNOWN:
        return None
    if result.status is not dc.Status.UNSAT:
        raise AssertionError(f"{strategy} called {blocks} blocks {result.status}")
    return result.stats.nodes


def report(sizes, time_limit):
    warm_up()
    print_header("Splitting", "Ordering", "Link", *(f"k = {k}" for k in sizes), texts=3)
    kinds = {"Dynamic": DynamicDomainSplitting, "Chronological": DomainSplitting}
    for (name, kind), ordering, link in itertools.product(kinds.items(), ORDERINGS, LINKS):
        nodes = []
        for blocks in sizes:
            is_hopeless = None in nodes
            strategy = kind(variables=ordering)
            nodes.append(None if is_hopeless else refute(blocks, link, strategy, time_limit))
        print_row(name, ordering, link, *("-" if n is None else f"{n:,}" for n in nodes))
