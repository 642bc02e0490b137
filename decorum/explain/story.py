"""What a summary has to tell, at any length: the givens, the links that matter, the arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from decorum.explain.arithmetic import Shortfall, broken_sum, shortfall
from decorum.explain.crowding import overloaded_window, too_few_values
from decorum.explain.known import Known
from decorum.explain.linear import gap_of, parts_of
from decorum.explain.links import Link, folded
from decorum.explain.sequences import Overrun, overrun
from decorum.explain.turning import ending_at
from decorum.expressions import Expr, Variable, variables_of
from decorum.problem.constraint import Constraint

_FEWEST_OPTIONS = 3  # that are ruled out together, and not told one by one
_MOST_COUNTED = 6  # rules, from the last, that are looked at for arithmetic
_MOST_UNTANGLED = 3  # deductions that branch and can still be followed in prose
_CROWDS = {
    "all_different": too_few_values,
    "no_overlap": overloaded_window,
    "cumulative": overloaded_window,
}
_COUNTS = {**dict.fromkeys(("le", "lt", "ge", "gt", "eq"), broken_sum), **_CROWDS}

ParentOf = Callable[[Variable], str | None]  # the feature above a variable, in a feature model


class Count(NamedTuple):
    """A link whose rule has arithmetic to show."""

    link: Link
    rule: Constraint
    words: Callable[[int], str | None]  # given the most names in a list
    is_crowd: bool


def story_of(links: list[Link], parent_of: ParentOf) -> Story:
    story = Story(links, parent_of)
    climax = None if story.needs_search else story.climax()
    turned = None if climax is None else ending_at(climax, links)
    return story if turned is None else Story(turned, parent_of)


class Story:
    def __init__(self, links: list[Link], parent_of: ParentOf) -> None:
        self.links = links
        self.parent_of = parent_of
        self.last = last = links[-1]
        self.givens = [link for link in links if link.is_given and not link.is_in_case]
        self.steps = [link for link in links if link.is_in_case or not link.is_given]
        self.rules = sorted({each for link in self.steps for each in link.rules}, key=hash)
        self.needs_search = last.is_in_case or last.searched is not None
        self.is_plain_clash = last.fact is None and not last.causes
        self.ends = last.premises if self.is_plain_clash else [last]

    def climax(self) -> Link | None:
        """The link that the story should end with."""
        if self.count is not None:
            return self.count.link
        if self.fan is not None or not self.is_plain_clash:
            return self.fan
        # One rule against several picks: none of them is more its victim than the others.
        is_one_step = len(self.steps) == 2 and len(self.steps[0].premises) > 1
        return self.steps[0] if is_one_step and not self.steps[0].is_boolean else None

    @cached_property
    def shortfall(self) -> Shortfall | None:
        if len(self.rules) < 2 or not (self.needs_search or self.count is None):
            return None
        return shortfall(self.rules, Known(_facts(self.givens)))

    @cached_property
    def overrun(self) -> Overrun | None:
        if self.last.fact is not None:
            return None
        causes = dict.fromkeys(each for link in self.links for each in link.causes)
        denials = _facts(link for link in self.givens if link.is_denial)
        found = overrun([*((c, c.expr) for c in causes), *((None, each) for each in denials)])
        return found if found is not None and len(found.gaps) > 1 else None

    @cached_property
    def count(self) -> Count | None:
        """The last link that has arithmetic to show."""
        for link, rule, part in islice(self._countable(), _MOST_COUNTED):
            below = folded(link.premises, ())[0]
            facts = _facts(below) + ([] if link.fact is None else [~link.fact])
            is_crowd = part.op in _CROWDS
            # A proof stops at one item too many, and its rules may say the same of many more.
            causes = dict.fromkeys(c for each in below for c in each.rules) if is_crowd else ()
            facts += [each for c in causes for each in parts_of(c.expr)]
            words = partial(_COUNTS[part.op], part, Known(facts))
            if words(1) is not None:
                return Count(link, rule, words, is_crowd)
        return None

    def _countable(self) -> Iterator[tuple[Link, Constraint, Expr]]:
        for link in reversed(self.steps):
            if not link.is_in_case and (link.fact is None or link.x is not None):
                for rule in link.rules:
                    parts = (part for part in parts_of(rule.expr) if part.op in _COUNTS)
                    wide = (part for part in parts if len(variables_of(part)) > 1)
                    yield from ((link, rule, part) for part in wide if gap_of(part) is None)

    @cached_property
    def fan(self) -> Link | None:
        """The link at which the most options are ruled out."""
        links = [link for link in self.links if link.is_boolean and link.causes]
        widest = max(links[::-1], key=lambda link: len(_ruled_out(link)), default=None)
        if widest is None or (self.count is not None and widest is self.count.link):
            return None
        return widest if len(_ruled_out(widest)) >= _FEWEST_OPTIONS else None

    @cached_property
    def is_tangled(self) -> bool:
        """Whether a few of its deductions would say less than the list of its rules."""
        deductions = [link for link in self.steps if link.rules and not link.is_boolean]
        branches = any(sum(not p.is_given for p in link.premises) > 1 for link in deductions)
        return branches and len(deductions) > _MOST_UNTANGLED and self.count is None

    def told(self, most: int, quotes: bool) -> list[Link]:
        """The givens, the links that must be told, and so many others: in the proof's order.

        Where it `quotes`, the premises of a rule on Booleans are told too, so that the rule is
        said just as it was used.
        """
        fan, options = self.fan, _ruled_out(self.fan) if self.fan else []
        told = {*self.givens, *self.ends}
        if self.count is not None:
            told.add(self.count.link)
            told.update([each for each in self.count.link.premises if each.rules][:most])
        if fan is not None:
            told.add(fan)
            subjects = [each for each in fan.premises if each.truth]
            told.update(each for each in subjects if folded([each], self.givens)[1])
        passed = set(folded([self.last], options)[0])
        ruled = [each for each in self.steps if each in passed and each.rules and each is not fan]
        others = [
            each for each in ruled if each not in told and not self._goes_unsaid(each, quotes)
        ]
        told.update(others[: most // 2], others[len(others) - (most + 1) // 2 :][:most])
        if quotes and len(others) <= most:
            quoted = (each for each in ruled if each.is_boolean and not self._is_counted(each))
            told.update(premise for each in quoted for premise in each.premises if premise.premises)
        return [link for link in self.links if link in told]

    def _is_counted(self, link: Link) -> bool:
        return self.count is not None and link is self.count.link

    def _goes_unsaid(self, link: Link, quotes: bool) -> bool:
        """A step in a sequence is added up, and a rule is told with the structure that ends it."""
        if len(link.users) != 1:
            return False
        user = link.users[0]
        if link.is_boolean:
            while not user.rules and user not in self.ends and len(user.users) == 1:
                user = user.users[0]
            is_folded = user in self.ends and not user.rules and user is not self.fan
            return is_folded and not quotes
        return link.causes == user.causes or (_is_gap(link) and _is_gap(user))


def _facts(links: Iterable[Link]) -> list[Expr]:
    return [link.fact for link in links if link.fact is not None]


def _ruled_out(link: Link) -> list[Link]:
    return [each for each in link.premises if each.truth is False and not each.is_given]


def _is_gap(link: Link) -> bool:
    return len(link.causes) == 1 and gap_of(link.causes[0].expr) is not None
