"""The instances that `answers.tsv` lists, and the modules that model them."""

import csv
import runpy
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

# Added to a cost and to the best known before they are divided, since the best can be near 0.
OFFSETS = {"nurses": 500, "timetable": 200, "job_shop": 0, "flexible_shop": 0, "project": 0}
# The search was tuned on these. The others are held out.
TUNED = {
    *("Instance1", "Instance4", "Instance8", "Instance16"),
    *("comp01", "comp07", "comp12"),
    *("ft10", "ta21", "ta71", "mk10", "j301_1", "j1201_1"),
}


class Instance(NamedTuple):
    path: Path
    family: str
    best_known: int | None
    models: Path  # the folder of the families' modules

    @property
    def name(self):
        return self.path.stem

    def load(self):
        """The family's functions, and the data."""
        family = SimpleNamespace(**runpy.run_path(str(self.models / f"{self.family}.py")))
        return family, family.read(self.path)

    def ratio(self, cost):
        offset = OFFSETS[self.family]
        return (cost + offset) / (self.best_known + offset)


def listed(folder, models):
    with (folder / "answers.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        Instance(folder / row["file"], row["family"], int(best) if best.isdigit() else None, models)
        for row in rows
        for best in [row["best_known"]]
    ]
