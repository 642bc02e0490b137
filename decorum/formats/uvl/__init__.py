"""The reader of UVL, the Universal Variability Language for feature models."""

from decorum.formats.uvl.build import read

__all__ = ["read"]
