"""The rows of the kernel's constraints, which come and go with them."""

from collections import deque
from collections.abc import Callable, Iterable
from itertools import takewhile
from math import sqrt

from decorum.kernel.atoms import Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.linearisation import Point
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var
from decorum.lp.checking import check_row
from decorum.lp.collector import WORK_PER_TERM, Collector, Grounds
from decorum.lp.distinct import Cliques
from decorum.lp.matrix import Matrix
from decorum.lp.row import Row, is_two_valued, strengthened

MOST_TERMS = 500_000  # constraints beyond these are left out of the relaxation
_SPARE_FLAGS = 8  # a variable gets columns for all its flags, if that adds few to those in use
_MOST_CUTS = 300
_TOLERANCE = 1e-4


class _Share:
    """What one constraint, or one set of cliques, has put in."""

    def __init__(self, serial: int, source: Collector, rows: list[Row]) -> None:
        self.serial = serial
        self.source = source
        self.rows = rows


class Pool:
    """Any call may be cut short by the clock, and leaves only valid rows behind."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.matrix = Matrix(kernel.store)
        self.shares: dict[Constraint, _Share] = {}
        self.cuts: list[Row] = []
        self.version = 0  # rises as constraints come and go
        self._waiting: deque[Constraint] = deque()
        self._serial = 0
        self._retractions = -1
        self._differences: Cliques[Var, Grounds] = Cliques()
        self._clashes: Cliques[Atom, Grounds] = Cliques()
        self._cliques: list[_Share] = []
        self._separating: dict[_Share, None] = {}
        self._bounds: dict[int, list[Row]] = {}
        self._bounds_version = -1
        self._domains: dict[Var, list[Row]] = {}
        self._untied: dict[Var, None] = {}  # listed variables with a column that is new in use

    def follow(self, may_go_on: Callable[[], bool]) -> bool:
        """Catch up with the kernel's constraints; False if stopped short of that."""
        kernel = self.kernel
        # A variable can go with no retraction, and another then takes its cells.
        freed = [x for x in self._domains if self.store.owner[x.cell] is not x]
        if freed or self._retractions != kernel.retractions:
            self._drop_gone(freed)
            self._retractions = kernel.retractions
        new = list(takewhile(lambda c: c.serial > self._serial, reversed(kernel.constraints)))
        self._waiting.extend(each for each in reversed(new) if not each.is_choice)
        self._serial = kernel.serial
        while self._waiting:
            if not may_go_on():
                return False
            constraint = self._waiting[0]
            is_new = constraint.is_live and constraint not in self.shares
            if is_new and self.matrix.size < MOST_TERMS:
                self._take_in(constraint)
            self._waiting.popleft()
        if not self._cover_pairs(may_go_on):
            return False
        self._tie_flags()
        return True

    def _take_in(self, constraint: Constraint) -> None:
        source = Collector(self.kernel)
        source.read(constraint.rules)
        if source.rows or source.separators or source.differences or source.clashes:
            self.shares[constraint] = self._share(constraint.serial, source)
            self._join_pairs(source)

    def _share(self, serial: int, source: Collector) -> _Share:
        share = _Share(serial, source, self._add(source.rows))
        if source.separators:
            self._separating[share] = None
        self.version += 1
        return share

    def _add(self, rows: Iterable[Row]) -> list[Row]:
        matrix, added = self.matrix, []
        for given in rows:
            row = strengthened(self.store, given)
            if row is not None and len(row.terms) > 1:  # a bound is the propagators' business
                if self.kernel.checker is not None:
                    check_row(self.kernel, row)
                for cell in row.terms:
                    variable = self.store.owner[cell]
                    if variable.count and not matrix.uses[matrix.column(cell)]:
                        self._untied[variable] = None
                matrix.add(row)
                added.append(row)
                self.kernel.clock.work += WORK_PER_TERM * (4 + len(row.terms))
        return added

    def _discard(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.matrix.discard(row)

    def _join_pairs(self, source: Collector) -> None:
        for difference in source.differences:
            self._differences.join(*difference)
        for clash in source.clashes:
            self._clashes.join(*clash)

    def _cover_pairs(self, may_go_on: Callable[[], bool]) -> bool:
        for variables, edges in self._differences.cover():
            if not may_go_on():
                return False
            if len(variables) > 2 and self.matrix.size < MOST_TERMS:
                source = self._collector_on(edges)
                source.distinct(variables, [0] * len(variables))
                self._cliques.append(self._share(0, source))
        for atoms, edges in self._clashes.cover():
            if not may_go_on():
                return False
            if self.matrix.size < MOST_TERMS:
                source = self._collector_on(edges)
                source.weigh([(atom, 1) for atom in atoms], [], 1)
                self._cliques.append(self._share(0, source))
        return True

    def _collector_on(self, edges: list[Grounds]) -> Collector:
        self.kernel.clock.spend(WORK_PER_TERM * len(edges))
        conditions = {atom: None for atoms, _ in edges for atom in atoms}
        support = {constraint: None for _, constraints in edges for constraint in constraints}
        return Collector(self.kernel, (tuple(conditions), tuple(support)))

    def _tie_flags(self) -> None:
        for variable in list(self._untied):
            self._discard(self._domains.pop(variable, ()))
            if self.store.owner[variable.cell] is variable:
                flags = range(variable.count)
                used = [index for index in flags if self._is_used(variable.first_flag + index)]
                if used:
                    source = Collector(self.kernel)
                    indices = list(flags) if len(flags) <= 2 * len(used) + _SPARE_FLAGS else used
                    source.tie_flags(variable, indices, self._is_used(variable.cell))
                    self._domains[variable] = self._add(source.rows)
            del self._untied[variable]

    def _is_used(self, cell: int) -> bool:
        return cell in self.matrix.columns and self.matrix.uses[self.matrix.columns[cell]] > 0

    def _drop_gone(self, freed: list[Var]) -> None:
        """A constraint that was removed and added again has a new serial, and new helpers."""
        self.kernel.clock.work += 2 * (len(self.shares) + len(self._domains))
        gone = {c: s for c, s in self.shares.items() if not c.is_live or c.serial != s.serial}
        for constraint, share in gone.items():
            del self.shares[constraint]
            self._retire(share)
        for variable in freed:
            self._discard(self._domains.pop(variable))
        if any(share.source.differences or share.source.clashes for share in gone.values()):
            while self._cliques:
                self._retire(self._cliques.pop())
            self._differences, self._clashes = Cliques(), Cliques()
            for share in self.shares.values():
                self._join_pairs(share.source)
        if gone or freed:
            self.version += 1
            self._keep_cuts([] if freed else [c for c in self.cuts if not gone.keys() & c.support])

    def _retire(self, share: _Share) -> None:
        self._discard(share.rows)
        self._separating.pop(share, None)

    def given_rows(self) -> list[Row]:
        """As the rules gave them."""
        return [row for share in self.shares.values() for row in share.source.rows]

    # Cuts

    def separate(self, point: Point) -> bool:
        """Ask the rules for rows that the point breaks; True if there were any."""
        rows: list[Row] = []
        for share in self._separating:
            for separate, grounds in share.source.separators:
                if all(
                    self.store.is_true(*atom) or point(atom[0]) > atom[1] - 1 for atom in grounds[0]
                ):
                    source = Collector(self.kernel, grounds)
                    source.bounds = self._implied_bounds()
                    separate(source, point)
                    rows += source.rows
        return self.add_cuts(rows, point)

    def _implied_bounds(self) -> dict[int, list[Row]]:
        if self._bounds_version != self.version:
            self._bounds = {}
            for row in self.given_rows():
                is_bound = len(row.terms) == len(row.conditions) == 1
                if is_bound and is_two_valued(self.store, row.conditions[0]):
                    self._bounds.setdefault(row.views()[0][0] ^ 1, []).append(row)
            self._bounds_version = self.version
        return self._bounds

    def add_cuts(self, rows: list[Row], point: Point) -> bool:
        """Those that the point breaks; True if there were any."""
        candidates = (strengthened(self.store, row) for row in rows)
        broken = [row for row in candidates if row is not None and self._excess(row, point) > 0]
        added = self._add(broken)
        self.cuts += added
        self._tie_flags()
        return bool(added)

    def thin_cuts(self, point: Point, most: int = _MOST_CUTS) -> None:
        """If they are many, drop the cuts that do not touch the point."""
        if len(self.cuts) > most:
            tight = [row for row in self.cuts if self._excess(row, point) > -2 * _TOLERANCE]
            self._keep_cuts(tight)

    def _keep_cuts(self, kept: list[Row]) -> None:
        staying = set(kept)
        self._discard([cut for cut in self.cuts if cut not in staying])
        self.cuts = kept
        self.matrix.prune()

    def _excess(self, row: Row, point: Point) -> float:
        """Positive where the row binds and the point clearly breaks it."""
        if not row.binds(self.store) or not row.terms:
            return -1.0
        total = sum([weight * point(2 * cell) for cell, weight in row.terms.items()])
        return (total - row.limit) / sqrt(max(map(abs, row.terms.values()))) - _TOLERANCE
