"""The tree of a feature model. It describes variables, and constrains nothing itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from numbers import Number
from types import MappingProxyType
from typing import Any, NamedTuple

from decorum.errors import ModelError, UnknownName
from decorum.expressions import Expr, Variable, did_you_mean, printable, quoted, total

GROUP_KINDS = ("mandatory", "optional", "or", "alternative")


class Entry(NamedTuple):
    """A feature as flat data, which is copied, pickled and saved at any depth of the tree."""

    name: str
    parent: str | None
    group: str | range
    group_number: int  # tells apart the groups of one parent
    abstract: bool
    attributes: dict[str, Any]


class Feature:
    """A Boolean variable in its place in the tree."""

    __slots__ = ("_children", "_entry", "_parent", "_variable")

    def __init__(self, entry: Entry, variable: Variable, parent: Feature | None) -> None:
        self._entry = entry
        self._variable = variable
        self._parent = parent
        self._children: dict[Feature, None] = {}

    @property
    def name(self) -> str:
        """The name, which is also that of the variable."""
        return self._entry.name

    @property
    def variable(self) -> Variable:
        """The Boolean that is true where the feature is selected."""
        return self._variable

    @property
    def parent(self) -> Feature | None:
        """The feature above; None for the root, or if the parent's variable was removed."""
        return self._parent

    @property
    def children(self) -> tuple[Feature, ...]:
        """The features directly below, in the order of the file."""
        return tuple(self._children)

    @property
    def group(self) -> str | range:
        """Its kind of group: "mandatory", "optional", "or", "alternative", or the sizes allowed."""
        return self._entry.group

    @property
    def groups(self) -> tuple[tuple[Feature, ...], ...]:
        """The children, group by group. A feature may have several groups of one kind."""
        groups: dict[int, list[Feature]] = {}
        for child in self._children:
            groups.setdefault(child._entry.group_number, []).append(child)
        return tuple(map(tuple, groups.values()))

    @property
    def abstract(self) -> bool:
        """Whether it only structures the tree, and stands for no part of a product."""
        return self._entry.abstract

    @property
    def attributes(self) -> Mapping[str, Any]:
        """The attributes that have a value. A number is an `int` or a `Decimal`."""
        return MappingProxyType(self._entry.attributes)

    def __repr__(self) -> str:
        place = "" if self._parent is None else f": {self.group} in {self._parent.name}"
        return printable(f"<Feature {self.name}{place}>")


class Features(Mapping[str, Feature]):
    """The features by name, each before those below it. A feature goes with its variable."""

    def __init__(self) -> None:
        self._features: dict[str, Feature] = {}

    def total(self, attribute: str) -> Expr:
        """The exact sum of an attribute over the selected features. A missing value counts 0."""
        if not isinstance(attribute, str):
            raise ModelError(f"total needs the name of an attribute, but got {quoted(attribute)}")
        features = self._features.values()
        values = [(f, f.attributes[attribute]) for f in features if attribute in f.attributes]
        if not values:
            hint = did_you_mean(attribute, {key: None for f in features for key in f.attributes})
            raise UnknownName(f"no feature has the attribute {quoted(attribute)}{hint}")
        for feature, value in values:
            if isinstance(value, bool) or not isinstance(value, Number):
                raise ModelError(
                    f"the attribute {quoted(attribute)} of {quoted(feature.name)} is "
                    f"{quoted(value)}, which is not a number"
                )
        return total([feature.variable * value for feature, value in values if value])

    def __getitem__(self, key: str | Variable | Feature) -> Feature:
        name = key.name if isinstance(key, Variable | Feature) else key
        if name not in self._features:
            hint = did_you_mean(name, self._features)
            raise UnknownName(f"no feature is named {quoted(name)}{hint}")
        return self._features[name]

    def __contains__(self, key: object) -> bool:
        return (key.name if isinstance(key, Variable | Feature) else key) in self._features

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._features))

    def __len__(self) -> int:
        return len(self._features)

    def __repr__(self) -> str:
        return f"<Features: {len(self)}>"

    def _fill(self, entries: Iterable[Entry], variables: Mapping[str, Variable]) -> None:
        for entry in entries:
            parent = None if entry.parent is None else self._features[entry.parent]
            feature = self._features[entry.name] = Feature(entry, variables[entry.name], parent)
            if parent is not None:
                parent._children[feature] = None

    def _entries(self) -> tuple[Entry, ...]:
        return tuple(feature._entry for feature in self._features.values())

    def _discard(self, name: str) -> None:
        feature = self._features.pop(name, None)
        if feature is None:
            return
        if feature._parent is not None:
            del feature._parent._children[feature]
        for child in feature._children:
            child._parent, child._entry = None, child._entry._replace(parent=None)
        feature._parent, feature._children = None, {}
