"""Summaries that follow no chain of deductions: they add rules up, or say which ones clash."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from decorum.explain.arithmetic import Shortfall, added_up, figure
from decorum.explain.citing import Citer, family_of, is_named, noted
from decorum.explain.crowding import too_few_values
from decorum.explain.linear import gap_of, rows_of
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.explain.sequences import Bound, Overrun
from decorum.explain.story import Story
from decorum.explain.tasks import subject_of
from decorum.explain.wording import spelled
from decorum.expressions import Variable
from decorum.problem.constraint import Constraint

_MOST_PEERS = 3  # rules, among which none is singled out
_MOST_DEMANDS = 2  # families of them


def shortfall_words(found: Shortfall, citer: Citer, most: int) -> str:
    needs, limits = (citer.counted(list(side)) for side in (found.needs, found.limits))
    need, room = (added_up(list(side.values())) for side in (found.needs, found.limits))
    if not found.limits:
        xs = names_of(sorted(found.sources, key=hash), most + 1)
        key = "demand_and_rest" if xs else "demand_and_nothing"
        return say(key, needs=needs, need=need, room=figure(-found.slack), xs=xs)
    ones = ("" if len(side) > 1 else "one_" for side in (found.needs, found.limits))
    key = "{}demand_and_{}supply".format(*ones)
    words = say(key, needs=needs, need=need, limits=limits, room=room)
    if not found.slack:
        return words
    key = "taken" if found.slack > 0 else "elsewhere"
    return say(key, fact=words, amount=figure(max(found.slack, -found.slack)))


def overrun_sentences(found: Overrun, citer: Citer, most: int) -> list[str]:
    gaps = found.gaps
    rules = [gap.rule for gap in gaps if gap.rule is not None]
    total = added_up([gap.amount for gap in gaps if gap.amount] or [0])
    first, last = subject_of(gaps[0].earlier), subject_of(gaps[-1].later)
    if found.bounds is None:
        xs = names_of(sorted((gap.earlier for gap in gaps), key=hash), most)
        return [noted(say("circle", xs=xs, x=first, sum=total), citer.sources(rules))]
    bounds = "; ".join(map(_bound_words, found.bounds, ("ge", "le"), (citer, citer)))
    apart = say("apart", first=first, last=last, sum=total)
    return [bounds, noted(say("but", fact=apart), citer.sources(rules))]


def _bound_words(bound: Bound, key: str, citer: Citer) -> str:
    value = spelled(bound.value, bound.x)
    words = say("eq" if bound.is_only else key, x=subject_of(bound.x), value=value)
    if not bound.sources:
        return noted(words, say("declared"))
    (source,) = bound.sources
    if source is None:
        return say("suppose", fact=words)
    is_plain = len(source._variables) == 1 and not (is_named(source) or citer.is_in_group(source))
    return words if is_plain else noted(words, citer.sources([source]))


def clash_sentences(story: Story, citer: Citer, most: int) -> Iterator[str]:
    """The rules that clash, and the variables at the heart of it."""
    rules = story.rules
    victims = _victims(story)
    if others := [each for each in rules if victims and each not in victims]:
        words = say("cannot_be_met_given", rules=citer.names(victims), others=citer.names(others))
    elif rules:
        words = say("cannot_all_hold" if rules[1:] else "cannot_be_met", rules=citer.names(rules))
    else:
        words = say("cannot_be")
    yield say("then", fact=words) if story.givens else words
    if story.clique is not None and (crowd := too_few_values(story.clique, story.picked, most)):
        yield crowd
    elif heart := _heart(story, most):
        yield say("heart" if story.needs_search else "meeting", xs=names_of(heart, len(heart)))


def _victims(story: Story) -> list[Constraint]:
    """The rules to single out: those that ask for enough of something, or else the newest."""
    rules = story.rules
    sums = (c for c in rules if (is_named(c) or c.group) and gap_of(c.expr) is None)
    demands = [each for each in sums if [row.sign for row in rows_of(each.expr)] == [-1]]
    if 0 < len(set(map(family_of, demands))) <= _MOST_DEMANDS:
        return demands
    if story.givens or len(rules) <= _MOST_PEERS:
        return []
    return [each for each in rules if family_of(each) == family_of(rules[-1])]


def _heart(story: Story, most: int) -> list[Variable]:
    """The variables that cases are made of; then those that the most steps or rules are about."""
    cases = [each.x for each in story.steps if each.is_in_case and not each.premises]
    shares = Counter(each.x for each in story.steps[::-1] if each.x is not None)
    searched = set(story.last.searched or ())
    if searched:
        shares = Counter(x for rule in story.rules for x in rule._variables if x in searched)
    most += len(shares) == most + 1  # leaving out just one would set it apart
    ranked = dict.fromkeys([*cases, *(x for x, _ in shares.most_common(most))])
    return sorted([x for x in ranked if x is not None][:most], key=hash)
