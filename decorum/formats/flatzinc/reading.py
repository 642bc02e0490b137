"""Reads a FlatZinc file. Constraints that carry one `::"name"` of the user's make a group."""

from decorum.formats.flatzinc.build import FlatModel
from decorum.formats.flatzinc.items import Call
from decorum.formats.flatzinc.origins import origin_of
from decorum.formats.source import Source
from decorum.model import Model


def read(source: Source) -> Model:
    return FlatModel(source, _given_name).model


def _given_name(annotations: list[Call]) -> str | None:
    origin = origin_of(annotations)
    return None if origin is None else origin.name
