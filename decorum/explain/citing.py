"""How a summary refers to constraints: by name, by line, by group or by their number."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from decorum.explain.naming import in_runs, listed, names_of
from decorum.explain.phrases import say
from decorum.expressions import describe
from decorum.problem.constraint import Constraint

_STRUCTURE = "tree"  # the group that holds a feature model's structure
_LONGEST_FORMULA = 60
_LONGEST_NAME = 160
_MOST_LINES = 6
# How the readers name a rule: by its text and its place, or as a relation between features.
_PLACED = re.compile(r"(.*) \(((?:[^()]+, )?line ([0-9]+))(?:, number [0-9]+)?\)", re.DOTALL)
_RELATION = re.compile(r" (?:requires?|excludes?) | is (?:required|excluded)$")


def is_structure(constraint: Constraint) -> bool:
    return constraint.group == _STRUCTURE


def place_of(constraint: Constraint) -> str | None:
    """Such as "line 12", for a rule that is named by its text in a file."""
    match = _PLACED.fullmatch(constraint.label)
    if match is None:
        return None
    return say("line", numbers=match[3]) if match[2].startswith("line") else match[2]


def is_self_evident(constraint: Constraint) -> bool:
    """Whether its name only says what it says, so that quoting the part used is enough."""
    if not is_named(constraint) or place_of(constraint):
        return True
    name, variables = constraint.label, constraint._variables
    return bool(_RELATION.search(name)) and any(name.startswith(x.name) for x in variables)


def is_named(constraint: Constraint) -> bool:
    return constraint._is_named or constraint.label != constraint.name


def family_of(constraint: Constraint) -> Hashable:
    """Equal for those of one group, and for those whose names differ only in numbers."""
    if constraint.group is not None:
        return (constraint.group,)
    return re.sub("[0-9]+", "", constraint.label) if is_named(constraint) else None


class Citer(NamedTuple):
    most: int  # names in one list
    grouped: bool

    def names(self, constraints: Iterable[Constraint]) -> str:
        """The rules as the subject of a sentence."""
        entries = self._entries(constraints)
        return listed(self._shortened(entries), "and", len(entries) + 1)

    def counted(self, constraints: list[Constraint]) -> str:
        """The same, but it says how many rules a group has."""
        groups = {each.group for each in constraints}
        if len(constraints) > 1 and len(groups) == 1 and (group := groups.pop()) and self.most:
            return say("counted_group", count=len(constraints), name=group)
        return self._replace(grouped=False).names(constraints)

    def sources(self, constraints: Iterable[Constraint]) -> str:
        """The rules as a note in brackets. Those that only say what they say are counted."""
        rules = [each for each in dict.fromkeys(constraints) if not is_structure(each)]
        if len(rules) > 2 and all(is_self_evident(c) and not self._is_in_group(c) for c in rules):
            if len(entries := self._entries(rules)) > 1 or not place_of(rules[0]):
                return say("through", count=len(rules))
            return entries[0][0]
        return "; ".join(self._shortened(self._entries(rules)))

    def _is_in_group(self, constraint: Constraint) -> bool:
        return self.grouped and constraint.group is not None

    def _shortened(self, entries: list[tuple[str, int]]) -> list[str]:
        if len(entries) <= self.most:
            return [text for text, _ in entries]
        rest = sum(count for _, count in entries[self.most :])
        if not self.most:
            return [say("rules", count=rest) if rest > 1 else say("a_rule")]
        more = say("more_rules", count=rest) if rest > 1 else say("one_more_rule")
        return [*(text for text, _ in entries[: self.most]), more]

    def _entries(self, constraints: Iterable[Constraint]) -> list[tuple[str, int]]:
        """Texts, each with the number of rules that it stands for."""
        rules = sorted({each for each in constraints if not is_structure(each)}, key=hash)
        numbers = [m[3] for c in rules if (m := _PLACED.fullmatch(c.label)) and m[2][:5] == "line "]
        is_all_placed = len(numbers) == len(rules) and not any(map(self._is_in_group, rules))
        if is_all_placed and 1 < len(lines := list(dict.fromkeys(numbers))) <= _MOST_LINES:
            return [(say("lines", numbers=listed(lines, "and")), len(rules))]
        families: dict[Hashable, list[Constraint]] = {}
        for rule in rules:
            families.setdefault(family_of(rule), []).append(rule)
        return [entry for members in families.values() for entry in self._family(members)]

    def _family(self, members: list[Constraint]) -> list[tuple[str, int]]:
        first, count = members[0], len(members)
        if first.group is not None and (self.grouped or count > 1):
            return [(first.group, count)]
        if count <= min(2, self.most) or (count <= self.most and not is_named(first)):
            return [(name_of(each), 1) for each in members]
        if not is_named(first):
            variables = [x for each in members for x in each._variables]
            return [(say("rules_on", count=count, xs=names_of(variables, self.most)), count)]
        runs = in_runs([name_of(each) for each in members])
        if len(runs) == 1 and len(runs[0]) <= _LONGEST_FORMULA:
            return [(runs[0], count)]
        return [(say("like_it", name=name_of(first), count=count - 1), count)]


def name_of(constraint: Constraint) -> str:
    """Never a text that was cut short, nor a long formula."""
    if (match := _PLACED.fullmatch(constraint.label)) is not None:
        is_readable = _is_whole(match[1], _LONGEST_FORMULA) and not re.search("[|&!]", match[1])
        return f"{match[1]}, {place_of(constraint)}" if is_readable else f"{place_of(constraint)}"
    if is_named(constraint) and _is_whole(constraint.label, _LONGEST_NAME):
        return constraint.label
    formula = describe(constraint.expr, _LONGEST_FORMULA + 1)
    if _is_whole(formula, _LONGEST_FORMULA):
        return formula
    variables = constraint._variables
    return say("a_rule_on", xs=names_of(variables, 3)) if variables else say("a_rule")


def _is_whole(text: str, longest: int) -> bool:
    return len(text) <= longest and not text.endswith("...")
