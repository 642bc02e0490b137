"""The labels of variables, values and constraints. A key is left out where there is none."""

from __future__ import annotations

from typing import Any

from decorum.expressions import Variable
from decorum.formats.saved.shapes import exactly, expect
from decorum.formats.saved.values import read_value, write_value


def write_labels(x: Variable) -> dict[str, Any]:
    entry: dict[str, Any] = {} if x._label is None else {"label": x._label}
    if x.value_labels:
        entry["value_labels"] = [[write_value(v), label] for v, label in x.value_labels.items()]
    return entry


def read_labels(x: Variable, entry: dict[str, Any]) -> None:
    x.label = entry["label"]
    pairs = (exactly(2, pair) for pair in expect(list, entry["value_labels"]))
    x.value_labels = {read_value(value): label for value, label in pairs}
