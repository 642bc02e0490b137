"""Temporary."""
import os
from typing import Final, final

def _e(name: str, default: float) -> float:
    return float(os.environ.get(name, default))

@final
class Params:
    def __init__(self) -> None:
        self.load()

    def load(self) -> None:
        self.power = _e("power", 0.7)
        self.floor = _e("floor", 0.15)
        self.memory = _e("memory", 0.95)
        self.focus = _e("focus", 0.15)
        self.cheapen = _e("cheapen", 0.1)
        self.bump = _e("bump", 0.01)
        self.decay = _e("decay", 0.9)
        self.base_t = _e("base_t", 1.0)
        self.base_s = _e("base_s", 1.3)
        self.hot = _e("hot", 0.25)
        self.cold = _e("cold", 0.15)
        self.first = _e("first", 3000)
        self.growth = _e("growth", 2.0)
        self.ft = _e("ft", 0.1)
        self.fbump = _e("fbump", 0.05)
        self.fdecay = _e("fdecay", 0.9)
        self.reward = _e("reward", 0)
        self.warm = _e("warm", 1)
        self.a = _e("a", 0)
        self.b = _e("b", 0)
        self.c = _e("c", 0)

P: Final = Params()
