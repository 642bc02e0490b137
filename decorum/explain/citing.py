"""How a summary refers to constraints: by name, by line, by group or by their number."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from decorum.explain.naming import listed, names_of
from decorum.explain.phrases import say
from decorum.expressions import BOOL, describe
from decorum.problem.constraint import Constraint

_STRUCTURE = "tree"  # the group that holds a feature model's structure
_LONGEST_FORMULA = 60
_LONGEST_NAME = 160
_MOST_LINES = 6
_MOST_VARIABLES = 3  # that describe rules without names
_WORD = re.compile(r"[^\W\d_]+")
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
    """Equal for those of one group, and for those whose names differ only in numbers or owners.

    An owner is a word that is also in the names of the rule's variables, as Ann in "Ann's hours".
    """
    if constraint.group is not None:
        return (constraint.group,)
    if not is_named(constraint):
        return None
    words, variables = _WORD.findall(constraint.label), constraint._variables
    if len(variables) > 1:
        owners = set(_WORD.findall(variables[0].label)) & set(_WORD.findall(variables[-1].label))
        words = [word for word in words if word not in owners] or words
    return " ".join(words)


def noted(words: str, *notes: str | None) -> str:
    note = ": ".join(filter(None, notes))
    return f"{words} ({note})" if note and note != words else words


class _Entry(NamedTuple):
    """A text that stands for some rules."""

    text: str
    rules: int = 1
    is_verbatim: bool = False  # a name or a formula, which takes quotes in a sentence

    def quoted(self) -> str:
        return say("quoted", name=self.text) if self.is_verbatim else self.text


class Citer(NamedTuple):
    most: int  # names in one list
    grouped: bool

    def names(self, constraints: Iterable[Constraint]) -> str:
        """The rules as a part of a sentence."""
        entries = self._entries(constraints, True)
        # A name after `3 rules like "a" and` would read as a second example.
        texts = [each.quoted() for each in self._shortened(entries, singles_first=True)]
        return listed(texts, "and", len(texts))

    def counted(self, constraints: list[Constraint]) -> str:
        """The same, but it says how many rules a group has."""
        groups = {each.group for each in constraints}
        if len(constraints) > 1 and len(groups) == 1 and (group := groups.pop()) and self.most:
            return say("counted_group", count=len(constraints), name=say("quoted", name=group))
        return self._replace(grouped=False).names(constraints)

    def sources(self, constraints: Iterable[Constraint]) -> str:
        """The rules as a note in brackets. Those that only say what they say are counted."""
        rules = [each for each in dict.fromkeys(constraints) if not is_structure(each)]
        entries = self._entries(rules, False)
        is_evident = all(is_self_evident(c) and not self.is_in_group(c) for c in rules)
        is_placed = len(entries) == 1 and place_of(rules[0])
        is_logic = is_evident and all(x.sort is BOOL for c in rules for x in c._variables)
        if len(rules) > 2 and is_logic and not is_placed:
            return say("through", count=len(rules))
        return "; ".join(each.text for each in self._shortened(entries))

    def is_in_group(self, constraint: Constraint) -> bool:
        return self.grouped and constraint.group is not None

    def _shortened(self, entries: list[_Entry], singles_first: bool = False) -> list[_Entry]:
        """The newest stay, since they are the likeliest to be changed."""
        cut = max(len(entries) - self.most, 0)
        kept = sorted(entries[cut:], key=lambda each: singles_first and not each.is_verbatim)
        if not cut:
            return kept
        rest = sum(each.rules for each in entries[:cut])
        several, one = ("more_rules", "one_more_rule") if self.most else ("rules", "a_rule")
        return [*kept, _Entry(say(several if rest > 1 else one, count=rest), rest)]

    def _entries(self, constraints: Iterable[Constraint], in_sentence: bool) -> list[_Entry]:
        rules = sorted({each for each in constraints if not is_structure(each)}, key=hash)
        numbers = [m[3] for c in rules if (m := _PLACED.fullmatch(c.label)) and m[2][:5] == "line "]
        is_all_placed = len(numbers) == len(rules) and not any(map(self.is_in_group, rules))
        if is_all_placed and 1 < len(lines := list(dict.fromkeys(numbers))) <= _MOST_LINES:
            place = say("lines", numbers=listed(lines, "and"))
            return [_Entry(say("rules_at", place=place) if in_sentence else place, len(rules))]
        families: dict[Hashable, list[Constraint]] = {}
        for rule in rules:
            families.setdefault(family_of(rule), []).append(rule)
        apart = [e for each in families.values() for e in self._family(each, in_sentence, True)]
        if len(apart) <= self.most:
            return apart
        return [e for each in families.values() for e in self._family(each, in_sentence, False)]

    def _family(self, members: list[Constraint], in_sentence: bool, apart: bool) -> list[_Entry]:
        """One entry; or one for each, if they may stand `apart` and are few or short."""
        first, count = members[0], len(members)
        if first.group is not None and (self.grouped or count > 1):
            return [_Entry(first.group, count, True)]
        entries = [_entry_of(each, in_sentence) for each in members[: self.most + 1]]
        is_short = sum(len(each.text) for each in entries) <= _LONGEST_FORMULA
        is_few = count <= self.most // 2 or (
            count <= self.most and (is_short or not is_named(first))
        )
        if count == 1 or (apart and is_few):
            return entries
        if is_named(first) and entries[0].is_verbatim:
            return [_Entry(say("like_it", name=entries[0].quoted(), count=count), count)]
        variables = [x for each in members for x in each._variables]
        xs = names_of(sorted(variables, key=hash), min(self.most, _MOST_VARIABLES))
        return [_Entry(say("rules_on", count=count, xs=xs), count)]


def _entry_of(constraint: Constraint, in_sentence: bool) -> _Entry:
    """Never a text that was cut short, nor a long formula."""
    if (match := _PLACED.fullmatch(constraint.label)) is not None:
        place = place_of(constraint)
        if _is_whole(match[1], _LONGEST_FORMULA) and not re.search("[|&!]", match[1]):
            name = say("quoted", name=match[1])
            return _Entry(f"{name} ({place})" if in_sentence else f"{match[1]}, {place}")
        return _Entry(say("rule_at", place=place) if in_sentence else f"{place}")
    if is_named(constraint) and _is_whole(constraint.label, _LONGEST_NAME):
        return _Entry(constraint.label, 1, True)
    formula = describe(constraint.expr, _LONGEST_FORMULA + 1)
    if _is_whole(formula, _LONGEST_FORMULA):
        return _Entry(formula, 1, True)
    if constraint.group is not None:
        return _Entry(constraint.group, 1, True)
    xs = names_of(constraint._variables, _MOST_VARIABLES)
    return _Entry(say("a_rule_on" if xs else "a_rule", xs=xs))


def _is_whole(text: str, longest: int) -> bool:
    return len(text) <= longest and "..." not in text
