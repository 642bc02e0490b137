"""Batches of questions of the form "what if this were so?"."""

from decorum.model.what_if.asking import what_if
from decorum.model.what_if.outcome import Outcome
from decorum.model.what_if.scenario import without

__all__ = ["Outcome", "what_if", "without"]
