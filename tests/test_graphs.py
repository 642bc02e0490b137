"""The components agree with networkx's."""

import random

import networkx as nx
import pytest

from decorum.graphs import components, strong_components


@pytest.mark.parametrize("seed", range(40))
def test_strong_components_come_after_those_that_they_lead_to(seed):
    graph = nx.gnm_random_graph(15, seed, seed, directed=True)
    graph.add_edge(3, 3)
    starts = random.Random(seed).choices(range(15), k=6)
    found = strong_components(starts, graph.successors)
    reached = graph.subgraph({*starts}.union(*(nx.descendants(graph, x) for x in starts)))
    assert sorted(map(sorted, found)) == sorted(
        map(sorted, nx.strongly_connected_components(reached))
    )
    rank = {node: place for place, group in enumerate(found) for node in group}
    assert all(rank[tail] >= rank[head] for tail, head in reached.edges)


@pytest.mark.parametrize("seed", range(20))
def test_scopes_are_grouped_by_shared_variables(seed):
    draw = random.Random(seed)
    scopes = [draw.choices(range(25), k=draw.randrange(4)) for _ in range(12)]
    graph = nx.empty_graph(12)
    graph.add_edges_from((a, b) for a in range(12) for b in range(a) if {*scopes[a]} & {*scopes[b]})
    assert components(scopes) == sorted(map(sorted, nx.connected_components(graph)))


def test_a_long_cycle_needs_no_recursion():
    assert len(strong_components([0], lambda node: [(node + 1) % 20_000])) == 1
