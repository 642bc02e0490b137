"""Drives the configurator by the messages of its front end, and reads only its view."""

import json

from decorum.notebook.session import Session
from decorum.notebook.view import view_of


class User:
    def __init__(self, model, **options):
        self.session = Session(model, **options)
        self.act("close")

    def act(self, action, *details):
        self.session.act(action, *details)
        self.view = json.loads(json.dumps(view_of(self.session), allow_nan=False))

    def names(self):
        return [row["name"] for row in self.view["rows"]]

    def row(self, name):
        return self.view["rows"][self.names().index(name)]

    def values(self, name):
        return {value["label"]: value["state"] for value in self.row(name)["values"]}

    def picks(self):
        return {pick["label"]: pick["state"] for pick in self.view["picks"]}

    def press(self, name, label):
        row = self.row(name)
        (value,) = (value for value in row["values"] if value["label"] == label)
        if value["state"] == "picked":
            self.act("unpick", row["pick"])
        else:
            self.type(name, value["token"])

    def type(self, name, text):
        self.act("choose", self.row(name)["id"], text)

    def tree(self):
        return {row["name"]: row for row in self.view["tree"]}

    def states(self, *names):
        return [self.tree()[name]["state"] for name in names]

    def tick(self, name):
        """Press a feature's radio button or tick box."""
        row = self.tree()[name]
        if row["state"] in ("picked", "refused"):
            return self.act("untick", row["id"])
        is_on = row["state"] == "forced" or (row["state"], row["control"]) == (
            "suggested",
            "checkbox",
        )
        return self.act("choose", row["id"], "0" if is_on else "1")

    def unfold(self, name, is_unfolded=True):
        self.act("unfold", self.tree()[name]["id"], is_unfolded)

    def switch(self, label, is_on):
        self.act("show", "Rules")
        switches = self.view["picks"] + self.view["rules"]
        self.act("show", "All")
        self.act("switch", next(each["id"] for each in switches if each["label"] == label), is_on)
