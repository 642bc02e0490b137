"""The middle of a summary: the links that are told, as one sentence."""

from __future__ import annotations

from decorum.explain.citing import Citer, is_self_evident, is_structure, noted, place_of
from decorum.explain.links import Link, folded
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.explain.relations import Relation
from decorum.explain.sequences import in_sequence
from decorum.explain.story import Story
from decorum.explain.tasks import length_of
from decorum.expressions import Variable
from decorum.problem.constraint import Constraint

_MOST_OPTIONS = 3  # that are named, where all of them are ruled out


class Chain:
    """Each link is said with those that it passes over since the last that were told."""

    def __init__(self, story: Story, told: list[Link], citer: Citer, most: int) -> None:
        self.story = story
        self.told = told
        self.citer = citer
        self.most = most  # names in one list

    def words(self, opening: list[Link]) -> str:
        """`opening` has the givens of the sentence before."""
        story, text = self.story, ""
        previous: Link | None = None
        # What "it" or "which" would refer to.
        ending = opening[0].x if len(opening) == 1 and opening[0].truth else None
        for link in self.told:
            if link in story.givens or self.is_left_to_count(link):
                continue
            passed, reached = folded(link.premises, self.told)
            relation = Relation.between([each for each in self.told if each in reached], link)
            is_boolean = link.is_boolean and all(each.truth is not None for each in reached)
            if link is story.fan:
                words, is_relative = self._fan(link, ending, "which" if text else "it")
                joint, ending = ", " if is_relative else "; ", None
            elif is_boolean and not relation.is_trivial():
                relative = relation.words_after(ending, self.most, "which" if text else "it")
                words, joint = relative or relation.words(self.most), ", " if relative else "; "
                if not text and link.x is not None and _is_all_chosen(opening, reached):
                    words = say("they_require" if link.truth else "they_exclude", y=link.x.label)
                words = noted(words, self._source([link, *passed], relation))
                is_turned = relative is not None and bool(relation.options) and link.truth is False
                ending = link.x if is_turned else relation.ends_with()
            else:
                words, ending = self._consequence(link, passed), None
                joint = ", " if previous in reached else "; "
                if previous in reached:
                    words = say("and_so" if link.fact is None else "so", fact=words)
                elif not text and reached and opening and link.fact is not None:
                    words = say("then", fact=words)
            text += joint + words if text else words
            previous = link
        return text

    def is_left_to_count(self, link: Link) -> bool:
        """Whether the sentence with the arithmetic says all that the link does."""
        count = self.story.count
        if count is None or link is not count.link:
            return False
        is_plain = link.truth is not None and all(each.is_boolean for each in link.users)
        return link.fact is None or is_plain

    def _consequence(self, link: Link, passed: list[Link]) -> str:
        citer = self.citer
        causes = [each for step in (*passed[::-1], link) for each in step.causes]
        if link.fact is not None:
            length = next(filter(None, map(_telling_length, (link, *passed))), None)
            return noted(link.as_chosen(), self._sources(causes), in_sequence(causes) or length)
        if not link.rules:
            return noted(say("cannot_be"), self._sources(causes))
        others = [each for each in causes if each not in link.causes]
        unprovoked = "cannot_all_hold" if link.rules[1:] else "cannot_be_met"
        words = say("breaks" if link.premises else unprovoked, rules=citer.names(link.rules))
        note = citer.sources(others)
        return noted(words, note and say("given", rules=note), in_sequence(others))

    def _source(self, links: list[Link], relation: Relation) -> str:
        """Of one rule whose name says no more than itself, the part that was used."""
        ruled = [link for link in links[::-1] if link.rules]
        rules = list(dict.fromkeys(each for link in ruled for each in link.rules))
        if len(rules) != 1 or self.citer.is_in_group(rules[0]) or not is_self_evident(rules[0]):
            return self._sources([each for link in links[::-1] for each in link.causes])
        used = Relation.between(ruled[0].premises, ruled[0])
        if len(ruled) > 1 or not ruled[0].is_boolean or used.is_trivial():
            return self.citer.sources(rules)
        is_worth_it = not used.is_same(relation) and self.citer.most > 2
        part = say("since", fact=used.words(self.most)) if is_worth_it else None
        return ", ".join(filter(None, [part, place_of(rules[0])]))

    def _sources(self, causes: list[Constraint]) -> str:
        """The rules; where there is only structure, the choice that it makes exclusive."""
        if sources := self.citer.sources(causes):
            return sources
        limits = (c for c in causes if is_structure(c) and c.expr.op == "le" and c._variables)
        highest = sorted((each._variables[0] for each in limits), key=hash)[:1]
        parent = self._parent(highest)
        return "" if parent is None else say("rivals", x=parent.label)

    def _parent(self, variables: list[Variable]) -> Variable | None:
        parents = set(map(self.story.parent_of, variables))
        return parents.pop() if len(parents) == 1 else None

    def _fan(self, link: Link, ending: Variable | None, pronoun: str) -> tuple[str, bool]:
        """A rule with many options and what rules them out; and whether it has the pronoun."""
        relation = Relation.between(link.premises, link)
        above = self._parent(relation.options)
        is_own = any(x is above for x in relation.subjects)
        is_telling = above is not None and not is_own and self.story.parent_of(above) is not None
        parent = above.label if above is not None and is_telling else None
        most = min(self.most, _MOST_OPTIONS)
        relative = relation.words_after(ending, most, pronoun, parent)
        needs = relative or relation.words(most, parent)
        passed, reached = folded([p for p in link.premises if p.truth is False], self.told)
        culprits = [each for each in self.told if each in reached]
        survivor = link.x.label if link.truth and link.x is not None else None
        truths = {each.truth for each in culprits}
        how = "fits" if truths == {True} else "without" if truths == {False} else "left"
        xs = names_of([each.x for each in culprits if each.x is not None], self.most)
        if len(culprits) > 1 and culprits == self.story.givens:
            how, xs = "fits", say("those_choices")
        rest = say(f"{'one' if survivor else 'none'}_{how}", xs=xs, y=survivor)
        sources = self._sources([each for step in passed for each in step.causes])
        first = noted(needs, self._source([link], relation))
        return say("both", first=first, second=noted(rest, sources)), relative is not None


def _is_all_chosen(givens: list[Link], reached: list[Link]) -> bool:
    return len(givens) > 1 and set(givens) == set(reached) and all(each.truth for each in givens)


def _telling_length(link: Link) -> str | None:
    """That of an option which an `alternative` rules out by its task's duration."""
    alternatives = (each.expr.args for each in link.causes if each.expr.op == "alternative")
    durations = (parts[len(parts) // 2] for parts in alternatives)
    is_by_length = any(premise.x is each for each in durations for premise in link.premises)
    is_absent = link.fact is not None and link.fact.op == "not"
    return length_of(link.x) if is_by_length and is_absent else None
