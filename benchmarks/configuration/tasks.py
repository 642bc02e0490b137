"""Replays each trace once a task, with Decorum and its peers taking each step in turn."""

import argparse
import gc
import json
import statistics
import time
from pathlib import Path

import decorum as dc
from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, print_header, print_row, section
from decorum.expressions import BOOL


class Times(dict):
    """Milliseconds by contestant."""

    def of(self, name, work, *arguments):
        began = time.process_time()
        result = work(*arguments)
        self.setdefault(name, []).append(1000 * (time.process_time() - began))
        return result


class Replay:
    """A model and its encoding, with the picks that are in force."""

    def __init__(self, path):
        from benchmarks.configuration.encoding import Encoding

        self.trace = json.loads(path.read_text())
        self.model = dc.load(path.parent.parent / self.trace["model"])
        self.encoding = Encoding(self.model)
        self.handles = {}

    def choice(self, name, value):
        x = self.model.variables[name]
        return (x if value else ~x) if x.sort is BOOL else x == value

    def step(self, action, name, value):
        if action == "pick":
            self.handles[name, value] = self.model.add(self.choice(name, value))
        else:
            self.model.remove(self.handles.pop((name, value)))

    def then(self, step, question):
        self.step(*step)
        return question()

    def picks(self):
        return [self.encoding.literals[pick] for pick in self.handles]

    def reset(self):
        self.model.remove(*self.handles.values())
        self.handles = {}
        self.model.forget()


def solve_each_step(replay, times):
    """For the performance page. Returns, by contestant, the variables moved at each step."""
    from benchmarks.configuration.peers import live_solver

    solver, literals = live_solver(replay.encoding), replay.encoding.literals

    def peer_solution(picks):
        assert solver.solve(picks)
        return solver.get_model()

    def assignment(model):
        return {key for key, literal in literals.items() if model[abs(literal) - 1] == literal}

    replay.model.solve()
    previous, ours, theirs = assignment(peer_solution([])), [], []
    for step in replay.trace["steps"]:
        result = times.of("Decorum", replay.then, step, replay.model.solve)
        assert all(result[name] == value for name, value in replay.handles)
        current = assignment(times.of("MiniSat", peer_solution, replay.picks()))
        ours.append(len(result.changed))
        theirs.append(len(current - previous))
        previous = current
    return {"Decorum": ours, "MiniSat": theirs}


def values(replay, times, options):
    from benchmarks.configuration.peers import MiniSatValues

    peer, first = MiniSatValues(replay.encoding), Times()
    first.of("Decorum", replay.model.valid_values)
    first.of("MiniSat", peer.count, [])
    for number, step in enumerate(replay.trace["steps"]):
        valid = times.of("Decorum", replay.then, step, replay.model.valid_values)
        counted = times.of("MiniSat", peer.count, replay.picks())
        expected = replay.trace["valid_values_after_step"][str(number)]
        assert sum(map(len, valid.values())) == counted == expected, number
    return {f"The first call: {name}, ms": f"{first[name][0]:.0f}" for name in first}


def reason(replay, times, options):
    from benchmarks.configuration.peers import CpmpyReasons, MiniSatReasons

    encoding = replay.encoding
    peer = MiniSatReasons(encoding)
    cpmpy = None if encoding.basis or not options.mus else CpmpyReasons(encoding)
    wishes = {number: (name, value) for number, name, value in replay.trace["invalid_picks"]}
    str(replay.model.why(True))  # imports are not timed, for any contestant
    ours, theirs = [], []
    for number, step in enumerate(replay.trace["steps"]):
        replay.step(*step)
        if number in wishes:
            wish = wishes[number]
            found = times.of("Decorum", replay.model.why, ~replay.choice(*wish))
            assert found.minimal
            assert len(times.of("With its summary", getattr, found, "summary")) <= 400
            times["With its summary"][-1] += times["Decorum"][-1]
            ours.append(len(found.constraints))
            asked = replay.picks(), encoding.literals[wish]
            theirs.append(len(times.of("MiniSat", peer.reason, *asked)))
            if cpmpy is not None and len(ours) <= options.mus:
                times.of("CPMpy", cpmpy.reason, *asked)
    sizes = {"Decorum": ours, "MiniSat": theirs}
    return {f"Constraints named: {name}": f"{statistics.mean(sizes[name]):.1f}" for name in sizes}


TASKS = {task.__name__: task for task in (values, reason)}
TITLES = {"values": "A step, then the valid values", "reason": "A minimal reason"}


def summary(times):
    """By the title of a row, its cell. A ratio is over the steps that the peer took."""
    cells = {}
    for name, each in times.items():
        p95 = sorted(each)[int(0.95 * (len(each) - 1) + 0.5)]
        cells[f"{name}, ms"] = f"{statistics.mean(each):,.2f} ({p95:,.2f})"
        if name in ("MiniSat", "CPMpy"):
            cells[f"{name} over ours"] = f"{sum(each) / sum(times['Decorum'][: len(each)]):,.1f}"
    return cells


def measure(path, options):
    """By task, the column of one trace."""
    replay, columns = Replay(path), {}
    for task in options.tasks:
        gc.collect()
        times = Times()
        notes = TASKS[task](replay, times, options)
        columns[task] = summary(times) | notes
        replay.reset()
    return columns


def main(argv):
    parser = argparse.ArgumentParser(prog="python -m benchmarks.configuration")
    add_data_option(parser)
    parser.add_argument("--traces", nargs="+", default=[""], help="the starts of their names")
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--mus", type=int, default=3, help="reasons a trace to ask of CPMpy")
    options = parse_options(parser, argv)
    paths = sorted(Path(data_folder(parser, options), "configuration", "traces").glob("*.json"))
    paths = [path for path in paths if path.name.startswith(tuple(options.traces))]
    if not paths:
        parser.error(f"found no such trace in {options.data}")
    measured = [measure(path, options) for path in paths]
    with section("configuration", options):
        for task in options.tasks:
            columns = [each[task] for each in measured]
            print_header(TITLES[task], *(path.stem for path in paths))
            for title in max(columns, key=len):
                print_row(title, *(column.get(title, "") for column in columns))
            print()
