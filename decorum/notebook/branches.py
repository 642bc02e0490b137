"""What the tree of features says about picks: which replace which, and what is news."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from decorum.expressions import Variable, holds
from decorum.model import Constraint
from decorum.problem.features import Feature, Features


def lineage(feature: Feature | None) -> Iterator[Feature]:
    """The feature, and those above it."""
    while feature is not None:
        yield feature
        feature = feature.parent


def with_ancestors(features: Iterable[Feature]) -> set[Feature]:
    found: set[Feature] = set()
    for feature in features:
        for each in lineage(feature):
            if each in found:
                break
            found.add(each)
    return found


class Branches:
    """The picks that bind, by where they stand in the tree."""

    def __init__(self, features: Features, picks: Mapping[Variable, Constraint]) -> None:
        self._features = features
        self.within: dict[Feature, list[Constraint]] = {}  # those that select it or one below it
        self.refused: dict[Feature, Constraint] = {}
        for x, pick in picks.items():
            if x in features and holds(pick.expr, lambda _: True):
                for each in lineage(features[x]):
                    self.within.setdefault(each, []).append(pick)
            elif x in features:
                self.refused[features[x]] = pick
        self._taken: dict[object, list[Feature]] = {}
        for each in self.within:
            if each.group == "alternative":
                self._taken.setdefault(_group_of(each), []).append(each)

    def rivals(self, feature: Feature) -> list[Constraint]:
        """The picks that selecting it replaces, as one radio button does another."""
        return [
            pick
            for each in lineage(feature)
            for other in self._taken.get(_group_of(each), ())
            if other is not each
            for pick in self.within[other]
        ]

    def is_news(self, x: Variable, changed: set[Variable], left: Mapping[Variable, object]) -> bool:
        """Whether a change is more than what the user did, and what the tree makes of that."""
        if x not in self._features:
            return True
        feature = self._features[x]
        if feature in self.within or feature in self.refused or self.rivals(feature):
            return False
        parent = feature.parent
        if parent is None or parent.variable not in changed:
            return True
        return feature.group != "mandatory" and left[parent.variable] != left[x]


def _group_of(feature: Feature) -> object:
    return feature.parent, feature._entry.group_number
