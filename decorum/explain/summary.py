"""The answer in at most three sentences: what is given, what follows, and the arithmetic.

A few links of the proof are told, and the others are folded into them. It is written again with
fewer links and names until it fits, so nothing is ever cut off.
"""

from __future__ import annotations

from typing import NamedTuple

from decorum.explain.chains import Chain
from decorum.explain.citing import Citer, noted
from decorum.explain.links import Link, folded
from decorum.explain.openings import opening
from decorum.explain.overviews import clash_sentences, overrun_sentences, shortfall_words
from decorum.explain.phrases import opens_a_phrase, say
from decorum.explain.story import Count, ParentOf, Story, story_of
from decorum.explain.tasks import subject_of
from decorum.expressions import printable
from decorum.problem.constraint import Constraint

LONGEST = 400
_COMFORTABLE = 320


class _Detail(NamedTuple):
    links: int | None  # told besides those that must be; with None, only the outcome is
    quotes: bool  # see `Story.told`
    names: int  # of variables, in one list
    rules: int  # in one list
    longest: int


_DETAILS = (
    _Detail(4, True, 4, 6, _COMFORTABLE),
    _Detail(2, True, 4, 5, _COMFORTABLE),
    _Detail(2, False, 4, 4, LONGEST),
    _Detail(1, False, 3, 4, LONGEST),
    _Detail(1, False, 2, 3, LONGEST),
    _Detail(0, False, 3, 2, LONGEST),
    _Detail(0, False, 2, 1, LONGEST),
    _Detail(None, False, 3, 3, LONGEST),
    _Detail(None, False, 1, 1, LONGEST),
    _Detail(0, False, 1, 0, LONGEST),
    _Detail(None, False, 1, 0, LONGEST),
)


def summary_of(links: list[Link], members: list[Constraint] | None, parent_of: ParentOf) -> str:
    """`members` are those of the blamed groups, if the question was by group."""
    story, grouped = story_of(links, members or [], parent_of), members is not None
    for detail in _DETAILS:
        sentences = _sentences(story, detail, Citer(detail.rules, grouped))
        text = printable(" ".join(f"{_capitalised(each, story)}." for each in sentences if each))
        if 0 < len(text) <= detail.longest:
            return text
    count = len({each for link in links for each in link.causes})
    return say("too_long" if count != 1 else "too_long_one", count=count) + "."


def _capitalised(sentence: str, story: Story) -> str:
    """Never a name of the user's, which must stay as it is spelled."""
    if not opens_a_phrase(sentence):
        return sentence
    variables = {x for link in story.links for c in link.causes for x in c._variables}
    variables.update(link.x for link in story.links if link.x is not None)
    is_name = any(sentence.startswith(f"{x.label} ") for x in variables)
    return sentence if is_name else sentence[0].upper() + sentence[1:]


def _sentences(story: Story, detail: _Detail, citer: Citer) -> list[str]:
    last, count, most = story.last, story.count, detail.names
    if story.overrun is not None:
        return overrun_sentences(story.overrun, citer, most)
    if not last.causes and not last.premises and last.fact is not None:
        return [say("as_declared", fact=last.words)]
    givens = opening(story.givens, citer, most)
    if story.shortfall is not None:
        return [givens, shortfall_words(story.shortfall, citer, most)]
    is_counted_last = count is not None and count.link is last and last.fact is None
    if count is not None and is_counted_last and (count.is_crowd or story.needs_search):
        return [givens, *_crowd(story, count, citer, most)]
    is_bare = detail.links is None or story.is_tangled or story.clique is not None
    if story.needs_search or (is_bare and last.fact is None):
        return [givens, *clash_sentences(story, citer, most)]
    if detail.links is None:
        return [givens, Chain(story, [*story.givens, last], citer, most).words(story.givens)]
    chain = Chain(story, story.told(detail.links, detail.quotes), citer, most)
    if count is not None:
        middle = chain.words(story.givens)
        return [givens, middle, _arithmetic(count, chain, is_first=not (givens or middle))]
    return _deduction(story, chain)


def _deduction(story: Story, chain: Chain) -> list[str]:
    """A pick that only meets the clash is told there."""
    is_open = story.is_plain_clash and len(story.ends) > 1
    late = [each for each in story.givens if is_open and each.users == [story.last]][-1:]
    early = [each for each in story.givens if each not in late]
    sentences = [opening(early, chain.citer, chain.most), chain.words(early)]
    if late and not late[0].is_denial:
        return [*sentences, say("but", fact=opening(late, chain.citer, chain.most))]
    is_evident = bool(late or sentences[1]) and (late or all(e.is_boolean for e in story.ends))
    if is_evident or not story.is_plain_clash:
        return sentences
    subjects = {each.x for each in story.ends}
    x = subjects.pop() if len(subjects) == 1 and len(story.ends) == 2 else None
    return [*sentences, say("that_clashes") if x is None else say("not_both", x=subject_of(x))]


def _crowd(story: Story, count: Count, citer: Citer, most: int) -> list[str]:
    """The numbers first, and then the rules that leave so little room."""
    words = noted(count.words(most) or "", citer.sources([count.rule]))
    others = [each for each in story.rules if each is not count.rule]
    grounds = say("limits_from", rules=citer.names(others)) if others else ""
    return [say("but", fact=words) if story.givens else words, grounds]


def _arithmetic(count: Count, chain: Chain, is_first: bool) -> str:
    link, citer = count.link, chain.citer
    words = count.words(chain.most) or ""
    if link.fact is None:
        words = words if is_first else say("but", fact=words)
    elif (condition := link.denial_words()) is None:
        words = say("else", fact=words)
    else:
        words = say("if", condition=condition, fact=words)
    passed = folded(link.premises, chain.told)[0] if chain.is_left_to_count(link) else []
    others = citer.sources(c for step in passed for c in step.rules if c is not count.rule)
    note = citer.sources([count.rule])
    return noted(words, say("with_rules", rule=note, others=others) if others else note)
