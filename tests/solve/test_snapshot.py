"""Snapshots share their nodes, and yet none sees a later one's values."""

from random import Random

import decorum as dc
from decorum.problem.snapshot import Snapshot


def test_every_version_agrees_with_a_dict():
    random, model = Random(1), dc.Model()
    variables = model.bool_vars(4200)
    versions = [(Snapshot(model.variables), {})]
    for reach in [1, 16, 17, 5, 4200, 300, 4200] * 3:
        snapshot, values = random.choice(versions)
        changes = {random.randrange(reach): random.choice([None, 1, 2, 3]) for _ in range(30)}
        entries = {slot: value and (variables[slot], value) for slot, value in changes.items()}
        versions.append((snapshot.updated(entries), values | changes))
    for snapshot, values in versions:
        assert [snapshot.get(x, None) for x in variables] == list(map(values.get, range(4200)))
        kept = sorted(pair for pair in values.items() if pair[1])
        assert [(x.slot, value) for x, value in snapshot] == kept
