"""The reader of Minibex, Ibex's language for systems of real equations and inequalities."""

from decorum.formats.minibex.build import read

__all__ = ["read"]
