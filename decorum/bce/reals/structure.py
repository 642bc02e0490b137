"""The structure of a system: its independent parts, and the square blocks of its equations.

Not compiled.
"""

from __future__ import annotations

from collections import deque


def components(scopes: list[list[int]]) -> list[list[int]]:
    """The positions of the scopes, grouped so that no two groups share a variable."""
    users: dict[int, list[int]] = {}
    for position, scope in enumerate(scopes):
        for variable in scope:
            users.setdefault(variable, []).append(position)
    seen: set[int] = set()
    groups = []
    for start in range(len(scopes)):
        if start not in seen:
            seen.add(start)
            group = [start]
            for position in group:
                for variable in scopes[position]:
                    fresh = [user for user in users.pop(variable, []) if user not in seen]
                    seen.update(fresh)
                    group.extend(fresh)
            groups.append(sorted(group))
    return groups


def matching(scopes: list[list[int]]) -> dict[int, int]:
    """For as many variables as possible, an equation of their own among those that they are in."""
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

    These are the strongly connected components (Tarjan) of "its equation mentions".
    """
    done = len(equation_of)
    rank: dict[int, int] = {}
    lowest: dict[int, int] = {}
    open_variables: list[int] = []
    groups = []
    for start in equation_of:
        path = [] if start in rank else [(start, 0)]
        while path:
            variable, position = path.pop()
            scope = scopes[equation_of[variable]]
            if position == 0:
                rank[variable] = lowest[variable] = len(rank)
                open_variables.append(variable)
            else:
                lowest[variable] = min(lowest[variable], lowest.get(scope[position - 1], done))
            if position < len(scope):
                path.append((variable, position + 1))
                if scope[position] in equation_of and scope[position] not in rank:
                    path.append((scope[position], 0))
            elif lowest[variable] == rank[variable]:
                group = [open_variables.pop()]
                while group[-1] != variable:
                    group.append(open_variables.pop())
                lowest.update(dict.fromkeys(group, done))
                groups.append(sorted(group))
    return groups
