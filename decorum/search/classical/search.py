"""What every classical search does: choose, count failures, record nogoods, and tidy up."""

from typing import Final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.agenda import Creep
from decorum.kernel.atoms import Atom
from decorum.kernel.clause import Clause
from decorum.kernel.filtering import WIDE
from decorum.kernel.rule import NOBODY
from decorum.kernel.variable import Var
from decorum.search.classical.network import Network
from decorum.search.classical.reasons import Choice, Reason, Tracer, nogood_of
from decorum.search.classical.settings import Settings
from decorum.search.classical.value_order import ValueOrder
from decorum.search.classical.variable_order import VariableOrder
from decorum.search.learning.learner import Learner

# Recording stops at so many nogoods in the kernel, or so many choices and grounds in one call.
_MOST_NOGOODS: Final = 30_000
_MOST_WORDS: Final = 4_000_000


class Search:
    """A strategy supplies `run`. It adds to the kernel between `begin` and `end`."""

    def __init__(self, learner: Learner, settings: Settings) -> None:
        kernel = learner.kernel
        random = Random(learner.seed)
        network = Network(kernel, settings)
        self.learner = learner
        self.kernel = kernel
        self.store = kernel.store
        self.settings = settings
        self.network = network
        self.order = VariableOrder(network, settings, random)
        self.values = ValueOrder(network, settings, random)
        self.tracer = Tracer(kernel)
        self.last: Choice | None = None  # the search stays with its variable until that is done
        self.floor: i64 = 0  # choices up to this age are assumptions
        self.refutation: Reason | None = None  # the failure that ended the search
        self.recorded: list[Clause] = []
        self.room: i64 = _MOST_WORDS

    def run(self) -> bool:
        """Whether there is a solution. If so, the guesses hold it."""
        raise NotImplementedError

    def begin(self, assumptions: list[Atom]) -> bool:
        """Add the assumptions; False if that is seen to be impossible."""
        raise NotImplementedError

    def end(self) -> None:
        """Remove all that the search has added, but for nogoods."""
        raise NotImplementedError

    def find(self, assumptions: list[Atom]) -> bool:
        """Requires a fixpoint at level 0, and returns to that level."""
        filtering = self.kernel.agenda.filtering
        level = filtering.level
        self.network.save_starts()
        for slot in range(self.network.count):
            self.order.touched.add(slot)
        self.last = self.refutation = None
        filtering.level = self.settings.filtering
        try:
            found = self.begin(assumptions) and self.run()
        except BaseException as error:
            if error is self.kernel.clock.stopped_by or isinstance(error, Creep):
                self._tidy(level)  # after any other, the kernel is rebuilt
            raise
        self._tidy(level)
        return found

    def _tidy(self, level: i64) -> None:
        kernel = self.kernel
        kernel.agenda.filtering.level = level
        self.end()
        for nogood in self.recorded:
            kernel.agenda.schedule(nogood)
        self.recorded = []
        refutation = self.refutation
        if refutation is not None and not refutation.choices:
            # The model stays refuted, with no search, until one of these grounds is removed.
            grounds = self.tracer.grounds(refutation) or list(kernel.constraints)
            kernel.add_nogood(nogood_of([], grounds))

    # Choosing

    def touch(self, variable: Var) -> None:
        """Note that its domain, or whether it is active, may have changed."""
        if variable.slot >= 0:
            self.order.touched.add(variable.slot)

    def next_choice(self) -> Choice | None:
        """By the orderings. None if they want no variable."""
        last = self.last
        if last is not None and self.order.wants(last.variable):
            return self.choice_for(last.variable, last.values)
        variable = self.order.best()
        return None if variable is None else self.choice_for(variable, vec[i64]())

    def completion(self) -> Choice | None:
        """A choice in a rule that the guesses break. None if they are a solution.

        This settles what the orderings do not see, such as helper variables.
        """
        network = self.network
        rule = self.learner.guesses.broken_rule(False)
        if rule is None:
            return None
        for variable in rule.constraint.scope:
            is_open = network.owns(variable) and not self.store.is_fixed(variable)
            if is_open and network.is_active(variable.slot):
                return self.choice_for(variable, vec[i64]([variable.guess]))
        variable = self.learner.repair.open_in(rule)
        return self.choice_for(variable, vec[i64]([variable.guess]))

    def choice_for(self, variable: Var, values: vec[i64]) -> Choice:
        """Towards the first of these values that remains, else the value ordering's first."""
        store = self.store
        place: i64 = 0
        while place < len(values) and not store.contains(variable, values[place]):
            place += 1
        if place == len(values):
            values = self.values.ranked(variable)
            place = 0
        value = values[place]
        low = store.low(variable)
        high = store.high(variable)
        self.learner.nodes += 1
        if low == high:
            return Choice(0, 0, variable, values)
        if variable.count:
            return Choice(variable.flag_view(variable.index_of(value)), 1, variable, values)
        # A plain range has no atom for one value: close in from above, then from below.
        border = (low >> 1) + (high >> 1) if high - low >= WIDE else min(value, high - 1)
        if value <= border:
            return Choice(variable.view ^ 1, -border, variable, values)
        return Choice(variable.view, border + 1, variable, values)

    # Failing

    def note_failure(self) -> None:
        self.learner.conflicts += 1
        constraint = self.kernel.blame.failed_constraint()
        if constraint is not NOBODY:
            constraint.weight += 1.0
            self.order.note_failure(constraint)

    def is_worth_recording(self, conflict: Reason) -> bool:
        has_room = self.room > 0 and len(self.kernel.nogoods.clauses) < _MOST_NOGOODS
        return has_room and 0 < len(conflict.choices) <= self.settings.nogoods

    def record(self, conflict: Reason) -> None:
        """Add the nogood. Once its newest choice is removed, it rules that choice out."""
        nogood = nogood_of(conflict.choices, self.tracer.grounds(conflict))
        nogood.last_used = self.learner.analysis.stamp
        self.room -= len(conflict.choices) + len(nogood.support)
        self.recorded.append(nogood)
        self.kernel.add_nogood(nogood)
