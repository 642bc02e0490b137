"""A workshop in which most steps can go on several machines, mended after a breakdown."""

from itertools import pairwise

import decorum as dc

CUT, DRILL = {"laser": 2, "saw": 4}, {"mill": 3, "drill": 2}
ORDERS = {  # the colour, the hour at which it is due, and for each step its hours on each machine
    "gate": ("black", 12, [{"laser": 3, "saw": 5}, DRILL, {"booth": 3}]),
    "rail": ("black", 14, [CUT, {"mill": 4}, {"booth": 2}]),
    "sign": ("white", 7, [{"laser": 2}, DRILL, {"booth": 1}]),
    "shelf": ("white", 9, [CUT, {"mill": 2, "drill": 3}, {"booth": 2}]),
    "frame": ("black", 16, [{"saw": 3}, {"mill": 3, "drill": 4}, {"booth": 2}]),
}
CLEANING = {("black", "white"): 3, ("white", "black"): 1}  # hours, between colours in the booth
HORIZON = 40

shop = dc.Model()
work = {machine: [] for machine in ("laser", "saw", "mill", "drill", "booth")}
steps = []
for order, (_, due, route) in ORDERS.items():
    own = []
    for verb, hours in zip(("cut", "bore", "paint"), route, strict=True):
        step = shop.task((min(hours.values()), max(hours.values())), 0, HORIZON, f"{verb} {order}")
        options = [shop.task(hours[m], 0, HORIZON, f"{step} ({m})", optional=True) for m in hours]
        shop.add(dc.alternative(step, options), name=f"one machine to {step}")
        for machine, option in zip(hours, options, strict=True):
            work[machine].append(option)
        own.append(step)
    for first, then in pairwise(own):
        shop.add(first.end <= then.start, name=f"{first}, then {then}")
    shop.add(dc.cost(10 * dc.maximum([own[-1].end - due, 0])), name=f"the {order} is late")
    steps += own

colours = [colour for colour, _, _ in ORDERS.values()]
cleaning = [[CLEANING.get((first, then), 0) for then in colours] for first in colours]
for machine, tasks in work.items():
    setup = cleaning if machine == "booth" else None
    shop.add(dc.no_overlap(tasks, setup=setup), name=f"the {machine} does one thing at a time")
shop.minimize(dc.maximum([step.end for step in steps]))


def show(title, result):
    print(f"{title}: done at hour {result.objective}, at a cost of {result.cost}")
    for name, amount in result.costs.items():
        print(f"  {amount:3}  {name}")
    for machine, tasks in work.items():
        placed = sorted((result[task], task.name.split()[1]) for task in tasks if result[task])
        print(f"  {machine:6}", ", ".join(f"{order} {a}-{b}" for (a, b), order in placed))


show("The plan", shop.solve())

repair = shop.task(4, 2, 6, name="repair")
shop.add(dc.no_overlap([*work["laser"], repair]), name="the laser is down from 2 to 6")
mended = shop.solve(move_cost=dict.fromkeys(steps, 2))  # a late hour is worth five moved steps
moved = [step for step in steps if step.start in mended.changed]
show(f"\nThe laser breaks down, and {len(moved)} steps move", mended)

sign = shop.tasks["paint sign"]
shop.add(sign.start <= 3, name="the sign is painted by hour 3")
print("\nA rush order cannot be met:", shop.conflict().summary)
