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
from decorum.explain.packing import misfit
from decorum.explain.sequences import Overrun, overrun
from decorum.explain.turning import ending_at
from decorum.expressions import BOOL, Expr, Term, Variable, variables_of
from decorum.problem.constraint import Constraint

_FEWEST_OPTIONS = 2  # that are ruled out together, and not told one by one
_MOST_COUNTED = 6  # rules, from the last, that are looked at for arithmetic
_MOST_UNTANGLED = 3  # deductions that branch and can still be followed in prose
_CROWDS = {
    "all_different": too_few_values,
    "no_overlap": overloaded_window,
    "no_overlap_setup": overloaded_window,
    "cumulative": overloaded_window,
    "bin_packing": misfit,
}
_COUNTS = {**dict.fromkeys(("le", "lt", "ge", "gt", "eq"), broken_sum), **_CROWDS}

ParentOf = Callable[[Variable], Variable | None]  # the feature above a variable, in a feature model


class Count(NamedTuple):
    """A link whose rule has arithmetic to show."""

    link: Link
    rule: Constraint
    words: Callable[[int], str | None]  # given the most names in a list
    is_crowd: bool  # too many items for the room that other rules leave them


def story_of(links: list[Link], members: list[Constraint], parent_of: ParentOf) -> Story:
    story = Story(links, members, parent_of)
    climax = None if story.needs_search else story.climax()
    turned = None if climax is None else ending_at(climax, links)
    return story if turned is None else Story(turned, members, parent_of)


class Story:
    def __init__(self, links: list[Link], members: list[Constraint], parent_of: ParentOf) -> None:
        self.links = links
        self.members = members  # of the groups that are blamed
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
        if self.fan is not None:
            return self.fan
        if all(link.is_boolean for link in self.links):
            return next((link for link in self.givens if link.is_denial), None)
        if not self.is_plain_clash:
            return None
        # One rule against several picks: none of them is more its victim than the others.
        is_one_step = len(self.steps) == 2 and len(self.steps[0].premises) > 1
        return self.steps[0] if is_one_step and not self.steps[0].is_boolean else None

    @cached_property
    def shortfall(self) -> Shortfall | None:
        """Of whole groups, if nothing else comes into it; or else of the rules that were used."""
        if len(self.rules) < 2 or (found := shortfall(self.rules, self.picked)) is None:
            return None
        groups = {each.group for each in self.rules} - {None}
        peers = [each for each in self.members if each.group in groups and each not in self.rules]
        whole = shortfall([*self.rules, *peers], self.picked) if peers and found.limits else None
        return whole if whole is not None and not whole.slack else found

    @cached_property
    def overrun(self) -> Overrun | None:
        if self.last.fact is not None:
            return None
        causes = dict.fromkeys(each for link in self.links for each in link.causes)
        denials = _facts(link for link in self.givens if link.is_denial)
        found = overrun([*((c, c.expr) for c in causes), *((None, each) for each in denials)])
        return found if found is not None and any(gap.amount for gap in found.gaps) else None

    @cached_property
    def count(self) -> Count | None:
        """The last link that has arithmetic to show."""
        for link, rule, part in islice(self._countable(), _MOST_COUNTED):
            below = folded(link.premises, ())[0]
            denied = [] if link.fact is None else [~link.fact]
            # A proof stops at one item too many, and its rules may say the same of many more.
            # What the rule deduced itself is no part of the crowd that it starts from.
            tries = [(False, _facts(below))]
            if part.op in _CROWDS:
                others = dict.fromkeys(c for each in below for c in each.rules if c is not rule)
                stated = [each for c in others for each in parts_of(c.expr)]
                tries.insert(0, (True, _facts(self._without(rule, below)) + stated))
            for is_crowd, facts in tries:
                words = partial(_COUNTS[part.op], part, Known(facts + denied))
                if words(1) is not None:
                    return Count(link, rule, words, is_crowd)
        return None

    def _without(self, rule: Constraint, links: list[Link]) -> list[Link]:
        """Those of the links that do not rest on the rule."""
        resting: set[Link] = set()
        for link in self.links:
            if rule in link.causes or not resting.isdisjoint(link.premises):
                resting.add(link)
        return [link for link in links if link not in resting]

    def _countable(self) -> Iterator[tuple[Link, Constraint, Expr]]:
        for link in reversed(self.steps):
            if not link.is_in_case and (link.fact is None or link.x is not None):
                for rule in link.rules:
                    parts = (part for part in parts_of(rule.expr) if part.op in _COUNTS)
                    wide = (part for part in parts if len(variables_of(part)) > 1)
                    yield from ((link, rule, part) for part in wide if gap_of(part) is None)

    @cached_property
    def fan(self) -> Link | None:
        """The link at which several options are ruled out: the last of all, or else the widest."""
        links = (each for each in self.links[::-1] if each.is_boolean and each.causes)
        fans = [each for each in links if self._width(each) >= _FEWEST_OPTIONS]
        fans = [each for each in fans if not self._is_counted(each)]
        return max(fans, key=lambda each: (each in self.ends, self._width(each)), default=None)

    def _width(self, link: Link) -> int:
        """At a clash, the option that a link forces is ruled out as well."""
        is_forced = self.is_plain_clash and link in self.ends and link.truth is True
        return len(_ruled_out(link)) + is_forced

    @cached_property
    def clique(self) -> Expr | None:
        """One `all_different` for its rules, if they are that of each pair of some variables."""
        pairs = [c.expr.args for c in self.rules if c.expr.op == "ne"]
        if len(pairs) < max(len(self.rules), 3):
            return None
        if not all(isinstance(x, Variable) and x.starts_active for pair in pairs for x in pair):
            return None
        items = sorted({x for pair in pairs for x in pair}, key=hash)
        distinct = {frozenset(map(hash, pair)) for pair in pairs if pair[0] is not pair[1]}
        is_complete = len(distinct) == len(items) * (len(items) - 1) // 2
        return Term("all_different", tuple(items), None, BOOL) if is_complete else None

    @cached_property
    def picked(self) -> Known:
        return Known(_facts(self.givens))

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
