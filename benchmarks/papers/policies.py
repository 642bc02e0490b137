"""Promise and fail-firstness, from a search for all solutions with MAC and forward degree.

After Beck, Prosser and Wallace, as section 4.2 of Wallace, Grimes and Freuder gives them.
"""

from math import prod
from statistics import fmean
from typing import NamedTuple

from librt.vecs import vec
from mypy_extensions import i64

from benchmarks.papers.effort import effort
from benchmarks.papers.perturbed import problem_of
from decorum import search
from decorum.search.strategy import Context


class Subtree(NamedTuple):
    solutions: int
    promise: float  # the chance that random values reach a solution with no step back
    nodes: int


class Tree:
    """Drives the strategy's own search by hand, with one branch for each value."""

    def __init__(self, model):
        learner = model._problem.learner
        self.model = model
        self.path = (
            search.Backtracking("mac", "fd")._searcher(Context(learner, model._problem)).build()
        )
        self.cells = model._problem.cells

    def first_level(self):
        """The variable that is chosen first, and the subtree under each of its values."""
        self.path.begin([])
        self.path.propagate()
        first = self.path.order.best()
        subtrees = self._branches(first)
        self.path.end()
        return self.model._problem.holders[first.slot], subtrees

    def _branches(self, cell):
        path = self.path
        level = path.store.level
        values = range(path.store.low(cell), path.store.high(cell) + 1)
        subtrees = {}
        for value in [value for value in values if path.store.contains(cell, value)]:
            path.choose(path.choice_for(cell, vec[i64]([value])))
            subtrees[value] = self._explore() if path.propagate() else Subtree(0, 0.0, 1)
            path.undo(level)
        return subtrees

    def _explore(self):
        order = self.path.order
        cell = order.best()
        if cell is None or order.degrees.plain[cell.slot] == 0:  # any values will do from here
            return Subtree(prod(each.size for each in self.cells), 1.0, 1)
        return joined(self._branches(cell).values())


def joined(subtrees):
    solutions, promises, nodes = zip(*subtrees, strict=True)
    return Subtree(sum(solutions), fmean(promises), 1 + sum(nodes))


def last_values(case, ordering):
    """The nodes of one search, and how often a refutation left its variable a single value.

    Propagation assigns that value here. A search with one branch for each value spends a node.
    """
    model = problem_of(case).build()
    context = Context(model._problem.learner, model._problem)
    path = search.Backtracking("mac", ordering, "random")._searcher(context).build()
    path.begin([])
    count = 0
    while True:
        if path.propagate():
            if not path.extend():
                return {"nodes": path.learner.nodes, "last values": count}
        elif path.step_back(path.explain()):
            count += path.last.variable.size == 2  # the denial is not propagated yet
        else:
            raise SystemExit(f"{case} has no solution")


def policies(case):
    model = problem_of(case).build()
    first, subtrees = Tree(model).first_level()
    whole = joined(subtrees.values())
    mistakes = [value for value, subtree in subtrees.items() if not subtree.solutions]
    by_default = []
    for value in mistakes:
        model.forget()
        with model.assuming(first == value):
            refutation = effort(model)
        if refutation["solved"]:
            raise SystemExit(f"the strategies disagree on {first == value} in {case}")
        by_default.append(1 + refutation["nodes"])
    return {
        "solutions": whole.solutions,
        "promise": whole.promise,
        "mistakes": [subtrees[value].nodes for value in mistakes],
        "mistakes by default": by_default,
    }
