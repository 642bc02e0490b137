"""Re-optimising weighted wishes on a timetable, beside PySAT's RC2.

The timetable and its step are those of `benchmarks.costs`. Every third event wishes for a slot, at
a weight from 1 to 9 or, for `relax`, a priority from 1 to 3. Each figure is CPU time, by the mean
of all steps. RC2 cannot remove a clause, so its step only adds the ban.

    python -m benchmarks.wishes [--events 300 3000 6000 50000] [--rows soft ...] [--steps 1000]
"""

import argparse
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context
from statistics import fmean
from time import process_time

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import decorum as dc
from benchmarks.costs import BANS, SLOTS, Timetable
from benchmarks.memory import peak_megabytes
from benchmarks.publishing import parse_options, section

PEER_STEPS = 30
MOST_FOR_PEER = 6000  # events
ROWS = {"objective": "`minimize(sum(...))`", "soft": "`dc.soft`", "relax": "Priorities, `relax`"}


class Wishes(Timetable):
    def __init__(self, row, events, seed):
        super().__init__(events, seed)
        self.row = row
        random, model, x = self.random, self.model, self.x
        most = 3 if row == "relax" else 9
        self.wishes = [
            (e, random.randrange(SLOTS), random.randint(1, most)) for e in range(0, events, 3)
        ]
        if row == "objective":
            model.minimize(sum(weight * (x[e] != slot) for e, slot, weight in self.wishes))
        elif row == "soft":
            for e, slot, weight in self.wishes:
                model.add(dc.soft(x[e] == slot, weight))
        else:
            for e, slot, priority in self.wishes:
                model.add(x[e] == slot, priority=priority)

    def weight(self, stated):
        """For the peer. A priority outweighs all the wishes below it."""
        return (len(self.wishes) + 1) ** (stated - 1) if self.row == "relax" else stated

    def optimise(self):
        """The solution, and a function that gives its proven cost."""
        if self.row == "relax":
            relaxed = self.model.relax()
            return self.model.solve(), lambda: sum(self.weight(c.priority) for c in relaxed)
        result = self.model.solve()
        if result.status is not dc.Status.OPTIMAL:
            raise SystemExit(f"the row {self.row!r} was not proven")
        return result, lambda: result.cost

    def formula(self, bans=()):
        formula = WCNF()
        for e in range(len(self.x)):
            formula.append([literal(e, slot) for slot in range(SLOTS)])
            for pair in combinations(range(SLOTS), 2):
                formula.append([-literal(e, slot) for slot in pair])
        for a, b in self.clashes:
            for slot in range(SLOTS):
                formula.append([-literal(a, slot), -literal(b, slot)])
        for e, slot in bans:
            formula.append([-literal(e, slot)])
        for e, slot, stated in self.wishes:
            formula.append([literal(e, slot)], weight=self.weight(stated))
        return formula


def literal(event, slot):
    return 1 + SLOTS * event + slot


def timed(work):
    began = process_time()
    return work(), process_time() - began


def run(row, events, steps, seed):
    plan = Wishes(row, events, seed)
    model, x = plan.model, plan.x
    (result, cost), cold = timed(plan.optimise)
    first_cost, bans, seconds = cost(), deque(), []
    for step in range(steps):
        if step == steps // 2:
            halfway = peak_megabytes()
        event = plan.random.randrange(events)
        slot = result[x[event]]
        began = process_time()
        bans.append((model.add(x[event] != slot), event, slot))
        if len(bans) > BANS:
            model.remove(bans.popleft()[0])
        result, cost = plan.optimise()
        seconds.append(process_time() - began)
    ours = cold, 1000 * fmean(seconds), peak_megabytes() - halfway
    if events > MOST_FOR_PEER:
        return ours, None
    with RC2Stratified(plan.formula([ban[1:] for ban in bans])) as peer:
        peer.compute()
        if peer.cost != cost():
            raise SystemExit(f"after the last step of {row!r}, RC2 has {peer.cost}, not {cost()}")
    return ours, run_peer(plan, first_cost)


def run_peer(plan, cost):
    formula, seconds = plan.formula(), []
    peer = RC2(formula)
    values, cold = timed(peer.compute)
    if peer.cost != cost:
        raise SystemExit(f"RC2's optimum of {plan.row!r} is {peer.cost}, not {cost}")
    for event in plan.random.sample(range(len(plan.x)), PEER_STEPS):
        slot = next(slot for slot in range(SLOTS) if values[literal(event, slot) - 1] > 0)
        began = process_time()
        peer.add_clause([-literal(event, slot)])
        values = peer.compute()
        seconds.append(process_time() - began)
    peer.delete()
    return cold, 1000 * fmean(seconds)


def table(rows, sizes, steps, seed):
    cold = "| Wishes as | n | Cold proof | RC2's "
    yield cold + "| Step | Against the least n | RC2's over ours | Memory growth |"
    yield "|---|--:|--:|--:|--:|--:|--:|--:|"
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for row in rows:
            least = None
            for events in sizes:
                (cold, step, growth), peer = pool.submit(run, row, events, steps, seed).result()
                least = least or step
                theirs = (f"{peer[0]:.2f} s", f"{peer[1] / step:.0f}") if peer else ("", "")
                cells = [ROWS[row], f"{events:,}", f"{cold:.2f} s", theirs[0], f"{step:.3f} ms"]
                cells += [f"{step / least:.1f}", theirs[1], f"{growth:.1f} MB"]
                yield f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(
        "python -m benchmarks.wishes",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--events", nargs="+", type=int, default=[300, 3000, 6000, 50_000])
    parser.add_argument("--steps", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parse_options(parser)
    with section("wishes", options):
        for line in table(options.rows, options.events, options.steps, options.seed):
            print(line, flush=True)


if __name__ == "__main__":
    main()
