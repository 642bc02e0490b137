"""A bicycle configurator with no dead ends.

Run it for a scripted visit, or with `--interactive` to make your own: type `frame=steel` to pick a
value, `frame` to take the pick back, and nothing to finish.
"""

import sys

import decorum as dc


def bicycle():
    model = dc.Model()
    frame = model.enum_var(["steel", "aluminium", "carbon"], name="frame")
    drive = model.enum_var(["chain", "belt"], name="drive")
    gears = model.enum_var(["single", "hub", "derailleur"], name="gears")
    motor = model.enum_var(["none", "hub", "crank"], name="motor")
    rack = model.enum_var(["no", "yes"], name="rack")
    rules = {
        "a belt cannot change sprockets": dc.implies(drive == "belt", gears != "derailleur"),
        "carbon frames take only derailleurs": dc.implies(frame == "carbon", gears == "derailleur"),
        "the hub holds gears or a motor": (gears != "hub") | (motor != "hub"),
        "a crank motor needs aluminium": dc.implies(motor == "crank", frame == "aluminium"),
        "the hub motor's battery sits in the rack": dc.implies(motor == "hub", rack == "yes"),
        "carbon cannot carry a rack": dc.implies(frame == "carbon", rack == "no"),
    }
    for name, rule in rules.items():
        model.add(rule, name=name)
    # An expression, not a variable: a shop needs its two ends, not every amount between.
    price = 490 + 890 * (frame == "carbon") + 145 * (drive == "belt") + 650 * (motor != "none")
    return model, price + 190 * (gears == "hub") + 39 * (rack == "yes")


class Configurator:
    """A pick is a constraint with a priority, so a later wish can displace it."""

    def __init__(self, model, price):
        self.model = model
        self.price = price
        self.picks = {}

    def show(self):
        for name, values in self.model.valid_values().items():
            print(f"  {'*' if name in self.picks else ' '} {name:<6} {', '.join(values)}")
        print("    price  from {} to {}".format(*self.model.bounds(self.price)))

    def take_back(self, name):
        if name in self.picks:
            self.model.remove(self.picks.pop(name))

    def pick(self, name, value):
        model = self.model
        wish = model.variables[name] == value
        self.take_back(name)
        if value not in model.valid_values()[name]:
            print(model.why(~wish))
            with model.assuming(wish):
                repairs = model.repairs(limit=1)
            if not repairs:
                return
            print("To make room, I give up:", "; ".join(sorted(pick.name for pick in repairs[0])))
            for other in [other for other, pick in self.picks.items() if pick in repairs[0]]:
                self.take_back(other)
        self.picks[name] = model.add(wish, name=f"you chose {name} {value}", priority=1)

    def obey(self, command):
        name, _, value = (word.strip() for word in command.partition("="))
        if name not in self.model.variables:
            print(f"There is no {name!r}; the parts are {', '.join(self.model.variables)}.")
            return
        try:
            self.pick(name, value) if value else self.take_back(name)
        except dc.ModelError as error:
            print(error)
        self.show()


def main():
    configurator = Configurator(*bicycle())
    configurator.show()
    if "--interactive" in sys.argv:
        for command in iter(lambda: sys.stdin.readline().strip(), ""):
            configurator.obey(command)
    else:
        for command in ["drive=belt", "frame=steel", "gears=hub", "motor=hub", "drive"]:
            print(f"\n> {command}")
            configurator.obey(command)
    configurator.model.minimize(configurator.price)
    print("\nThe cheapest that fits:", dict(configurator.model.solve().values))


if __name__ == "__main__":
    main()
