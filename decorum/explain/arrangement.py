"""The last passes over a proof, which arrange its lines as a person would tell them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable

from decorum.explain.lines import Line, visible
from decorum.explain.naming import MOST_LISTED


def arranged(lines: list[Line]) -> list[Line]:
    """Requires that all the lines are visible. The last stays last."""
    return _in_blocks(_in_chains(_grouped(_with_plain_clashes(lines))))


def _with_plain_clashes(lines: list[Line]) -> list[Line]:
    """Where a rule has no option left, say so, and not that it forces one which is then false."""
    uses = Counter(premise for line in lines for premise in line.premises)
    for line in lines:
        if line.subject is None and line.only_restates() and len(line.premises) == 2:
            earlier, failed = line.premises
            if failed.truth() is None or not failed.causes or uses[failed] > 1:
                continue
            is_one_rule = earlier.causes == failed.causes and uses[earlier] == 1
            earlier.is_hidden = is_one_rule
            failed.is_hidden = is_one_rule or len(failed.premises) > 1
    return visible(lines)


def _grouped(lines: list[Line]) -> list[Line]:
    """Booleans that get one value for one reason share a line."""
    leaders: dict[Hashable, Line] = {}
    joined: dict[Line, Line] = {}
    for line in lines[:-1]:
        line.premises = {joined.get(premise, premise): None for premise in line.premises}
        if line.truth() is not None and line.causes and not line.grounds:
            reason = line.truth(), frozenset(line.causes), frozenset(line.premises)
            leader = leaders.get(reason)
            if leader is None or len(leader.companions) + 1 == MOST_LISTED:
                leaders[reason] = line
            else:
                leader.companions.append(line)
                joined[line] = leader
    lines[-1].premises = {joined.get(premise, premise): None for premise in lines[-1].premises}
    return [line for line in lines if line not in joined]


def _in_chains(lines: list[Line]) -> list[Line]:
    """What is given comes first. Then each chain is followed to its end before the next begins."""
    places = {line: place for place, line in enumerate(lines)}
    ordered = {line: None for line in lines if not line.premises and not line.is_supposed}
    opened: set[Line] = set()
    waiting = [lines[-1]]
    while waiting:
        line = waiting[-1]
        if line in opened:
            ordered[waiting.pop()] = None
        else:
            opened.add(line)
            waiting += sorted(line.premises, key=places.__getitem__, reverse=True)
    return list(ordered)


def _in_blocks(lines: list[Line]) -> list[Line]:
    """A supposition is followed by just the lines that rest on it, and then by its refutation."""
    places = {line: place for place, line in enumerate(lines)}
    refutations = {line.refutes: line for line in lines if line.refutes is not None}

    def position(line: Line) -> tuple[bool, int, int]:
        end = refutations.get(line.supposing[-1], line) if line.supposing else line
        return bool(end.supposing), places[end], places[line]

    return sorted(lines, key=position)
