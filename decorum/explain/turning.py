"""Turns a refutation round, so that it ends at the rule which has the most to say.

Propagation stops wherever it happens to meet the clash. By contraposition, the steps from any
link to that place can be told backwards, and the link's own rule is then the one that breaks.
"""

from __future__ import annotations

from decorum.explain.links import Link


def ending_at(target: Link, links: list[Link]) -> list[Link] | None:
    """The same proof with the target's rule last; None if it cannot be turned. Reuses the links.

    A proof that ends at the claim's denial is a direct one: its last link says the claim.
    """
    path = [target]
    while len(path[-1].users) == 1:
        path += path[-1].users
    last = links[-1]
    if path[-1] is not last or last is target or last.fact is not None:
        return None
    denials = [link.denial_words() for link in path[:-1]]
    if None in denials or any(link.is_in_case or link.searched is not None for link in path):
        return None
    turned = [link for link in links if link not in path]
    opposite: list[Link] = []
    for link, user, words in zip(path[-2::-1], path[::-1], denials[::-1], strict=False):
        assert link.fact is not None and words is not None
        opposite = [*(each for each in user.premises if each is not link), *opposite]
        if user.causes or len(opposite) != 1:  # else that one fact says it already
            truth = None if link.truth is None else not link.truth
            opposite = [Link(~link.fact, words, user.causes, opposite, link.x, truth)]
            turned += opposite
    if not target.is_denial:
        premises = list(dict.fromkeys(target.premises + opposite))
        turned.append(Link(None, "", target.causes, premises))
    elif opposite != turned[-1:]:
        return None
    for link in turned:
        link.users = []
        for premise in link.premises:
            premise.users.append(link)
    return turned
