"""Two weeks of shifts for a ward, with costs, and mended calmly when a nurse falls sick."""

import decorum as dc

NURSES = ["Ada", "Bo", "Cem", "Dee", "Eli", "Fay", "Gus", "Hal"]
DAYS = range(14)
SHIFTS = ["off", "early", "late", "night"]
PART_TIME = ["Gus", "Hal"]
WEEKENDS = [(5, 6), (12, 13)]
COVER = {"early": 2, "late": 2, "night": 1}
WISHES = [("Ada", 5), ("Ada", 6), ("Bo", 5), ("Cem", 5), ("Dee", 5), ("Dee", 12), ("Gus", 0)]

# A state is the last shift and the days worked in a row: at most 5, never on an earlier shift.
RESTED = ("off", 0)
STATES = [RESTED, *((shift, run) for shift in SHIFTS[1:] for run in range(1, 6))]
STEPS = [(state, "off", RESTED) for state in STATES] + [
    ((last, run), shift, (shift, run + 1))
    for last, run in STATES
    for shift in SHIFTS[1:]
    if run < 5 and SHIFTS.index(shift) >= SHIFTS.index(last)
]

ward = dc.Model()
roster = {
    nurse: [ward.enum_var(SHIFTS, name=f"{nurse} on day {day}") for day in DAYS] for nurse in NURSES
}
for day in DAYS:
    on_duty = [shifts[day] for shifts in roster.values()]
    limits = {shift: (1, wanted) for shift, wanted in COVER.items()}
    ward.add(dc.cardinality(on_duty, limits), name=f"day {day} is covered", group="cover")
    short = sum(COVER.values()) - sum(shift != "off" for shift in on_duty)
    ward.add(dc.cost(20 * short), name=f"agency staff on day {day}", group="cover")
for nurse, shifts in roster.items():
    contract = f"{nurse}'s contract"
    rest = dc.regular(shifts, STEPS, RESTED, STATES)
    ward.add(rest, name=f"{nurse} gets enough rest", group=contract)
    days_off = range(6, 9) if nurse in PART_TIME else range(4, 7)
    load = dc.cardinality(shifts, {"off": days_off, "night": range(4)})
    ward.add(load, name=f"{nurse} has a fair load", group=contract)
    for saturday, sunday in WEEKENDS:
        whole = dc.soft((shifts[saturday] == "off") == (shifts[sunday] == "off"), cost=3)
        ward.add(whole, name=f"{nurse}'s weekend of day {saturday} is split", group="weekends")
for nurse, day in WISHES:
    wish = dc.soft(roster[nurse][day] == "off", cost=5)
    ward.add(wish, name=f"{nurse} wants day {day} off", group="wishes")
ward.add(dc.cost(2 * dc.count(roster["Hal"], "night")), name="Hal's taxi home after nights")


def show(title, result):
    print(f"{title}: it costs {result.cost}")
    for name, amount in result.costs.items():
        print(f"  {amount:3}  {name}")
    for nurse, shifts in roster.items():
        letters = ("." if result[x] == "off" else result[x][0].upper() for x in shifts)
        marks = ("*" if x in result.changed else " " for x in shifts)
        print(f"  {nurse:4}", "".join(map(str.__add__, letters, marks)).rstrip())


published = ward.solve(time_limit=3, workers=2)
show("The roster", published)

# Eli calls in on a working day. The days before it are history.
today = next(day for day in DAYS[3:] if published[roster["Eli"][day]] != "off")
past = [x == published[x] for shifts in roster.values() for x in shifts[:today]]
ward.add(dc.all_of(past), name="the past is fixed")
ward.add(roster["Eli"][today] == "off", name="Eli is sick")
mended = ward.solve(move_cost=1, time_limit=3)  # a wish is worth five changed shifts
show(f"\nEli is sick on day {today}, and {len(mended.changed)} shifts change", mended)

for nurse in NURSES[:6]:
    ward.add(
        roster[nurse][today + 1] == "off",
        name=f"{nurse} is on a course on day {today + 1}",
        group="the course",
    )
print("\nThese cannot all hold:")
for group in ward.conflict(grouped=True).groups:
    print(" ", group)
