"""The square blocks of a system of equations (the Dulmage-Mendelsohn decomposition).

Not compiled.
"""

from __future__ import annotations

from collections import deque

from decorum.graphs import strong_components


def matching(scopes: list[list[int]]) -> dict[int, int]:
    """A maximum matching, by augmenting paths: for each matched variable, its equation."""
    equation_of: dict[int, int] = {}
    variable_of: dict[int, int] = {}
    for start in range(len(scopes)):
        reached_from: dict[int, int] = {}
        pending = deque([start])
        free = -1
        while pending and free < 0:
            equation = pending.popleft()
            for variable in scopes[equation]:
                if variable not in reached_from:
                    reached_from[variable] = equation
                    if variable not in equation_of:
                        free = variable
                        break
                    pending.append(equation_of[variable])
        while free >= 0:
            equation = equation_of[free] = reached_from[free]
            variable_of[equation], free = free, variable_of.get(equation, -1)
    return equation_of


def blocks(scopes: list[list[int]], equation_of: dict[int, int]) -> list[list[int]]:
    """The matched variables, in the smallest groups that can be solved for one after the other.

    These are the strongly connected components of "its equation mentions".
    """

    def mentioned(variable: int) -> list[int]:
        return [other for other in scopes[equation_of[variable]] if other in equation_of]

    return [sorted(group) for group in strong_components(equation_of, mentioned)]
