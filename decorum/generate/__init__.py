"""Seeded random problems from the literature on dynamic constraint satisfaction.

A problem is plain data. `problem.build()` makes a model of it, the problem's own methods draw
changes, and `change.apply(model)` makes one on the live model.
"""

from decorum.generate.binary import BinaryProblem, model_b, verfaillie_schiex
from decorum.generate.conditional import ConditionalProblem, model_rb
from decorum.generate.problem import Change
from decorum.generate.shops import OpenShop, open_shop

__all__ = [
    "BinaryProblem",
    "Change",
    "ConditionalProblem",
    "OpenShop",
    "model_b",
    "model_rb",
    "open_shop",
    "verfaillie_schiex",
]
