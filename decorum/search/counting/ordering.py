"""A static order of decisions, from a tree decomposition of the rules' graph.

Deciding the variables from the root of an elimination tree down cuts the problem into its subtrees,
and a subtree meets only as many contexts as its separator has assignments.

Not compiled.
"""

from collections import Counter
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import chain

from decorum.kernel.clock import Clock

_LARGEST_CLIQUE = 600  # a wider rule is a vertex itself
_MOST_ORDERING_STEPS = 3_000_000  # after half of them the degree stands in for the fill
_WORK_PER_STEP = 4
_FEW_VALUES = 8
_MOST_VERTICES = 30_000  # the sets of neighbours take the square of this in bits


def elimination_order(
    cells: list[int], scopes: list[list[int]], values: int, clock: Clock, most_work: int
) -> list[int]:
    """The cells in preorder of an elimination tree, found by the min-fill rule.

    Halving a chain saves depth, but each half meets as many more contexts as a cell has `values`.
    """
    if not 2 < len(cells) <= _MOST_VERTICES:
        return cells
    neighbours = _graph(cells, scopes)
    mentions = Counter(chain.from_iterable(scopes))
    uses = [mentions[cell] for cell in cells] + [0] * (len(neighbours) - len(cells))
    most_steps = min(_MOST_ORDERING_STEPS, most_work // (2 * _WORK_PER_STEP))
    halves = values <= _FEW_VALUES or len(cells) > 4 * values
    eliminated, separators = _eliminate(neighbours, uses, halves, clock, most_steps)
    times = {vertex: time for time, vertex in enumerate(eliminated)}
    children: dict[int, list[int]] = {}
    for vertex, separator in zip(eliminated, separators, strict=True):
        parent = min(separator, key=times.__getitem__, default=-1)
        children.setdefault(parent, []).append(vertex)
    order, waiting = [], children[-1]
    while waiting:
        vertex = waiting.pop()
        waiting += children.get(vertex, ())
        if vertex < len(cells):
            order.append(cells[vertex])
    return order


def _graph(cells: list[int], scopes: list[list[int]]) -> list[int]:
    """For each vertex, its neighbours as a bit set."""
    vertices = {cell: vertex for vertex, cell in enumerate(cells)}
    neighbours = [0] * len(cells)
    for scope in scopes:
        members = [vertices[cell] for cell in scope]
        joined = 0
        for vertex in members:
            joined |= 1 << vertex
        if len(members) > _LARGEST_CLIQUE:
            neighbours.append(joined)
            joined = 1 << len(neighbours) - 1
        for vertex in members:
            neighbours[vertex] |= joined
    return [each & ~(1 << vertex) for vertex, each in enumerate(neighbours)]


def _members(bits: int) -> Iterator[int]:
    while bits:
        vertex = bits.bit_length() - 1
        bits ^= 1 << vertex
        yield vertex


def _eliminate(
    neighbours: list[int], uses: list[int], halves: bool, clock: Clock, most_steps: int
) -> tuple[list[int], list[list[int]]]:
    """The vertices in order of elimination, and the neighbours that each had by then.

    Of equals, those with the fewest `uses` in rules go first, and so are decided last.
    """
    heights = [0] * len(neighbours)
    steps = 0

    def score(vertex: int) -> tuple[int, int, int, int]:
        nonlocal steps
        around = neighbours[vertex]
        size = around.bit_count()
        fill = size * (size - 1)
        if 2 * steps < most_steps and size > 2:
            steps += size
            clock.spend(_WORK_PER_STEP * size)
            fill -= sum([(neighbours[other] & around).bit_count() for other in _members(around)])
        # A link of a chain is as good as its end, so that chains are halved and not peeled.
        return 0 if size <= 2 and halves else fill, heights[vertex], uses[vertex], vertex

    scores: list[tuple[int, int, int, int] | None] = [*map(score, range(len(neighbours)))]
    queue = [each for each in scores if each is not None]
    heapify(queue)
    eliminated, separators = [], []
    while queue and steps < most_steps:
        best = heappop(queue)
        vertex = best[-1]
        if scores[vertex] is not best:
            continue
        scores[vertex] = None
        around, neighbours[vertex] = neighbours[vertex], 0
        separator = list(_members(around))
        eliminated.append(vertex)
        separators.append(separator)
        steps += len(separator)
        clock.spend(_WORK_PER_STEP * len(separator))
        for other in separator:
            neighbours[other] = (neighbours[other] | around) ^ (1 << other | 1 << vertex)
            heights[other] = max(heights[other], heights[vertex] + halves)
        for other in separator:
            old = scores[other]
            assert old is not None
            is_hub = len(separator) == 1 and neighbours[other].bit_count() > _LARGEST_CLIQUE
            if is_hub or (best[0] == 0 and len(separator) > 2):  # no edge was added: need not look
                lost = 2 * (neighbours[other].bit_count() - len(separator) + 1)
                new = (max(old[0] - lost, 0), heights[other], uses[other], other)
            else:
                new = score(other)
            scores[other] = new
            heappush(queue, new)
    # What is left when the steps run out is one bag, with the busiest vertices on top.
    rest = sorted((each[-1] for each in scores if each is not None), key=uses.__getitem__)
    return eliminated + rest, separators + [rest[n + 1 : n + 2] for n in range(len(rest))]
