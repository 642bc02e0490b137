"""Why a kernel's linear relaxation has no solution, as arithmetic that a person can follow."""

from math import gcd

from decorum.kernel.kernel import Kernel
from decorum.lp.highs import Outcome
from decorum.lp.relaxation import Relaxation
from decorum.lp.row import Row, add_up, roundings, simplest_ratios

_MOST_WORK = 100_000_000


def clashing_rows(kernel: Kernel, most_work: int = _MOST_WORK) -> list[tuple[Row, int]] | None:
    """Rows with positive whole multipliers, whose sum no values within the current bounds meet.

    Each row names its constraints in `support`; one with none ties a variable to its flags. The
    multipliers are the simplest that were found. None if the relaxation shows no contradiction.
    """
    relaxation = Relaxation(kernel)
    if not relaxation.prepare(0, kernel.clock.work + most_work):
        return None
    outcome = relaxation.solve()
    while outcome is Outcome.OPTIMAL and relaxation.pool.separate(relaxation.point):
        outcome = relaxation.solve() if kernel.clock.work < relaxation.until else Outcome.UNFINISHED
    rows, factors = relaxation.farkas() if outcome is Outcome.INFEASIBLE else ([], [])
    if not rows:
        return None
    simple = [simplest_ratios(factors, largest) for largest in (1, 12, 1000, 10**6)]
    for multipliers in *simple, *roundings(kernel.store, rows, factors):
        divisor = gcd(*multipliers)
        parts = [(row, n // divisor) for row, n in zip(rows, multipliers, strict=True) if n]
        if add_up(parts).slack(kernel.store) < 0:
            return parts
    return None
