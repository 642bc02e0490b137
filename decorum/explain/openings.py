"""The first sentence of a summary: the picks that it starts from, and what is supposed."""

from __future__ import annotations

from decorum.explain import wording
from decorum.explain.citing import Citer, is_named, is_self_evident, noted, place_of
from decorum.explain.links import Link
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.problem.constraint import Constraint


def opening(givens: list[Link], citer: Citer, most: int) -> str:
    """Picks of the same value are said together. `most` limits the names in one list."""
    alike: dict[object, list[Link]] = {}
    for link in (each for each in givens if not each.is_denial):
        alike.setdefault(wording.value_in(link.words, link.x) or link, []).append(link)
    batches = list(alike.values())
    if len(batches) > most + 1:
        batches[most:] = [[link for batch in batches[most:] for link in batch]]
    clauses = [_batch(batch, citer, most) for batch in batches]
    for link in (each for each in givens if each.is_denial):
        clauses.append(say("suppose" if clauses else "first_suppose", fact=link.as_chosen()))
    return "; ".join(clauses)


def _batch(batch: list[Link], citer: Citer, most: int) -> str:
    first, variables = batch[0], [link.x for link in batch if link.x is not None]
    values = {wording.value_in(link.words, link.x) for link in batch}
    xs = names_of(variables, most)
    if len(batch) == 1:
        words = first.as_chosen()
    elif len(values) > 1 or None in values or len(set(variables)) == 1:
        words = say("all_restricted" if len(set(variables)) > 1 else "restricted", xs=xs)
    elif first.truth is not None:
        words = say("all_chosen" if first.truth else "none_chosen", xs=xs)
    else:
        words = say("all_are", xs=xs, value=values.pop())
    causes = (c for link in batch for c in link.rules if is_named(c) or citer.is_in_group(c))
    telling = [c for c in causes if place_of(c) or c.group or not _says_only_the_pick(c)]
    return noted(words, citer.sources(telling))


def _says_only_the_pick(constraint: Constraint) -> bool:
    """Such as "GPS is required", or the configurator's "pick: GPS"."""
    names = (f"pick: {x.label}" for x in constraint._variables)
    return is_self_evident(constraint) or constraint.label in names
