"""Cuts short a propagation in which linear rules push each other's bounds in small steps.

Each step is a *link*: an inequality among the lower bounds of views, which holds at the fixpoint
too. Eliminating views from the links (Fourier and Motzkin), with rounding, shows where they lead.
"""

from __future__ import annotations

from math import gcd

from decorum.kernel.agenda import MOST_ENTRIES, MOST_WAKES
from decorum.kernel.atoms import FALSE, Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import NOBODY, Rule
from decorum.lp.collector import Collector
from decorum.lp.equations import Equations
from decorum.lp.inference import conclude
from decorum.lp.row import Row

_WINDOW = 600  # the newest entries are read: so many, and some for each view
_MOST_ENTRIES = 20_000
_MOST_STEPS = 300_000  # of an elimination
_WORK_PER_STEP = 6


class _Link:
    """The lower bounds of the views, times weights of either sign, add up to at most the limit."""

    def __init__(self, weights: dict[int, int], limit: int, sources: int) -> None:
        divisor = gcd(*weights.values()) or 1
        self.weights = {view: weight // divisor for view, weight in weights.items() if weight}
        self.limit = limit // divisor
        self.sources = sources  # a bit set of the links that were read from the trail

    def joined(self, user: _Link, view: int) -> _Link:
        """This one raises the view, and the other uses it; their sum is without it."""
        own, other = user.weights[view], -self.weights[view]
        weights = {each: own * weight for each, weight in self.weights.items()}
        for each, weight in user.weights.items():
            weights[each] = weights.get(each, 0) + other * weight
        return _Link(weights, own * self.limit + other * user.limit, self.sources | user.sources)


class Creeping:
    """One look at a propagation that has crept since an entry."""

    def __init__(self, kernel: Kernel, since: int) -> None:
        self.kernel = kernel
        self.store = store = kernel.store
        self.since = since
        first = max(since, store.top - min(_WINDOW + 4 * len(store.bound), _MOST_ENTRIES))
        steps: dict[tuple[int, int], int] = {}  # how often, by cause and view
        for entry in range(first, store.top):
            step = store.entry_cause[entry], store.entry_view[entry]
            steps[step] = steps.get(step, 0) + 1
        repeated = [step for step, count in steps.items() if count > 1 and step[0] >= 0]
        self.moving = {view for _, view in repeated}
        self.is_linear = True
        self.links: list[_Link] = []
        self.sources: list[tuple[Rule, list[Atom]]] = []  # with the premises that stand still
        self.rows: dict[Rule, list[Row]] = {}
        for cause, view in repeated:
            self._read(kernel.book.rules[cause], view)

    def _read(self, rule: Rule, raised: int) -> None:
        bound = self.store.bound
        if rule not in self.rows:
            collector = Collector(self.kernel)
            collector.read([rule] if rule.constraint is not NOBODY else [])
            self.rows[rule] = [row for row in collector.rows if row.binds(self.store)]
        sign = 1 if raised & 1 else -1
        rows = [row for row in self.rows[rule] if sign * row.terms.get(raised >> 1, 0) > 0]
        self.is_linear = self.is_linear and (len(rows) == 1 or rule.constraint is NOBODY)
        for row in rows:
            weights, limit, premises = {}, row.limit, list(row.conditions)
            for view, weight in row.views():
                if view ^ 1 == raised:
                    weights[raised] = -weight
                elif view in self.moving:
                    weights[view] = weight
                else:
                    limit -= weight * bound[view]
                    premises.append((view, bound[view]))
            self.kernel.clock.spend(_WORK_PER_STEP * len(row.terms))
            self.links.append(_Link(weights, limit, 1 << len(self.sources)))
            self.sources.append((rule, premises))

    def cut_short(self, is_patient: bool) -> bool:
        """False on a contradiction. If nothing helps, and patience is over, damp what is linear."""
        kernel, store = self.kernel, self.store
        known, top = len(kernel.nogoods.clauses), store.top
        if not self._eliminate():
            return False
        self._match_residues()
        if not all(map(kernel.book.watches.revisit, kernel.nogoods.clauses[known:])):
            return False
        wakes = max((store.owner[view >> 1].wakes for view in self.moving), default=0)
        is_late = 2 * wakes > MOST_WAKES or 4 * (store.top - self.since) > MOST_ENTRIES
        if self.is_linear and (is_late or (store.top == top and not is_patient)):
            kernel.agenda.is_damped = True
        return True

    def _eliminate(self) -> bool:
        holding: dict[int, dict[_Link, None]] = {view: {} for view in sorted(self.moving)}
        for link in self.links:
            for view in link.weights:
                holding[view][link] = None
        # Rounding loses nothing where the view that goes has weights of 1.
        order = sorted(holding, key=lambda v: sum(abs(link.weights[v]) for link in holding[v]))
        steps = 0
        for view in order:
            links = holding.pop(view)
            for link in links:
                for other in link.weights.keys() - {view}:
                    del holding[other][link]
            joined: dict[tuple[tuple[int, int], ...], _Link] = {}
            users = [link for link in links if link.weights[view] > 0]
            for raiser in (link for link in links if link.weights[view] < 0):
                for user in users:
                    link = raiser.joined(user, view)
                    size = (8 + len(link.weights)) * (1 + link.limit.bit_length() // 256)
                    self.kernel.clock.spend(_WORK_PER_STEP * size)
                    if (steps := steps + size) > _MOST_STEPS:
                        return True
                    if len(link.weights) <= 1 and not self._use(link):
                        return False
                    key = tuple(sorted(link.weights.items()))
                    if key not in joined or link.limit < joined[key].limit:
                        joined[key] = link
            for link in joined.values():
                for other in link.weights:
                    holding[other][link] = None
        return True

    def _use(self, link: _Link) -> bool:
        """Of one view or none. It raises the view, or says that the view has gone too far."""
        store = self.store
        view, weight = next(iter(link.weights.items()), (0, 1))
        view ^= weight < 0
        is_broken = store.bound[view] > link.limit
        if not is_broken and (weight > 0 or -store.bound[view ^ 1] <= link.limit):
            return True
        digits = bin(link.sources)[:1:-1]
        sources = [each for each, digit in zip(self.sources, digits, strict=False) if digit == "1"]
        rules = list(dict.fromkeys(rule for rule, _ in sources))
        premises = list(dict.fromkeys(atom for _, atoms in sources for atom in atoms))
        if not is_broken:
            support = dict.fromkeys(rule.constraint for rule in rules)
            conclude(self.kernel, (view ^ 1, -link.limit), premises, support)
            return True
        for rule in rules:
            self.kernel.book.accomplices.push(rule.id)
        store.premises.size = 0
        for atom in *premises, (view, max(link.limit + 1, -(1 << 62))):
            store.cite(*atom)
        return store.record(*FALSE, rules[0].id, store.because())

    def _match_residues(self) -> None:
        """Equations in two open variables push their bounds on until those are a solution."""
        store = self.store
        equations = Equations(self.kernel)
        equations.read(
            row
            for rows in self.rows.values()
            for row in rows
            if sum(store.bound[2 * cell] != -store.bound[2 * cell + 1] for cell in row.terms) <= 2
        )
        equations.eliminate()
