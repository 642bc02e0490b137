"""dom/wdeg with last conflict: the variable with the most failures for each value left."""

from typing import final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import NOBODY
from decorum.kernel.variable import HELPER, Var
from decorum.search.branching.brancher import Brancher
from decorum.search.learning.parameters import MANY_VALUES, NOGOOD_MAJORITY, WIDEST_DOMAIN
from decorum.search.learning.repair import Repair


@final
class DomWdeg(Brancher):
    def __init__(self, kernel: Kernel, repair: Repair) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.repair = repair
        self.variables = vec[Var]()
        self.stand_ins: dict[Var, Var] = {}
        self.last_failed = kernel.store.constant
        self.follows_last_conflict = True
        self.blame: dict[Var, float] = {}  # for the failures of wide constraints, in this solve
        self.share = 0.0  # of the assignments, that the last decision kept

    def prepare(self, random: Random) -> bool:
        """Take the user's open variables; False if nogoods suit most of them better."""
        store = self.store
        chosen: list[Var] = []
        unsuited: i64 = 0
        for cell in range(1, len(store.owner)):
            variable = store.owner[cell]
            is_users = variable.cell == cell and variable.slot != HELPER and not variable.is_real
            if is_users and not store.is_fixed(variable):
                chosen.append(self.stand_ins.get(variable, variable))
                unsuited += _suits_nogoods(variable)
        for place in range(len(chosen)):
            other = random.randint(0, place)
            chosen[place], chosen[other] = chosen[other], chosen[place]
        for variable in chosen:
            variable.weight = self.blame.get(variable, 0.0)
            last = NOBODY
            for number in range(variable.degree()):
                constraint = self.kernel.book.rules[variable.rule_at(number)].constraint
                if constraint is not last:
                    variable.weight += constraint.weight * 2.0 / max(len(constraint.scope), 2)
                last = constraint
        self.variables = vec[Var](chosen)
        self.last_failed = store.constant
        return 100 * unsuited < NOGOOD_MAJORITY * len(chosen)

    def decide(self) -> bool:
        store = self.store
        best = self.last_failed
        if store.is_fixed(best):
            self.last_failed = store.constant
            best = self._most_contended()
            if best is store.constant:
                return False
        value = store.low(best)
        if best.has_start and store.contains(best, best.start):
            value = best.start
        self.share = 1.0 / float(best.size) if best.count else 0.5
        self.repair.decide_towards(best, value, True)
        return True

    def _most_contended(self) -> Var:
        store = self.store
        best = store.constant
        best_score = -1.0
        self.kernel.clock.work += len(self.variables) >> 3
        for variable in self.variables:
            size = variable.size
            if variable.count == 0:
                size = min(store.high(variable) - store.low(variable), WIDEST_DOMAIN) + 1
            if size > 1 and variable.weight > best_score * float(size):
                best_score = variable.weight / float(size)
                best = variable
        return best

    def note_failure(self) -> None:
        store = self.store
        if len(self.kernel.blame.failed_constraint().scope) > 2:
            self._blame_newly_fixed()
        elif store.failed_cause >= 0:
            rule = self.kernel.book.rules[store.failed_cause]
            for variable in rule.scope or rule.constraint.scope:
                variable.weight += 1.0
        if self.follows_last_conflict and self.last_failed is store.constant:
            self.last_failed = store.owner[self.kernel.decisions.items[2 * store.level - 2] >> 1]

    def _blame_newly_fixed(self) -> None:
        """Raising the whole scope of a wide constraint would tell none of its variables apart."""
        store = self.store
        fixed: list[Var] = []
        for entry in range(self.kernel.level_tops.items[store.level - 1], store.top):
            view = store.entry_view[entry]
            if view & 1 == 0 and store.owner[view >> 1].cell != view >> 1:  # a flag became true
                fixed.append(store.owner[view >> 1])
        for variable in fixed:
            part = 2.0 / len(fixed)
            variable.weight += part
            self.blame[variable] = self.blame.get(variable, 0.0) + part


def _suits_nogoods(variable: Var) -> bool:
    """It has two values, or, like a task's start, many that no rule tells apart but by bounds."""
    by_value = variable.count + len(variable.on_fixed) + len(variable.on_change)
    return variable.declared_size() == 2 or (
        variable.declared_size() > MANY_VALUES and by_value == 0
    )
