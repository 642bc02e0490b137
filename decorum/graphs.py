"""Connected and strongly connected components.

networkx has both, but importing it takes some 0.2 s: more than the whole of the first solve of a
small conditional or real model, which is where these are needed. The tests compare the two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node")


def strong_components(
    starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> list[list[Node]]:
    """Among all that the starts lead to, each component after those that it leads to.

    Gabow's path-based algorithm, with an explicit stack.
    """
    groups: list[list[Node]] = []
    unplaced: list[Node] = []  # reached, and in no finished component
    position: dict[Node, int] = {}  # in `unplaced`; -1 once placed
    boundaries: list[int] = []  # where in `unplaced` each unfinished component begins
    path: list[tuple[int, Iterator[Node]]] = [(-1, iter(starts))]
    while path:
        own, onward = path[-1]
        for node in onward:
            if node not in position:
                position[node] = len(unplaced)
                boundaries.append(len(unplaced))
                path.append((len(unplaced), iter(successors(node))))
                unplaced.append(node)
                break
            while 0 <= position[node] < (boundaries[-1] if boundaries else 0):
                boundaries.pop()  # a cycle, which merges the components on it
        else:
            path.pop()
            if boundaries and boundaries[-1] == own:
                groups.append(unplaced[boundaries.pop() :])
                del unplaced[own:]
                for node in groups[-1]:
                    position[node] = -1
    return groups


def components(scopes: list[list[int]]) -> list[list[int]]:
    """The positions of the scopes, grouped so that no two groups share a variable."""
    first_user: dict[int, int] = {}
    neighbours: list[list[int]] = [[] for _ in scopes]
    for place, scope in enumerate(scopes):
        for variable in scope:
            other = first_user.setdefault(variable, place)
            neighbours[place].append(other)
            neighbours[other].append(place)
    return [sorted(each) for each in strong_components(range(len(scopes)), neighbours.__getitem__)]
