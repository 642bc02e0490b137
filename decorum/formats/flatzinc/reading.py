"""Reads a FlatZinc file. Constraints that carry one `::"name"` of the user's make a group."""

from decorum.formats.flatzinc.build import FlatModel
from decorum.formats.flatzinc.syntax import Parser
from decorum.formats.source import Source
from decorum.model import Model


def read(source: Source) -> Model:
    return FlatModel(source, Parser(source).parse()).model
