"""What goes wrong with a plan of each family, told to each solver, and checked without one.

Each is drawn from the plan by a seed, so both solvers meet the same one. `tell_cp_sat` also hints
the old plan, and gives a literal for each variable of Decorum's model that says it has not moved.
"""

from itertools import product

import decorum as dc

OFF = "off"


def _stays(model, variable, value):
    model.add_hint(variable, value)
    stays = model.new_bool_var("")
    model.add(variable == value).only_enforce_if(stays)
    return stays


def _hint_choice(model, literals, chosen):
    for value, literal in literals.items():
        model.add_hint(literal, value == chosen)
    return literals[chosen]


def _keep_out(model, start, length, begin, end, *conditions):
    is_before = model.new_bool_var("")
    model.add(start + length <= begin).only_enforce_if(is_before, *conditions)
    model.add(start >= end).only_enforce_if(~is_before, *conditions)


def leaves(plan):
    """Its values in a fixed order, one for each variable of Decorum's model."""
    if isinstance(plan, dict):
        return leaves([plan[key] for key in sorted(plan)])
    if isinstance(plan, list | tuple):
        return [leaf for part in plan for leaf in leaves(part)]
    return [plan]


class SickLeave:
    """A nurse misses two days of work in a row."""

    move_cost = 10  # a shift that is not covered costs 100

    def __init__(self, ward, plan, random):
        self.plan = plan
        self.nurse, first = random.choice(
            [
                (nurse, day)
                for nurse, day in product(sorted(plan), range(ward.days - 1))
                if OFF not in plan[nurse][day : day + 2]
            ]
        )
        self.days = first, first + 1

    def tell_decorum(self, built):
        for day in self.days:
            built.model.add(built.x[self.nurse][day] == OFF)

    def tell_cp_sat(self, built):
        built.model.add_bool_and(built.x[self.nurse][day][OFF] for day in self.days)
        return [
            _hint_choice(built.model, cell, shift)
            for nurse, row in built.x.items()
            for cell, shift in zip(row, self.plan[nurse], strict=True)
        ]

    def is_met(self, plan):
        return all(plan[self.nurse][day] == OFF for day in self.days)


class ClosedRoom:
    """A room is closed for a day on which it is used."""

    move_cost = 1

    def __init__(self, term, plan, random):
        self.term, self.plan = term, plan
        period, self.room = random.choice(sorted(each for row in plan.values() for each in row))
        first = period - period % term.slots
        self.periods = range(first, first + term.slots)

    def tell_decorum(self, built):
        closed = list(self.term.rooms).index(self.room)
        for name, times in built.when.items():
            for time, place in zip(times, built.where[name], strict=True):
                built.model.add(dc.implies(place == closed, ~time.isin(self.periods)))

    def tell_cp_sat(self, built):
        model, booked, term, stays = built.model, built.x, self.term, []
        periods = range(term.days * term.slots)
        for (name, period, room), is_booked in booked.items():
            model.add_hint(is_booked, (period, room) in self.plan[name])
            if room == self.room and period in self.periods:
                model.add(is_booked == 0)
        for name, lectures in self.plan.items():
            held = [0, *(model.new_int_var(0, len(lectures), "") for _ in periods)]  # before each
            for p in periods:
                model.add(held[p + 1] == held[p] + sum(booked[name, p, r] for r in term.rooms))
            for number, (period, room) in enumerate(lectures):
                keeps_time, keeps_room = model.new_bool_var(""), model.new_bool_var("")
                model.add(held[period] <= number).only_enforce_if(keeps_time)
                model.add(held[period + 1] > number).only_enforce_if(keeps_time)
                is_there = [model.new_bool_var("") for _ in periods]
                for p in periods:
                    model.add(held[p] == number).only_enforce_if(is_there[p])
                    model.add_implication(is_there[p], booked[name, p, room])
                model.add_bool_or(~keeps_room, *is_there)
                stays += [keeps_time, keeps_room]
        return stays

    def is_met(self, plan):
        lectures = (lecture for row in plan.values() for lecture in row)
        return not any(room == self.room and period in self.periods for period, room in lectures)


class BrokenMachine:
    """From the start of some step of a job shop, its machine stands for a twentieth of the plan."""

    move_cost = 1

    def __init__(self, shop, plan, random):
        self.shop, self.plan = shop, plan
        steps = self.steps(plan)
        self.machine, self.begin, _ = random.choice(steps)
        self.end = self.begin + 1 + max(start + length for _, start, length in steps) // 20

    def steps(self, starts):
        return [
            (machine, start, length)
            for job, row in zip(self.shop.jobs, starts, strict=True)
            for (machine, length), start in zip(job, row, strict=True)
        ]

    def tell_decorum(self, built):
        for machine, start, length in self.steps(built.start):
            if machine == self.machine:
                built.model.add((start + length <= self.begin) | (start >= self.end))

    def tell_cp_sat(self, built):
        for machine, start, length in self.steps(built.start):
            if machine == self.machine:
                _keep_out(built.model, start, length, self.begin, self.end)
        pairs = zip(leaves(built.start), leaves(self.plan), strict=True)
        return [_stays(built.model, *pair) for pair in pairs]

    def is_met(self, plan):
        return all(
            machine != self.machine or start + length <= self.begin or start >= self.end
            for machine, start, length in self.steps(plan)
        )


class BrokenFlexibleMachine(BrokenMachine):
    """The same in a flexible shop, where a step may go to another machine."""

    def _rows(self, rows):
        """For each step: its lengths, its choice of machine and its start."""
        for job, row in zip(self.shop.jobs, rows, strict=True):
            for lengths, (choice, start) in zip(job, row, strict=True):
                yield lengths, choice, start

    def steps(self, plan):
        return [(machine, start, lengths[machine]) for lengths, machine, start in self._rows(plan)]

    def tell_decorum(self, built):
        for lengths, choice, start in self._rows(built.steps):
            if self.machine in lengths:
                is_clear = (start + lengths[self.machine] <= self.begin) | (start >= self.end)
                built.model.add(dc.implies(choice == self.machine, is_clear))

    def tell_cp_sat(self, built):
        model, broken, stays = built.model, self.machine, []
        for new, old in zip(self._rows(built.steps), self._rows(self.plan), strict=True):
            lengths, uses, start = new
            if broken in lengths:
                _keep_out(model, start, lengths[broken], self.begin, self.end, uses[broken])
            stays += [_hint_choice(model, uses, old[1]), _stays(model, start, old[2])]
        return stays


class LateTask:
    """A task of a project is held up for a twentieth of the plan."""

    move_cost = 1

    def __init__(self, project, plan, random):
        self.plan = plan
        self.task = random.choice([n for n, length in enumerate(project.durations) if length])
        self.release = plan[self.task] + 1 + max(plan) // 20

    def tell_decorum(self, built):
        built.model.add(built.start[self.task] >= self.release)

    def tell_cp_sat(self, built):
        built.model.add(built.start[self.task] >= self.release)
        return [_stays(built.model, *pair) for pair in zip(built.start, self.plan, strict=True)]

    def is_met(self, plan):
        return plan[self.task] >= self.release


DISRUPTIONS = {
    "nurses": SickLeave,
    "timetable": ClosedRoom,
    "job_shop": BrokenMachine,
    "flexible_shop": BrokenFlexibleMachine,
    "project": LateTask,
}
