"""All solutions of a model with reals: each root once, and regions covered by boxes.

Not compiled.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import itemgetter

from sortedcontainers import SortedKeyList

from decorum.bce.reals.interval import Span, middle
from decorum.bce.reals.prover import Verdict
from decorum.bce.reals.rule import RealRule
from decorum.kernel.variable import Var
from decorum.search.splitting.part import Finding
from decorum.search.splitting.searcher import Solution, Splitter, judge, suspended_after
from decorum.search.splitting.tree import Tree

_LARGEST_BATCH = 256
_WORK_PER_BATCH = 2_000_000
_LARGEST_COVER = 2000  # boxes; each node of a later search looks at them all


class Roots:
    """Numbers the roots in some variables. Enclosures that overlap are of the same root."""

    def __init__(self) -> None:
        self._roots = SortedKeyList(key=itemgetter(0))  # by a weighted sum of the coordinates
        self._reach = 0.0

    def number(self, root: list[Span]) -> int:
        """The number of a root, which is new if the root is."""
        weights = [math.sqrt(2 + index) / len(root) ** 2 / 2 for index in range(len(root))]
        pairs = list(zip(weights, root, strict=True))
        place = sum(weight * middle(span) for weight, span in pairs)
        reach = sum(weight * (hi - lo + 1e-12 * abs(hi)) for weight, (lo, hi) in pairs)
        self._reach = max(self._reach, reach)
        for _, known, number in self._roots.irange_key(place - self._reach, place + self._reach):
            if all(a[0] <= b[1] and b[0] <= a[1] for a, b in zip(known, root, strict=True)):
                return int(number)
        self._roots.add((place, root, len(self._roots)))
        return len(self._roots) - 1


class Paving:
    """Finds solutions in growing batches, and takes its splits out of the kernel between them."""

    def __init__(self, splitter: Splitter, listed: list[Var]) -> None:
        self._splitter = splitter
        self._tree = splitter.tree(splitter.splits(), [], listed)
        self._batch_size = 1
        self._roots: dict[tuple[int, ...], Roots] = {}
        self._seen: set[frozenset[object]] = set()
        self._boxes: dict[tuple[RealRule, ...], dict[tuple[Span, ...], None]] = {}
        self._is_whole = True  # whether `_boxes` has the same keys for the same constraints
        self._has_proof = False

    def __iter__(self) -> Iterator[Solution]:
        if not self._splitter.learner.find([]):
            return
        while not self._tree.is_exhausted:
            batch: list[Solution] = []
            try:
                with suspended_after(self._tree) as tree:
                    self._fill(tree, batch)
            except TimeoutError as error:
                yield from batch
                self._splitter.learner.kernel.clock.stopped_by = error  # it is still harmless
                raise
            if tree.is_exhausted:
                self._remember()
            yield from batch

    def _fill(self, tree: Tree, batch: list[Solution]) -> None:
        clock = self._splitter.learner.kernel.clock
        enough_work = clock.work + _WORK_PER_BATCH
        self._is_whole = not tree.catch_up() and self._is_whole
        while tree.descend():
            if not tree.contract() or tree.split() or (findings := judge(tree, True)) is None:
                continue
            tree.move_on()
            if self._is_new(tree, findings):
                batch.append(Solution.of(tree, findings))
                self._has_proof = self._has_proof or batch[-1].is_proven
                if len(batch) >= self._batch_size or clock.work > enough_work:
                    break
        self._batch_size = min(2 * self._batch_size, _LARGEST_BATCH)

    def _is_new(self, tree: Tree, findings: list[Finding]) -> bool:
        """False for a root that lies on a split, and was found on its other side."""
        key: dict[object, object] = {x.cell: value for x, value in tree.finite.values.items()}
        for part, finding in zip(tree.parts, findings, strict=True):
            boxes = self._boxes.setdefault(tuple(part.rules), {})
            if len(boxes) <= _LARGEST_COVER:
                boxes[tuple(finding.hull)] = None
            solved = part.prover.solved if finding.verdict is Verdict.ROOT else set()
            spans = dict(zip(part.box.by_key, finding.spans, strict=True))
            if cells := tuple(sorted(solved)):
                roots = self._roots.setdefault(cells, Roots())
                key[cells] = roots.number([spans.pop(cell) for cell in cells])
            key.update((cell, span) for cell, span in spans.items() if cell not in key)
        if all(finding.verdict is not Verdict.ROOT for finding in findings):
            return True
        known = len(self._seen)
        self._seen.add(frozenset(key.items()))
        return len(self._seen) > known

    def _remember(self) -> None:
        """The boxes of a part hold all of its solutions if nothing else bears on its variables,
        and all else has a solution."""
        tree = self._tree
        guarded = {
            variable for rule in tree.finite.rules if rule.guard_view for variable in rule.scope
        }
        for part in tree.parts if self._has_proof and self._is_whole else ():
            boxes = self._boxes.get(tuple(part.rules), {})
            is_alone = not part.has_whole and guarded.isdisjoint(part.variables)
            if is_alone and 0 < len(boxes) <= _LARGEST_COVER:
                self._splitter.reals.remember_boxes(part, list(map(list, boxes)), tree.precision)
