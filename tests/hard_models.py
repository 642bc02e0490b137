"""Small classic models that need search."""

from itertools import combinations

import decorum as dc


def kept_apart(items):
    """That they differ, said so that nothing counts them: `a != b` would give a clique."""
    return [abs(a - b) >= 1 for a, b in combinations(items, 2)]


def pigeons(count, holes=None):
    """With a hole too few, no refutation is short."""
    model = dc.Model()
    places = model.int_vars(count, 1, holes or count - 1, name="pigeon")
    for rule in kept_apart(places):
        model.add(rule)
    return model, places


def queens(size):
    model = dc.Model()
    columns = model.int_vars(size, 0, size - 1, name="queen")
    for (i, a), (j, b) in combinations(enumerate(columns), 2):
        model.add((a != b) & (abs(a - b) != j - i))
    return model, columns
