"""The unfolded part of the tree of features, as rows for the front end."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from decorum.notebook.branches import with_ancestors
from decorum.notebook.session import Session
from decorum.notebook.wording import clipped, counted
from decorum.problem.features import Feature

_MOST_UNFOLDED = 24  # a larger tree begins folded
_MOST_NAMED = 3
_ON = ("picked", "forced", "suggested")


class Line(NamedTuple):
    feature: Feature
    depth: int
    is_unfolded: bool


def top_of(session: Session) -> Feature | None:
    """The root, if it can be the page's title instead of a row."""
    roots = [each for each in session.model.features.values() if each.parent is None]
    return roots[0] if len(roots) == 1 and roots[0].children else None


def outline(session: Session, matches: Collection[Feature] | None, reveals: bool) -> list[Line]:
    """The features on show: all, or the matches and those above them, down to the folds."""
    features = session.model.features
    kept = None if matches is None else with_ancestors(matches)
    above = set() if kept is None else {each.parent for each in kept}
    is_small = len(features) <= _MOST_UNFOLDED and kept is None

    def among(siblings: Collection[Feature], parent: Feature | None) -> list[Feature]:
        is_filtered = kept is not None and (parent is None or parent in above)
        return [each for each in siblings if kept is None or not is_filtered or each in kept]

    top = top_of(session)
    first = _children(top) if top else [f for f in features.values() if f.parent is None]
    stack = [(each, 0) for each in reversed(among(first, top if top in above else None))]
    lines = []
    while stack:
        feature, depth = stack.pop()
        at_first = is_small or len(first) == 1 > depth or (reveals and feature in above)
        is_unfolded = session.unfolded.get(feature.variable, at_first)
        lines.append(Line(feature, depth, is_unfolded))
        if is_unfolded:
            stack += [(each, depth + 1) for each in reversed(among(_children(feature), feature))]
    return lines


def _children(feature: Feature) -> list[Feature]:
    return [child for group in feature.groups for child in group]


def selected_features(session: Session) -> dict[Feature, None]:
    """Those in the finished product, or else those in every product."""
    features = session.model.features.values()
    if session.conflict:
        return {each: None for each in features if each in session.branches.within}
    if session.finished:
        return {each: None for each in features if session.finished.product[each.variable]}
    return {each: None for each in features if False not in session.left[each.variable]}


class TreeRows:
    def __init__(self, session: Session, lines: list[Line]) -> None:
        self._session = session
        self._lines = lines
        self._selected = selected_features(session)
        self._possible = session.selectable([line.feature for line in lines])
        features = session.model.features
        changed = (features[x] for x in session.changed if x in features)
        self._with_additions = with_ancestors(each for each in changed if each in self._selected)

    def rows(self) -> list[dict[str, Any]]:
        return [self._row(*line) for line in self._lines]

    def _row(self, feature: Feature, depth: int, is_unfolded: bool) -> dict[str, Any]:
        session, x = self._session, feature.variable
        state = self._state(feature)
        is_folded = bool(feature.children) and not is_unfolded
        parts = list(self._parts(feature)) if state in _ON else []
        chosen = _leaves(parts) if is_folded else []
        unmet = sum(len(self._unmet(part)) for part in parts)
        return {
            "id": x.serial,
            "name": clipped(x.label),
            "depth": depth,
            "control": {"mandatory": "fixed", "alternative": "radio"}.get(
                str(feature.group), "checkbox"
            ),
            "state": state,
            "unfolded": is_unfolded if feature.children else None,
            "caption": self._caption(feature),
            "chosen": _named(chosen),
            "filled_in": any(self._state(each) == "suggested" for each in chosen),
            "needs": self._needs(feature, unmet, is_unfolded),
            "complete": bool(parts) and not unmet,
            "size": counted(len(feature.children), "option") if is_folded and not parts else "",
            "price": self._price(parts if is_folded and parts else [feature]),
            "changed": x in session.changed or (is_folded and feature in self._with_additions),
        }

    def _state(self, feature: Feature) -> str:
        session = self._session
        if feature in session.branches.within:
            return "picked"
        if feature in session.branches.refused:
            return "refused"
        if feature in self._selected:
            return "suggested" if False in session.left[feature.variable] else "forced"
        return "open" if feature in self._possible else "gone"

    def _parts(self, feature: Feature) -> Iterator[Feature]:
        """It, and the selected features below it."""
        stack = [feature]
        while stack:
            yield (part := stack.pop())
            stack += [each for each in reversed(part.children) if each in self._selected]

    def _unmet(self, feature: Feature) -> list[tuple[Feature, ...]]:
        return [
            group
            for group in feature.groups
            if sum(each in self._selected for each in group) < _sizes(group)[0]
        ]

    def _needs(self, feature: Feature, unmet: int, is_unfolded: bool) -> str:
        """What is still to be chosen in a selected feature."""
        own = self._unmet(feature) if unmet else []
        if len(own) == 1 and (is_unfolded or unmet == 1):
            return _instruction(own[0])
        return f"{counted(unmet, 'choice')} to make" if unmet and not is_unfolded else ""

    def _caption(self, feature: Feature) -> str:
        """Heads a group that its parent's row does not speak for."""
        parent = feature.parent
        if parent is None or feature.group in ("mandatory", "optional"):
            return ""
        groups = parent.groups
        is_plain = len(groups) == 1 and parent.parent is not None and isinstance(feature.group, str)
        return "" if is_plain else "".join(_instruction(g) for g in groups if g[0] is feature)

    def _price(self, features: list[Feature]) -> str:
        pricing = self._session.pricing
        amount = sum(map(pricing.of, features)) if pricing else 0
        return pricing.written(amount, "+") if pricing and amount else ""


def _leaves(parts: list[Feature]) -> list[Feature]:
    """What names the choices below the first part: each option with no other chosen in it."""
    options = [each for each in parts[1:] if each.group != "mandatory"]
    above = with_ancestors(each.parent for each in options if each.parent)
    return [each for each in options if each not in above]


def _named(features: list[Feature]) -> str:
    names = ", ".join(clipped(each.variable.label, 60) for each in features[:_MOST_NAMED])
    return names + f" and {len(features) - _MOST_NAMED:,} more" * (len(features) > _MOST_NAMED)


def _sizes(group: tuple[Feature, ...]) -> tuple[int, int]:
    kind = group[0].group
    if isinstance(kind, range):
        return kind.start, kind.stop - 1
    return int(kind in ("or", "alternative")), 1 if kind == "alternative" else len(group)


def _instruction(group: tuple[Feature, ...]) -> str:
    least, most = _sizes(group)
    if least == most:
        return f"choose {'one' if least == 1 else least}"
    if least and most >= len(group):
        return f"choose {'one' if least == 1 else least} or more"
    return f"choose {least} to {most}" if least else f"choose up to {most}"
