"""A ward's roster with costs: a sick leave mended at once, and why two requests are turned down."""

from itertools import pairwise
from random import Random

import decorum as dc

NURSES = ["Ann", "Bo", "Cy", "Dee", "Eli", "Flo", "Gus", "Hal", "Ida", "Jo"]
DAYS = range(1, 29)
NEEDED = {"early": 3, "late": 2}
SIGNS = {"early": "E", "late": "L", "off": "."}

ward = dc.Model()
shift = {(n, d): ward.enum_var(list(SIGNS), name=f"{n} on day {d}") for n in NURSES for d in DAYS}
for day in DAYS:
    for kind, need in NEEDED.items():
        on_duty = dc.count([shift[nurse, day] for nurse in NURSES], kind)
        ward.add(on_duty >= need, name=f"{kind} cover on day {day}")
for nurse in NURSES:
    row, rules = [shift[nurse, day] for day in DAYS], f"{nurse}'s contract"
    for today, tomorrow in pairwise(row):
        ward.add(dc.implies(today == "late", tomorrow != "early"), group=rules)
    for monday in range(0, len(row), 7):
        ward.add(dc.count(row[monday : monday + 7], "off") >= 2, group=rules)

random = Random(3)
weekends = [day for day in DAYS if day % 7 in (6, 0)]
for nurse in NURSES:
    for day in random.sample(weekends, 4):
        wish = dc.soft(shift[nurse, day] == "off", cost=random.randint(1, 9))
        ward.add(wish, name=f"{nurse} wants day {day} off")


def show(title, plan):
    took = f"{1000 * plan.stats.seconds:.0f} ms"
    print(f"\n{title}: cost {plan.cost}, {plan.status.name.lower()}, in {took}")
    for nurse in NURSES:
        cells = [shift[nurse, day] for day in DAYS]
        marks = [("*" if cell in plan.changed else " ") + SIGNS[plan[cell]] for cell in cells]
        print(f"  {nurse:<4}{''.join(marks)}")
    print("  Not granted:", ", ".join(f"{name} ({cost})" for name, cost in plan.costs.items()))


plan = ward.solve()
show(f"Four weeks, {len(ward.constraints)} rules and wishes", plan)

for day in (9, 10, 11):
    ward.add(shift["Bo", day] == "off", group="Bo is sick")
plan = ward.solve(move_cost=1)
show("Bo is sick on days 9 to 11. Each move (*) costs 1", plan)

name = max(plan.costs, key=plan.costs.get)
nurse, _, _, day, _ = name.split()
print(f"\n{name}. Why not?\n  {ward.why_not(shift[nurse, int(day)] == 'off')}")

print("\nFive nurses ask for a course on day 10. Why is that refused?")
for nurse in NURSES[-5:]:
    ward.add(shift[nurse, 10] == "off", group="the course")
print(" ", ward.conflict(grouped=True).summary)

ward.remove(ward.groups["Bo is sick"])
show("Bo is well again, so the course fits", ward.solve(move_cost=1))
