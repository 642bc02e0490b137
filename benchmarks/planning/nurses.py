"""Nurse rosters, in Curtois and Qu's format. A plan gives each nurse a shift, or OFF, each day."""

import re
from collections import Counter
from itertools import pairwise
from types import SimpleNamespace
from typing import NamedTuple

import decorum as dc

OFF = "off"


class Contract(NamedTuple):
    most: dict[str, int]  # of each shift
    max_minutes: int
    min_minutes: int
    max_run: int
    min_run: int
    min_rest: int
    max_weekends: int


def read(path):
    text = re.sub("#.*", "", path.read_text("utf-8"))
    tables = {}
    for title, *lines in map(str.split, text.split("SECTION_")[1:]):
        tables[title] = [[_number(word) for word in line.split(",")] for line in lines]
    staff = {}
    for nurse, most, *limits in tables["STAFF"]:
        quotas = {shift: int(n) for shift, n in re.findall(r"([^|=]+)=(\d+)", most)}
        staff[nurse] = Contract(quotas, *limits)
    return SimpleNamespace(
        days=tables["HORIZON"][0][0],
        minutes={row[0]: row[1] for row in tables["SHIFTS"]},
        not_after={row[0]: row[2].split("|") for row in tables["SHIFTS"] if row[2]},
        staff=staff,
        leave=[(row[0], day) for row in tables["DAYS_OFF"] for day in row[1:]],
        wants=tables["SHIFT_ON_REQUESTS"],
        avoids=tables["SHIFT_OFF_REQUESTS"],
        cover=tables["COVER"],
    )


def _number(word):
    return int(word) if re.fullmatch(r"-?\d+", word) else word


def _barred_patterns(contract, days):
    """Stretches of work (1) and rest (0) that may not occur: a kind, and (day, works) pairs."""
    shapes = [("longest run", [1] * (contract.max_run + 1))]
    shapes += [("shortest run", [0, *[1] * n, 0]) for n in range(1, contract.min_run)]
    shapes += [("shortest rest", [1, *[0] * n, 1]) for n in range(1, contract.min_rest)]
    return [(k, list(enumerate(s, first))) for k, s in shapes for first in range(days - len(s) + 1)]


def _rules(ward, contract, row):
    """Those of one nurse's contract, each with its kind."""
    for today, tomorrow in pairwise(row):
        for shift, barred in ward.not_after.items():
            yield "rotation", dc.implies(today == shift, ~tomorrow.isin(barred))
    counts = {shift: dc.count(row, shift) for shift in ward.minutes}
    for shift, quota in contract.most.items():
        yield "quotas", counts[shift] <= quota
    worked = sum(ward.minutes[shift] * count for shift, count in counts.items())
    yield "least hours", worked >= contract.min_minutes
    yield "most hours", worked <= contract.max_minutes
    for kind, pattern in _barred_patterns(contract, ward.days):
        yield kind, dc.any_of([row[d] == OFF if on else row[d] != OFF for d, on in pattern])
    weekends = [(row[d] != OFF) | (row[d + 1] != OFF) for d in range(5, ward.days, 7)]
    yield "weekends", sum(weekends) <= contract.max_weekends


def decorum_model(ward):
    model, values = dc.Model(), [OFF, *ward.minutes]
    roster = {
        nurse: [model.enum_var(values, name=f"{nurse} on day {d}") for d in range(ward.days)]
        for nurse in ward.staff
    }
    for nurse, contract in ward.staff.items():
        for kind, rule in _rules(ward, contract, roster[nurse]):
            model.add(rule, group=f"{nurse}'s {kind}")
    for nurse, day in ward.leave:
        model.add(roster[nurse][day] == OFF, group=f"{nurse}'s leave")
    penalties = [price * (roster[who][day] != shift) for who, day, shift, price in ward.wants]
    penalties += [price * (roster[who][day] == shift) for who, day, shift, price in ward.avoids]
    for day, shift, wanted, if_short, if_over in ward.cover:
        surplus = dc.count([row[day] for row in roster.values()], shift) - wanted
        penalties += [if_short * dc.maximum([0, -surplus]), if_over * dc.maximum([0, surplus])]
    total = sum(penalties)
    model.minimize(total)

    def solution(result):
        return {nurse: result[row] for nurse, row in roster.items()}

    return SimpleNamespace(model=model, x=roster, objective=total, solution=solution)


def cp_sat_model(ward):
    from ortools.sat.python.cp_model import CpModel

    model, values, roster = CpModel(), [OFF, *ward.minutes], {}
    for nurse, contract in ward.staff.items():
        row = [{value: model.new_bool_var("") for value in values} for _ in range(ward.days)]
        roster[nurse] = row
        for cell in row:
            model.add_exactly_one(cell.values())
        for today, tomorrow in pairwise(row):
            for shift, barred in ward.not_after.items():
                model.add_at_most_one(today[shift], *map(tomorrow.get, barred))
        counts = {shift: sum(cell[shift] for cell in row) for shift in ward.minutes}
        for shift, quota in contract.most.items():
            model.add(counts[shift] <= quota)
        worked = sum(ward.minutes[shift] * count for shift, count in counts.items())
        model.add_linear_constraint(worked, contract.min_minutes, contract.max_minutes)
        for _, pattern in _barred_patterns(contract, ward.days):
            model.add_bool_or(row[d][OFF] if on else ~row[d][OFF] for d, on in pattern)
        weekends = []
        for saturday in range(5, ward.days, 7):
            weekends.append(model.new_bool_var(""))
            for cell in row[saturday : saturday + 2]:
                model.add_bool_or(cell[OFF], weekends[-1])
        model.add(sum(weekends) <= contract.max_weekends)
    model.add_bool_and(roster[nurse][day][OFF] for nurse, day in ward.leave)
    penalties = [price * (1 - roster[who][day][shift]) for who, day, shift, price in ward.wants]
    penalties += [price * roster[who][day][shift] for who, day, shift, price in ward.avoids]
    for day, shift, wanted, if_short, if_over in ward.cover:
        short, over = model.new_int_var(0, wanted, ""), model.new_int_var(0, len(roster), "")
        model.add(sum(row[day][shift] for row in roster.values()) - wanted == over - short)
        penalties += [if_short * short, if_over * over]
    total = sum(penalties)
    model.minimize(total)

    def solution(solver):
        def chosen(cell):
            return max(cell, key=lambda value: solver.value(cell[value]))

        return {nurse: list(map(chosen, row)) for nurse, row in roster.items()}

    return SimpleNamespace(model=model, x=roster, objective=total, solution=solution)


def cost(ward, plan):
    for nurse, contract in ward.staff.items():
        row, counts = plan[nurse], Counter(plan[nurse])
        marks = "".join("." if shift == OFF else "w" for shift in row)
        worked = sum(minutes * counts[shift] for shift, minutes in ward.minutes.items())
        weekends = sum("w" in marks[day : day + 2] for day in range(5, ward.days, 7))
        inner_runs, inner_rests = marks.split(".")[1:-1], marks.split("w")[1:-1]
        checks = {
            "days": len(row) == ward.days,
            "rotation": not any(b in ward.not_after.get(a, []) for a, b in pairwise(row)),
            "quotas": all(counts[shift] <= quota for shift, quota in contract.most.items()),
            "hours": contract.min_minutes <= worked <= contract.max_minutes,
            "longest run": "w" * (contract.max_run + 1) not in marks,
            "shortest run": not any(0 < len(run) < contract.min_run for run in inner_runs),
            "shortest rest": not any(0 < len(rest) < contract.min_rest for rest in inner_rests),
            "weekends": weekends <= contract.max_weekends,
        }
        assert all(checks.values()), (nurse, checks)
    assert all(plan[nurse][day] == OFF for nurse, day in ward.leave), "someone works on leave"
    on_duty = Counter(cell for row in plan.values() for cell in enumerate(row))
    total = sum(price * (plan[who][day] != shift) for who, day, shift, price in ward.wants)
    total += sum(price * (plan[who][day] == shift) for who, day, shift, price in ward.avoids)
    for day, shift, wanted, if_short, if_over in ward.cover:
        surplus = on_duty[day, shift] - wanted
        total += max(-surplus * if_short, surplus * if_over)
    return total
