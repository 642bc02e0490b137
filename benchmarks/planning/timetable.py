"""Course timetables, in the format of ITC-2007's track 3.

A plan gives each course the (period, room) of its lectures, in order of time.
"""

import re
from collections import defaultdict
from itertools import pairwise, product
from types import SimpleNamespace

import decorum as dc

_DAY_SHORT = 5  # the competition's prices; a student with no seat and a further room cost 1
_ISOLATED = 2


def read(path):
    head, *parts = re.split(r"^([A-Z_]+)[:.]\s*$", path.read_text("utf-8"), flags=re.MULTILINE)
    sizes = dict(re.findall(r"(\w+): *(\S+)", head))
    tables = {
        title: [line.split() for line in body.splitlines() if line.strip()]
        for title, body in zip(parts[::2], parts[1::2], strict=True)
    }
    slots, courses, teachers = int(sizes["Periods_per_day"]), {}, defaultdict(list)
    for name, teacher, *numbers in tables["COURSES"]:
        lectures, min_days, students = map(int, numbers)
        courses[name] = SimpleNamespace(
            lectures=lectures, min_days=min_days, students=students, barred=set()
        )
        teachers[teacher].append(name)
    for name, day, slot in tables["UNAVAILABILITY_CONSTRAINTS"]:
        courses[name].barred.add(slots * int(day) + int(slot))
    return SimpleNamespace(
        days=int(sizes["Days"]),
        slots=slots,
        courses=courses,
        teachers=teachers,
        rooms={room: int(seats) for room, seats in tables["ROOMS"]},
        curricula={row[0]: row[2:] for row in tables["CURRICULA"]},
    )


def _adjacent(term, period):
    slot = period % term.slots
    return [period + step for step in (-1, 1) if 0 <= slot + step < term.slots]


def _groups(term):
    """The courses of a group never meet at once."""
    return [*term.teachers.values(), *term.curricula.values()]


def decorum_model(term):
    model, periods, rooms = dc.Model(), term.days * term.slots, list(term.rooms)
    when, where, bookings, penalties = {}, {}, [], []
    for name, course in term.courses.items():
        when[name] = times = model.int_vars(course.lectures, 0, periods - 1)
        where[name] = places = model.int_vars(course.lectures, 0, len(rooms) - 1)
        for earlier, later in pairwise(times):
            model.add(earlier < later)
        unseated = [max(course.students - term.rooms[room], 0) for room in rooms]
        for time, place in zip(times, places, strict=True):
            if course.barred:
                model.add(~time.isin(course.barred))
            bookings.append(len(rooms) * time + place)
            penalties.append(dc.element(unseated, place))
        days = dc.n_values([time // term.slots for time in times])
        penalties += [_DAY_SHORT * dc.maximum([0, course.min_days - days]), dc.n_values(places) - 1]
    model.add(dc.all_different(bookings))
    for group in _groups(term):
        model.add(dc.all_different([time for name in group for time in when[name]]))
    for group in term.curricula.values():
        times = [time for name in group for time in when[name]]
        meets = [dc.any_of([time == period for time in times]) for period in range(periods)]
        for period in range(periods):
            has_company = dc.any_of([meets[other] for other in _adjacent(term, period)])
            penalties.append(_ISOLATED * (meets[period] & ~has_company))
    total = sum(penalties)
    model.minimize(total)

    def solution(result):
        def lectures(name):
            pairs = zip(when[name], where[name], strict=True)
            return [(result[time], rooms[result[place]]) for time, place in pairs]

        return {name: lectures(name) for name in term.courses}

    return SimpleNamespace(model=model, when=when, where=where, objective=total, solution=solution)


def cp_sat_model(term):
    from ortools.sat.python.cp_model import CpModel

    model, periods, rooms = CpModel(), range(term.days * term.slots), term.rooms
    booked = {key: model.new_bool_var("") for key in product(term.courses, periods, rooms)}
    meets, penalties = {}, []

    def any_of(literals):
        either = model.new_bool_var("")
        model.add_max_equality(either, literals)
        return either

    for name, course in term.courses.items():
        meets[name] = row = [model.new_bool_var("") for _ in periods]
        for period in periods:
            model.add_exactly_one(~row[period], *(booked[name, period, room] for room in rooms))
        model.add_bool_and(~row[period] for period in course.barred)
        model.add(sum(row) == course.lectures)
        days = sum(any_of(row[first : first + term.slots]) for first in periods[:: term.slots])
        missing = model.new_int_var(0, course.min_days, "")
        model.add_max_equality(missing, [course.min_days - days, 0])
        penalties.append(_DAY_SHORT * missing - 1)
        for room, seats in rooms.items():
            uses = [booked[name, period, room] for period in periods]
            penalties.append(any_of(uses) + max(course.students - seats, 0) * sum(uses))
    for period, room in product(periods, rooms):
        model.add_at_most_one(booked[name, period, room] for name in term.courses)
    for period, group in product(periods, _groups(term)):
        model.add_at_most_one(meets[name][period] for name in group)
    for period, group in product(periods, term.curricula.values()):
        is_isolated = model.new_bool_var("")
        company = sum(meets[name][other] for name in group for other in _adjacent(term, period))
        model.add(sum(meets[name][period] for name in group) <= company + is_isolated)
        penalties.append(_ISOLATED * is_isolated)
    total = sum(penalties)
    model.minimize(total)

    def solution(solver):
        plan = {name: [] for name in term.courses}
        for (name, *lecture), is_booked in booked.items():
            if solver.value(is_booked):
                plan[name].append(tuple(lecture))
        return plan

    return SimpleNamespace(model=model, x=booked, objective=total, solution=solution)


def cost(term, plan):
    bookings = [tuple(lecture) for name in term.courses for lecture in plan[name]]
    assert len(set(bookings)) == len(bookings), "a room is booked twice"
    times, total = {name: [period for period, _ in plan[name]] for name in term.courses}, 0
    for name, course in term.courses.items():
        allowed = set(range(term.days * term.slots)) - course.barred
        assert len(times[name]) == course.lectures and allowed >= set(times[name]), name
        rooms = [room for _, room in plan[name]]
        days = len({period // term.slots for period in times[name]})
        total += _DAY_SHORT * max(course.min_days - days, 0) + len(set(rooms)) - 1
        total += sum(max(course.students - term.rooms[room], 0) for room in rooms)
    for group in _groups(term):
        taken = [period for name in group for period in times[name]]
        assert len(set(taken)) == len(taken), f"{group} clash"
    for group in term.curricula.values():
        busy = {period for name in group for period in times[name]}
        total += _ISOLATED * sum(busy.isdisjoint(_adjacent(term, period)) for period in busy)
    return total
