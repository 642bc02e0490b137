"""FlatZinc, the language that MiniZinc compiles its models to."""

from decorum.formats.flatzinc.reading import read

__all__ = ["read"]
