"""The tuned constants of local search."""

from typing import Final, final


@final
class Parameters:
    def __init__(self) -> None:
        # The mix of moves.
        self.power = 0.7
        self.floor = 0.15
        self.memory = 0.95
        self.cheapen = 0.1
        # The weights of rows.
        self.focus = 0.15
        self.bump = 0.01
        self.decay = 0.9
        self.base_t = 1.0
        self.base_s = 1.3
        # The rounds of annealing.
        self.hot = 0.25
        self.cold = 0.15
        self.first = 3000.0
        self.growth = 2.0
        # The search for a first plan.
        self.ft = 0.1
        self.fbump = 0.05
        self.fdecay = 0.9
        self.reward = 0.0
        self.a = 0.0
        self.look = 0.0
        self.sweep = 0.0
        self.long = 8.0
        self.short = 2.0
        self.slack = 1e9
        self.b = 0.0
        self.c = 0.0


P: Final = Parameters()
