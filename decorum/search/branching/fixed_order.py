"""A fixed search: phases of variables, each with MiniZinc's choices of variable and of value."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.kernel.stack import Stack
from decorum.kernel.variable import Var
from decorum.search.branching.brancher import Brancher

_IN_ORDER: Final = 0
_FIRST_FAIL: Final = 1
_ANTI_FIRST_FAIL: Final = 2
_SMALLEST: Final = 3
_LARGEST: Final = 4
_OCCURRENCE: Final = 5
_MOST_CONSTRAINED: Final = 6
_MAX_REGRET: Final = 7
_DOM_W_DEG: Final = 8
VARIABLE_CHOICES: Final = {
    "input_order": _IN_ORDER,
    "first_fail": _FIRST_FAIL,
    "anti_first_fail": _ANTI_FIRST_FAIL,
    "smallest": _SMALLEST,
    "largest": _LARGEST,
    "occurrence": _OCCURRENCE,
    "most_constrained": _MOST_CONSTRAINED,
    "max_regret": _MAX_REGRET,
    "dom_w_deg": _DOM_W_DEG,
}


@final
class FixedOrder(Brancher):
    """An unknown choice of variable is taken as `input_order`, and of value as `indomain_min`."""

    def __init__(self, kernel: Kernel, seed: i64) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.random = Random(seed)
        self.variables: list[Var] = []
        # These go by a variable's place.
        self.phase_ends = Stack()
        self.variable_choices = Stack()
        self.value_choices: list[str] = []
        self.failures: dict[Var, int] = {}
        self.counts_failures = False
        self.fixed = Stack()  # pairs of a level, and a place before which all are fixed at it
        self.half_assigned: Var | None = None  # its upper bound is the value that it is to take

    def add_phase(self, variables: list[Var], variable_choice: str, value_choice: str) -> None:
        self.variables += variables
        self.counts_failures = self.counts_failures or variable_choice == "dom_w_deg"
        for _ in variables:
            self.phase_ends.push(len(self.variables))
            self.variable_choices.push(VARIABLE_CHOICES.get(variable_choice, _IN_ORDER))
            self.value_choices.append(value_choice)

    def before_backtrack(self, level: i64) -> None:
        self.half_assigned = None
        while self.fixed.size and self.fixed.items[self.fixed.size - 2] > level:
            self.fixed.size -= 2

    def note_failure(self) -> None:
        if self.counts_failures:
            for x in self.kernel.blame.failed_constraint().scope:
                self.failures[x] = self.failures.get(x, 0) + 1

    def decide(self) -> bool:
        store, variables = self.store, self.variables
        x = self.half_assigned
        self.half_assigned = None
        if x is not None and not store.is_fixed(x):
            self.kernel.decide(x.view, store.high(x))
            return True
        known = self.fixed.items[self.fixed.size - 1] if self.fixed.size else i64(0)
        first = known
        while first < len(variables) and store.is_fixed(variables[first]):
            first += 1
        if first > known:
            self.fixed.push_pair(store.level, first)
        if first == len(variables):
            return False
        self._branch(self._best(first), self.value_choices[first])
        return True

    def _best(self, first: i64) -> Var:
        best = self.variables[first]
        choice = self.variable_choices.items[first]
        if choice == _IN_ORDER:
            return best
        least = self._rank(best, choice)
        end = self.phase_ends.items[first]
        self.kernel.clock.work += (end - first) >> 3
        for place in range(first + 1, end):
            x = self.variables[place]
            if not self.store.is_fixed(x):
                rank = self._rank(x, choice)
                if rank < least:
                    best, least = x, rank
        return best

    def _rank(self, x: Var, choice: i64) -> float:
        low = self.store.low(x)
        high = self.store.high(x)
        size = float(x.size if x.count else high - low + 1)
        if choice == _FIRST_FAIL:
            return size
        if choice == _ANTI_FIRST_FAIL:
            return -size
        if choice == _SMALLEST:
            return float(low)
        if choice == _LARGEST:
            return -float(high)
        if choice == _OCCURRENCE:
            return -float(x.degree())
        if choice == _MOST_CONSTRAINED:
            return size + 1.0 / float(2 + x.degree())
        if choice == _MAX_REGRET:
            return float(low - self.store.nearest(x, low + 1))
        return size / float(1 + x.degree() + self.failures.get(x, 0))

    def _branch(self, x: Var, choice: str) -> None:
        low = self.store.low(x)
        high = self.store.high(x)
        middle = low + ((high - low) >> 1)
        if choice == "indomain_split_random":
            choice = "indomain_split" if self.random.randint(0, 1) else "indomain_reverse_split"
        if choice == "indomain_max":
            self._assign(x, high)
        elif choice == "indomain_split":
            self.kernel.decide(x.view ^ 1, -middle)
        elif choice == "indomain_reverse_split":
            self.kernel.decide(x.view, middle + 1)
        elif choice == "indomain_interval":
            self.kernel.decide(x.view ^ 1, -self._end_of_first_run(x, middle))
        elif choice == "outdomain_min":
            self.kernel.decide(x.view, low + 1)
        elif choice == "outdomain_max":
            self.kernel.decide(x.view ^ 1, 1 - high)
        elif choice == "indomain_middle":
            self._assign(x, self._nearest_middle(x))
        elif choice.endswith(("_median", "_random")):
            last = x.size - 1 if x.count else high - low
            value = self._value_at(x, self.random.randint(0, last) if "r" in choice else last >> 1)
            if choice.startswith("in"):
                self._assign(x, value)
            elif x.count:
                self.kernel.decide(x.flag_view(x.index_of(value)) ^ 1, 0)
            else:
                self.kernel.decide(x.view, min(value + 1, high))
        else:
            self._assign(x, low)

    def _assign(self, x: Var, value: i64) -> None:
        if x.count:
            self.kernel.decide(x.flag_view(x.index_of(value)), 1)
        elif value == self.store.high(x):
            self.kernel.decide(x.view, value)
        else:
            self.kernel.decide(x.view ^ 1, -value)
            self.half_assigned = x

    def _value_at(self, x: Var, rank: i64) -> i64:
        """The value that has so many of the remaining ones below it."""
        value = self.store.low(x)
        if not x.count:
            return value + rank
        for _ in range(rank):
            value = self.store.nearest(x, value + 1)
        return value

    def _nearest_middle(self, x: Var) -> i64:
        store = self.store
        twice = store.low(x) + store.high(x)
        below = store.low(x) if x.count else twice >> 1
        above = store.nearest(x, below + 1)
        while 2 * above <= twice:
            below = above
            above = store.nearest(x, above + 1)
        return below if twice - 2 * below <= 2 * above - twice else above

    def _end_of_first_run(self, x: Var, otherwise: i64) -> i64:
        end = self.store.low(x)
        while x.count and self.store.contains(x, end + 1):
            end += 1
        return end if x.count and end < self.store.high(x) else otherwise
