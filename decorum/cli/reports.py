"""The three forms of the output of `decorum solve`."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping
from typing import Any

from decorum import Result, Status
from decorum.cli.display import aligned, as_json, as_text
from decorum.expressions import Interval

_LISTED_KEYS = ("status", "values", "objective", "preference")  # of each of all the solutions


def print_no_solution() -> None:
    """Programs read the verdict, so the hint goes to standard error."""
    print("No solution.", flush=True)
    print("(decorum explain, with the same file and settings, says why.)", file=sys.stderr)


class Report:
    """Text for people. A command calls `result` once, or else `solution` for each, then `total`."""

    prints_while_solving = False

    def __init__(self, has_costs: bool) -> None:
        self.has_costs = has_costs

    def score(self, result: Result) -> tuple[Any, Any]:
        """What the search optimises, and its bound: the total cost, or else the objective."""
        if self.has_costs:
            return result.cost, result.cost_bound
        return result.objective, result.bound

    def improved(self, result: Result) -> None:
        """A better solution was found."""

    def result(self, result: Result | None) -> None:
        """The search has ended; with None, before it had anything to show."""
        if result is None or not result:
            if result is not None and result.status is Status.UNSAT:
                print_no_solution()
            else:
                print("No answer: the search was stopped.")
            return
        print(_headline(result, self.has_costs))
        print(assignment_text(result.values), end="")
        if result.costs:
            amounts = ((f"  {name}", as_text(amount)) for name, amount in result.costs.items())
            print(f"Costs:\n{aligned(amounts, '  ')}", end="")

    def solution(self, result: Result, number: int) -> None:
        """One of all the solutions, counted from 1."""
        notes = "" if result.objective is None else f", objective {as_text(result.objective)}"
        notes += " (approximate)" if result.status is Status.APPROXIMATE else ""
        print(f"Solution {number}{notes}:\n{assignment_text(result.values)}")

    def total(self, count: int, complete: bool) -> None:
        """The listing of solutions has ended."""
        found = f"{count} solution{'' if count == 1 else 's'}" if count else "No solution"
        if not complete:
            print(f"{found} so far: the search was stopped.")
        elif count:
            print(f"{found}.")
        else:
            print_no_solution()


def _headline(result: Result, has_costs: bool) -> str:
    figures = []
    if result.objective is not None:
        figures.append(f"objective {as_text(result.objective)}")
        if result.status is not Status.OPTIMAL and result.bound is not None:
            figures.append(f"bound {as_text(result.bound)}")
    if has_costs:
        figures.append(f"cost {as_text(result.cost)}")
        if result.status is not Status.OPTIMAL and result.cost_bound is not None:
            figures.append(f"cost bound {as_text(result.cost_bound)}")
    if result.preference not in (None, 1.0):
        figures.append(f"preference {result.preference}")
    if result.status is Status.APPROXIMATE:
        kind = "Approximate solution, neither proven nor refuted"
    elif result.status is Status.OPTIMAL:
        kind = "Optimal solution"
    else:
        kind = "Best solution found, not proven optimal" if figures else "Solution"
    return ", ".join([kind, *figures]) + ":"


def assignment_text(values: Mapping[str, Any]) -> str:
    """A line for each variable, or for each whole row of an array of integers."""
    rows: list[tuple[str, list[str]]] = []
    array = ""
    for name, value in values.items():
        cell = re.fullmatch(r"(.+)\[([0-9]+)\]", name) if type(value) is int else None
        if cell and cell[1] == array and cell[2] == str(len(rows[-1][1])):
            rows[-1] = (f"{array}[]", rows[-1][1])
            rows[-1][1].append(str(value))
        else:
            array = cell[1] if cell and cell[2] == "0" else ""
            rows.append((name, [as_text(value)]))
    return aligned(((f"  {name}", " ".join(texts)) for name, texts in rows), " = ")


class JsonReport(Report):
    """One JSON object."""

    def result(self, result: Result | None) -> None:
        print(
            as_json({"status": "UNKNOWN", "values": None} if result is None else result.to_dict())
        )

    def solution(self, result: Result, number: int) -> None:
        print('{"solutions": [' if number == 1 else ",")
        data = result.to_dict()
        print(as_json({key: data[key] for key in _LISTED_KEYS}), end="")

    def total(self, count: int, complete: bool) -> None:
        status = "SAT" if count else "UNSAT" if complete else "UNKNOWN"
        ending = as_json({"status": status, "count": count, "complete": complete})
        print("\n], " if count else '{"solutions": [], ', ending.removeprefix("{"), sep="")


class CompetitionReport(Report):
    """The `o`, `s` and `v` lines of the XCSP3 competitions."""

    prints_while_solving = True

    def __init__(self, has_costs: bool) -> None:
        super().__init__(has_costs)
        self._cost: str | None = None

    def improved(self, result: Result) -> None:
        score, _ = self.score(result)
        if score is not None and _word(score) != self._cost:
            self._cost = _word(score)
            print(f"o {self._cost}", flush=True)

    def result(self, result: Result | None) -> None:
        if result is None or not result:
            self._verdict(result is not None and result.status is Status.UNSAT)
            return
        self.improved(result)
        optimal = result.status is Status.OPTIMAL
        print(_verdict_on(result))
        print(_instantiation(result, "optimum" if optimal else "solution", self.score(result)[0]))

    def solution(self, result: Result, number: int) -> None:
        if number == 1:
            print(_verdict_on(result))
        print(_instantiation(result, "solution", result.objective))

    def total(self, count: int, complete: bool) -> None:
        if not count:
            self._verdict(complete)
        print(f"d FOUND SOLUTIONS {count}")
        print(f"d {'COMPLETE' if complete else 'INCOMPLETE'} EXPLORATION")

    def _verdict(self, refuted: bool) -> None:
        print("s UNSATISFIABLE" if refuted else "s UNKNOWN")


def _verdict_on(result: Result) -> str:
    if result.status is Status.APPROXIMATE:
        return "s UNKNOWN"
    return "s OPTIMUM FOUND" if result.status is Status.OPTIMAL else "s SATISFIABLE"


def _instantiation(result: Result, kind: str, score: Any) -> str:
    cost = "" if score is None else f' cost="{_word(score)}"'
    names = " ".join(map(_word, result.values))
    values = " ".join(map(_word, result.values.values()))
    return (
        f'v <instantiation type="{kind}"{cost}> '
        f"<list> {names} </list> <values> {values} </values> </instantiation>"
    )


def _word(value: Any) -> str:
    """A name or a value as one word of XML."""
    if value is None:
        return "*"
    if isinstance(value, int | Interval):
        return str(int(value) if isinstance(value, int) else value.mid)
    return re.sub(r'[ <>&"]', lambda mark: f"&#{ord(mark[0])};", as_text(value))


REPORTS = {"text": Report, "json": JsonReport, "xcsp3": CompetitionReport}
