"""Turns the lines of a derivation into the steps that people read."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from decorum.explain import wording
from decorum.explain.arrangement import arranged
from decorum.explain.citing import noted, place_of
from decorum.explain.lines import Line, condensed, left_to_search, reached_from, users_of, visible
from decorum.explain.links import Link, links_of
from decorum.explain.naming import MOST_LISTED, listed
from decorum.explain.phrases import say
from decorum.explain.relations import Relation
from decorum.explain.steps import Fact, Proof, Step
from decorum.explain.subjects import Statement
from decorum.expressions import BOOL, Expr, all_of, as_expr, implies, printable


def proof_of(
    lines: list[Line],
    claim: Expr | None,
    denial: Line,
    summarise: Callable[[list[Link]], str],
    name_of: Callable[[Any], str],
) -> Proof:
    """The last line is a contradiction. `denial` supposes that the claim, if any, is false."""
    needs_denial = denial in reached_from(lines[-1])
    headline = say("no_solution")
    if claim is not None:
        headline = wording.headline_of(claim)
        headline = headline if needs_denial else say("vacuous", headline=headline)
    lines = left_to_search(visible([denial, *lines]))
    is_direct = needs_denial and _make_direct(lines, denial)
    lines = condensed(lines)
    last = lines[-1]
    if is_direct and last.only_restates() and len(last.premises) == 1:
        lines.pop()  # the line before says at least as much as the claim
    said: dict[Line, Statement] = {}
    if claim is not None:
        said[denial] = ~claim, wording.claim_words(claim, False)
        if is_direct:
            said[last] = claim, wording.claim_words(claim)
    links = dict(zip(lines, links_of(lines, said, denial), strict=True))
    summary = summarise(list(links.values()))

    lines = arranged(lines)
    numbers = {line: number for number, line in enumerate(lines, 1)}
    steps: dict[Line, Step] = {}
    for line in lines:
        expr, words = said[line] = said.get(line) or _statement(line)
        is_in_case = any(each is not denial and each is not line for each in line.supposing)
        text = say("suppose", fact=words) if line.is_supposed else "  " * is_in_case + words
        if line.supposing:
            expr = implies(all_of([said[each][0] for each in line.supposing]), expr)
            condition = listed([said[each][1] for each in line.supposing], "and")
            words = text if line.is_supposed else say("if_then", condition=condition, fact=words)
        causes = tuple(sorted(line.causes, key=hash))
        premises = tuple(map(steps.__getitem__, line.premises))
        note, is_searched = _note(line, numbers), line.searched is not None
        names = tuple(_uncut(name_of(each), each, line, links) for each in causes)
        steps[line] = Step(Fact(expr, words), causes, premises, text, note, is_searched, names)
    return Proof(headline, tuple(steps.values()), summary)


def _uncut(name: str, rule: Any, line: Line, links: dict[Line, Link]) -> str:
    """For a rule on Booleans whose text its file's reader cut short: the part that was used."""
    place = place_of(rule) if "..." in name else None
    if place is None or any(x.sort is not BOOL for x in rule._variables):
        return name
    premises = [links[each] for premise in line.premises for each in (premise, *premise.companions)]
    is_alone = len(line.causes) == 1 and line.searched is None and line.refutes is None
    if is_alone and all(each.truth is not None for each in premises):
        used = [Relation.between(premises, links[each]) for each in (line, *line.companions)]
        if links[line].is_boolean and not any(each.is_trivial() for each in used):
            return printable(noted("; ".join(each.words(MOST_LISTED) for each in used), place))
    return printable(say("rule_at", place=place))


def _make_direct(lines: list[Line], denial: Line) -> bool:
    """Where the denial is needed only at the very end, have the last line say the claim."""
    last = lines[-1]
    users = [line for line in users_of(denial, lines) if line is not last]
    if users and (users != [lines[-2]] or lines[-2].refutes is not None):
        return False
    if users and last.causes and users[0].causes.keys() - last.causes.keys():
        return False  # one step would have two rules at work
    for line in users:
        line.is_hidden = True
    for line in (*users, last):
        line.premises.pop(denial, None)
    return True


def _note(line: Line, numbers: dict[Line, int]) -> str:
    if line.refutes is not None:
        return say("impossible", step=numbers[line.refutes])
    if line.only_restates() and not line.premises:
        return say("declared")
    if line.searched is not None:
        return say("by_search", xs=listed([x.label for x in line.searched], "and"))
    if not line.grounds:
        return ""
    subject = line.subject
    if subject is not None and subject.x in line.grounds and _statement(line)[0].op == "active":
        return say("by_choice")
    return say("uncalled", xs=listed([x.label for x in line.grounds], "or"))


def _statement(line: Line) -> Statement:
    if line.subject is None:
        return as_expr(False), say("contradiction")
    if not line.companions:
        return line.subject.say(line.values)
    subjects = [each.subject for each in (line, *line.companions) if each.subject is not None]
    expr = all_of([subject.say(line.values)[0] for subject in subjects])
    return expr, wording.truths_words([subject.x for subject in subjects], bool(line.truth()))
