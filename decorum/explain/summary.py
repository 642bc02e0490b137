"""The answer in at most three sentences: what is given, what follows, and the arithmetic.

A few links of the proof are told, and the others are folded into them. It is written again with
fewer links and names until it fits, so nothing is ever cut off.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from decorum.explain import wording
from decorum.explain.arithmetic import Shortfall, broken_sum, figure, gap_of, in_sequence, shortfall
from decorum.explain.citing import (
    Citer,
    family_of,
    is_named,
    is_self_evident,
    is_structure,
    place_of,
)
from decorum.explain.crowding import overloaded_window, too_few_values
from decorum.explain.known import Known
from decorum.explain.linear import rows_of
from decorum.explain.links import Link, folded
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.explain.relations import Relation
from decorum.expressions import Expr, Variable, flatten, printable
from decorum.problem.constraint import Constraint

LONGEST = 400
_COMFORTABLE = 300
_FEWEST_OPTIONS = 3  # that are ruled out together, and not told one by one
_MOST_COUNTED = 6  # links, from the last, that are looked at for arithmetic
_COUNTS = {
    **dict.fromkeys(("le", "lt", "ge", "gt", "eq"), broken_sum),
    "all_different": too_few_values,
    "no_overlap": overloaded_window,
    "cumulative": overloaded_window,
}


class _Detail(NamedTuple):
    links: int  # that are told, besides those that must be
    names: int  # of variables, in one list
    rules: int  # in one list
    longest: int


_DETAILS = (
    _Detail(4, 4, 5, _COMFORTABLE),
    _Detail(2, 4, 4, _COMFORTABLE),
    _Detail(1, 3, 4, LONGEST),
    _Detail(1, 2, 3, LONGEST),
    _Detail(0, 3, 2, LONGEST),
    _Detail(0, 1, 1, LONGEST),
    _Detail(0, 1, 0, LONGEST),
)


class _Count(NamedTuple):
    link: Link
    rule: Constraint
    words: Callable[[int], str | None]


def summary_of(
    links: list[Link], grouped: bool, parent_of: Callable[[Variable], str | None]
) -> str:
    """`parent_of` gives the feature above a variable, in a feature model."""
    story = _Story(links, parent_of)
    for detail in _DETAILS:
        sentences = _Telling(story, detail, Citer(detail.rules, grouped)).sentences()
        text = printable(" ".join(f"{each}." for each in sentences if each))
        if len(text) <= detail.longest:
            return text
    count = len({each for link in links for each in link.causes})
    return say("too_long" if count != 1 else "too_long_one", count=count) + "."


class _Story:
    """What there is to tell, at any length."""

    def __init__(self, links: list[Link], parent_of: Callable[[Variable], str | None]) -> None:
        self.links = links
        self.parent_of = parent_of
        self.last = last = links[-1]
        self.givens = [link for link in links if link.is_given and not link.is_in_case]
        steps = (link for link in links if link not in self.givens)
        self.rules = sorted({each for link in steps for each in link.rules}, key=hash)
        self.needs_search = last.is_in_case or last.searched is not None
        self.is_plain_clash = last.fact is None and not last.causes
        self.ends = last.premises if self.is_plain_clash else [last]

    @cached_property
    def shortfall(self) -> Shortfall | None:
        if len(self.rules) < 2:
            return None
        return shortfall(self.rules, Known(_facts(self.givens)))

    @cached_property
    def count(self) -> _Count | None:
        """The last link that has arithmetic to show."""
        links = [link for link in self.links[::-1] if not link.is_in_case and not link.is_given]
        candidates = (
            (link, rule, part)
            for link in links
            for rule in link.rules
            for part in (flatten(rule.expr) if rule.expr.op == "and" else [rule.expr])
            if part.op in _COUNTS and len(rule._variables) > 1 and gap_of(part) is None
        )
        for _, (link, rule, part) in zip(range(_MOST_COUNTED), candidates, strict=False):
            facts = _facts(folded(link.premises, ())[0])
            known = Known(facts if link.fact is None else [*facts, ~link.fact])

            def words(most: int, part: Expr = part, known: Known = known) -> str | None:
                return _COUNTS[part.op](part, known, most)

            if (link.fact is None or link.x is not None) and words(1) is not None:
                return _Count(link, rule, words)
        return None

    @cached_property
    def fan(self) -> Link | None:
        """The link at which the most options are ruled out."""
        links = [link for link in self.links if link.is_boolean and link.causes]
        widest = max(links[::-1], key=lambda link: len(_ruled_out(link)), default=None)
        if widest is None or (self.count is not None and widest is self.count.link):
            return None
        return widest if len(_ruled_out(widest)) >= _FEWEST_OPTIONS else None

    def told(self, most: int) -> list[Link]:
        """The givens, the links that must be told, and so many others: in the proof's order."""
        fan, options = self.fan, _ruled_out(self.fan) if self.fan else []
        told = {*self.givens, *self.ends}
        if self.count is not None:
            told.add(self.count.link)
            told.update(each for each in self.count.link.premises[:most] if each.rules)
        if fan is not None:
            told.add(fan)
            subjects = [each for each in fan.premises if each.truth]
            told.update(each for each in subjects if folded([each], self.givens)[1])
        passed = set(folded([self.last], options)[0])
        others = [each for each in self.links if each in passed and each not in told]
        others = [each for each in others if each.rules and not self._goes_unsaid(each)]
        told.update(others[: most // 2], others[len(others) - (most + 1) // 2 :][:most])
        return [link for link in self.links if link in told]

    def _goes_unsaid(self, link: Link) -> bool:
        """A step in a sequence is added up, and a rule is told with the structure that ends it."""
        if len(link.users) != 1:
            return False
        user = link.users[0]
        if _is_gap(link) and _is_gap(user):
            return True
        while not user.rules and user not in self.ends and len(user.users) == 1:
            user = user.users[0]
        is_folded = user in self.ends and not user.rules and user is not self.fan
        return is_folded and len(folded(user.premises, self.givens)[0]) > 0 and link.is_boolean


def _facts(links: Iterable[Link]) -> list[Expr]:
    return [link.fact for link in links if link.fact is not None]


def _ruled_out(link: Link) -> list[Link]:
    return [each for each in link.premises if each.truth is False and not each.is_given]


def _is_gap(link: Link) -> bool:
    return len(link.causes) == 1 and gap_of(link.causes[0].expr) is not None


def _noted(words: str, *notes: str | None) -> str:
    note = ": ".join(filter(None, notes))
    return f"{words} ({note})" if note and note != words else words


class _Telling:
    """The story at one level of detail."""

    def __init__(self, story: _Story, detail: _Detail, citer: Citer) -> None:
        self.story = story
        self.detail = detail
        self.most = detail.names
        self.citer = citer

    def sentences(self) -> list[str]:
        story = self.story
        if story.shortfall is not None and (story.needs_search or story.count is None):
            return [self._givens(story.givens), self._shortfall(story.shortfall)]
        if story.needs_search:
            return [self._givens(story.givens), *self._search()]
        if not story.last.causes and not story.last.premises and story.last.fact is not None:
            return [say("as_declared", fact=story.last.words)]
        # A pick that only meets the clash is told there.
        late = [
            each for each in story.givens if story.is_plain_clash and each.users == [story.last]
        ]
        late = late[-1:] if len(story.ends) > 1 and story.count is None else []
        opening = self._givens([each for each in story.givens if each not in late])
        chain = self._chain(story.told(self.detail.links), bool(opening))
        if story.count is not None:
            return [opening, chain, self._count(story.count)]
        if late and late[0].is_denial:
            return [opening, chain]
        return [
            opening,
            chain,
            say("but", fact=self._givens(late)) if late else self._ending(chain),
        ]

    def _ending(self, chain: str) -> str:
        story = self.story
        is_open = story.is_plain_clash and not all(each.is_boolean for each in story.ends)
        return say("that_clashes") if is_open or (story.is_plain_clash and not chain) else ""

    def _givens(self, givens: list[Link]) -> str:
        alike: dict[object, list[Link]] = {}
        for link in (each for each in givens if not each.is_denial):
            alike.setdefault(wording.value_in(link.words, link.x) or link, []).append(link)
        batches = list(alike.values())
        if len(batches) > self.most + 1:
            batches[self.most :] = [[link for batch in batches[self.most :] for link in batch]]
        clauses = [self._batch(batch) for batch in batches]
        for link in (each for each in givens if each.is_denial):
            clauses.append(say("suppose" if clauses else "first_suppose", fact=self._fact(link)))
        return "; ".join(clauses)

    def _batch(self, batch: list[Link]) -> str:
        first, variables = batch[0], [link.x for link in batch if link.x is not None]
        values = {wording.value_in(link.words, link.x) for link in batch}
        xs = names_of(variables, self.most)
        if len(batch) == 1:
            words = self._fact(first)
        elif len(values) > 1 or len(set(variables)) == 1:
            words = say("all_restricted" if len(set(variables)) > 1 else "restricted", xs=xs)
        elif first.truth is not None:
            words = say("all_chosen" if first.truth else "none_chosen", xs=xs)
        else:
            words = say("all_are", xs=xs, value=values.pop())
        causes = [each for link in batch for each in link.rules]
        if not self.citer.grouped:
            causes = [each for each in causes if is_named(each)]
        named = [c for c in causes if place_of(c) or c.group or not is_self_evident(c)]
        return _noted(words, self.citer.sources(named))

    def _fact(self, link: Link) -> str:
        if link.truth is None or link.x is None:
            return link.words
        return say("chosen" if link.truth else "not_chosen", x=link.x.label)

    def _chain(self, told: list[Link], has_opening: bool) -> str:
        story, text = self.story, ""
        previous: Link | None = None
        ending: Variable | None = None  # what "which" would refer to
        for link in told:
            if link in story.givens or self._is_left_to_count(link):
                continue
            passed, reached = folded(link.premises, told)
            relation = Relation.between([each for each in told if each in reached], link)
            is_boolean = link.is_boolean and all(each.truth is not None for each in reached)
            if link is story.fan:
                words, joint, ending = self._fan(link, told), "; ", None
            elif is_boolean and not relation.is_trivial():
                relative = None if ending is None else relation.words_after(ending, self.most)
                words, joint = relative or relation.words(self.most), ", " if relative else "; "
                words = _noted(words, self._source([link, *passed], relation))
                is_turned = relative is not None and bool(relation.options) and link.truth is False
                ending = link.x if is_turned else relation.ends_with()
            else:
                words, ending = self._consequence(link, passed), None
                joint = ", " if previous in reached else "; "
                if previous in reached and link.fact is None:
                    words = say("and_so", fact=words)
                elif previous in reached or (not text and reached and has_opening):
                    words = say("so" if text else "then", fact=words)
            text += joint + words if text else words
            previous = link
        return text

    def _is_left_to_count(self, link: Link) -> bool:
        count = self.story.count
        if count is None or link is not count.link:
            return False
        return link.fact is None or (
            link.truth is not None and all(u.is_boolean for u in link.users)
        )

    def _consequence(self, link: Link, passed: list[Link]) -> str:
        causes = [each for step in (*passed[::-1], link) for each in step.causes]
        if link.fact is not None:
            sources = self.citer.sources(causes) or self._rivals(causes)
            return _noted(self._fact(link), sources, in_sequence(causes))
        if not link.rules:
            return _noted(say("cannot_be"), self.citer.sources(causes) or self._rivals(causes))
        others = [each for each in causes if each not in link.causes]
        key = (
            "breaks" if link.premises else "cannot_all_hold" if link.rules[1:] else "cannot_be_met"
        )
        words = say(key, rules=self.citer.names(link.rules))
        return _noted(words, self.citer.sources(others), in_sequence(others))

    def _source(self, links: list[Link], relation: Relation) -> str:
        """Of one rule whose name says no more than itself, the part that was used."""
        causes = [each for link in links[::-1] for each in link.causes]
        ruled = [link for link in links if link.rules]
        rules = list(dict.fromkeys(each for link in ruled for each in link.rules))
        if not rules:
            return self._rivals(causes)
        is_named_group = self.citer.grouped and rules[0].group is not None
        if len(rules) > 1 or is_named_group or not is_self_evident(rules[0]):
            return self.citer.sources(rules)
        used = Relation.between(ruled[0].premises, ruled[0])
        is_quotable = len(ruled) == 1 and ruled[0].is_boolean and not used.is_trivial()
        if not is_quotable:
            return self.citer.sources(rules)
        part = used.words(self.most)
        is_worth_it = part != relation.words(self.most) and self.detail.rules > 2
        return ", ".join(filter(None, [part * is_worth_it, place_of(rules[0])]))

    def _rivals(self, causes: list[Constraint]) -> str:
        limits = (c for c in causes if is_structure(c) and c.expr.op == "le" and c._variables)
        parents = {self.story.parent_of(each._variables[0]) for each in limits}
        parent = parents.pop() if len(parents) == 1 else None
        return "" if parent is None else say("rivals", x=parent)

    def _fan(self, link: Link, told: list[Link]) -> str:
        relation = Relation.between(link.premises, link)
        options = [each for each in link.premises if each.truth is False]
        passed, reached = folded(options, told)
        needs = _noted(relation.words(min(self.most, 3)), self._source([link], relation))
        culprits = [each for each in told if each in reached]
        survivor = link.x.label if link.truth and link.x is not None else None
        if all(each.truth for each in culprits) and culprits:
            xs = names_of([each.x for each in culprits if each.x is not None], self.most)
            rest = say("one_fits" if survivor else "none_fits", xs=xs, y=survivor)
        else:
            rest = say("one_left" if survivor else "none_left", y=survivor)
        causes = [each for step in passed for each in step.causes]
        sources = self.citer.sources(causes) or self._rivals(causes)
        return say("both", first=needs, second=_noted(rest, sources))

    def _count(self, count: _Count) -> str:
        link = count.link
        words = count.words(self.most) or ""
        if link.fact is None:
            words = say("but", fact=words)
        elif (condition := link.denial_words()) is None:
            words = say("else", fact=words)
        else:
            words = say("if", condition=condition, fact=words)
        told = self.story.told(self.detail.links)
        passed = folded(link.premises, told)[0] if self._is_left_to_count(link) else []
        others = self.citer.sources(c for step in passed for c in step.rules if c is not count.rule)
        note = self.citer.sources([count.rule])
        return _noted(words, say("with_rules", rule=note, others=others) if others else note)

    def _shortfall(self, found: Shortfall) -> str:
        needs, limits = (self.citer.counted(side) for side in (found.needs, found.limits))
        ones = ("" if side[1:] else "one_" for side in (found.needs, found.limits))
        key = "{}demand_and_{}supply".format(*ones)
        words = say(
            key, needs=needs, need=figure(found.need), limits=limits, room=figure(found.room)
        )
        if found.slack:
            key = "taken" if found.slack > 0 else "elsewhere"
            return say(key, fact=words, amount=figure(max(found.slack, -found.slack)))
        return words

    def _search(self) -> Iterator[str]:
        story, citer = self.story, self.citer
        demands = [c for c in story.rules if [row.sign for row in rows_of(c.expr)] == [-1]]
        others = [each for each in story.rules if each not in demands]
        if others and demands and len(set(map(family_of, demands))) == 1 and is_named(demands[0]):
            rest = citer._replace(most=max(citer.most - 1, 0)).names(others)
            words = say("cannot_be_met_given", rules=citer.names(demands), others=rest)
        elif story.rules:
            key = "cannot_all_hold" if story.rules[1:] else "cannot_be_met"
            words = say(key, rules=citer.names(story.rules))
        else:
            words = say("cannot_be")
        yield say("then", fact=words) if story.givens else words
        if story.count is not None and story.count.link is story.last:
            yield self._count(story.count)
        elif heart := self._heart():
            yield say("heart", xs=names_of(heart, len(heart)))

    def _heart(self) -> list[Variable]:
        """The variables that cases are made of; else those that the most rules share."""
        story = self.story
        supposed = (each for each in story.links if each.is_in_case and not each.premises)
        cases = [each.x for each in supposed if each.x is not None]
        shared = dict.fromkeys([*cases, *(story.last.searched or ())], 0)
        for x in (x for rule in story.rules for x in rule._variables if x in shared):
            shared[x] += 1
        ranked = sorted(shared, key=lambda x: -shared[x])
        return sorted(ranked[: self.most], key=hash)
