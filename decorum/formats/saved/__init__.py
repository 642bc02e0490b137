"""Decorum's own JSON, which docs/saving.md specifies."""

from decorum.formats.saved.reading import read
from decorum.formats.saved.writing import save

__all__ = ["read", "save"]
