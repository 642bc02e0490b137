"""Turns expressions into kernel constraints. Each module registers the operations it lowers."""

from decorum.lowering.lowering import Lowering

__all__ = ["Lowering"]
