"""Writes a model's description as JSON, one variable or constraint to a line."""

from __future__ import annotations

import json
import os
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import ENUM, INT, REAL, Interval, Variable, quoted
from decorum.formats.atomic import write_file
from decorum.formats.load import format_by_suffix
from decorum.formats.saved.features import write_feature
from decorum.formats.saved.labels import write_labels
from decorum.formats.saved.operations import name_if_member
from decorum.formats.saved.shapes import within
from decorum.formats.saved.tasks import write_task
from decorum.formats.saved.terms import TermWriter
from decorum.formats.saved.values import write_integers, write_value
from decorum.formats.source import MAX_BYTES, MAX_VARIABLES
from decorum.problem.constraint import Constraint
from decorum.problem.description import Description

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
_KEYS_OF_VERSION_1 = {
    *("format", "version", "auto_relax", "generated_names", "variables", "tables", "terms"),
    *("constraints", "minimize", "maximize", "solution"),
    *("name", "type", "values", "active"),
    *("expr", "named", "priority", "relaxed", "because", "weight"),
}


def save(description: Description, path: str | os.PathLike[str]) -> None:
    """Write the file, or raise and leave it as it was. What is written can be loaded."""
    name = os.fsdecode(path)
    with within(f"cannot save {name}"):
        if (other := format_by_suffix(name)) not in (None, "json"):
            raise ModelError(f"the extension stands for {other}, but a model is saved as .json")
        # JSON has an escape for a lone surrogate, and UTF-8 has no bytes.
        content = _text(_document(description)).encode(errors="backslashreplace")
        if len(content) > MAX_BYTES or len(description.variables) > MAX_VARIABLES:
            raise ModelError(
                f"a file is limited to {MAX_BYTES // 2**20} MiB of text and {MAX_VARIABLES:,} "
                "variables; pickle the model"
            )
    write_file(name, content)


def _document(description: Description) -> dict[str, Any]:
    objective = description.objective
    roots = [constraint.expr for constraint in description.constraints]
    writer = TermWriter(roots if objective is None else [*roots, objective[0]])
    document = {
        "format": "decorum",
        "version": 1,
        "auto_relax": description.auto_relax,
        "generated_names": [description.variables_named, description.constraints_added],
        "variables": list(map(_variable, description.variables)),
        "tables": writer.tables,
        "terms": writer.terms,
        "constraints": [_constraint(c, description, writer) for c in description.constraints],
    }
    if description.features:
        document["features"] = list(map(write_feature, description.features))
    if description.tasks:
        document["tasks"] = list(map(write_task, description.tasks))
    if objective is not None:
        with within("the objective"):
            document["maximize" if objective[1] else "minimize"] = writer.write(objective[0])
    if description.solution is not None:
        document["solution"] = {x.name: _value(v) for x, v in description.solution.items()}
    document["version"] = max(writer.version, 1 if _fits_version_1(document) else 2)
    return document


def _fits_version_1(document: dict[str, Any]) -> bool:
    """Whatever has a later key needs a later version, so such keys are left out when empty."""
    entries = [document, *document["variables"], *document["constraints"]]
    return all(entry.keys() <= _KEYS_OF_VERSION_1 for entry in entries)


def _variable(x: Variable) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": x.name, "type": "composite" if x.members else x.sort}
    with within(f"the variable {quoted(x.name)}"):
        if x.sort is ENUM:
            entry["values"] = list(map(_value, x.declared))
        elif x.sort is INT:
            entry["values"] = write_integers(x.declared)
        elif x.sort is REAL:
            entry["values"] = _value(x.declared)
    if not x.starts_active:
        entry["active"] = False
    return entry | write_labels(x)


def _value(value: Any) -> Any:
    return write_value(
        (value.min, value.max) if isinstance(value, Interval) else name_if_member(value)
    )


def _constraint(c: Constraint, description: Description, writer: TermWriter) -> dict[str, Any]:
    with within(f"the constraint {quoted(c.name)}"):
        entry = {"name": c.name, "expr": writer.write(c.expr)}
        if not c._is_named:
            entry["named"] = False
        if c.priority is not None:
            entry["priority"] = write_value(c.priority)
    if c._label is not None:
        entry["label"] = c._label
    if c.group is not None:
        entry["group"] = c.group
    if c.name in description.relaxed:
        entry["relaxed"] = True
    if c.because is not None:
        entry["because"] = [ground.name for ground in c.because]
    if c.name in description.weights:
        entry["weight"] = description.weights[c.name]
    return entry


def _text(document: dict[str, Any]) -> str:
    members = []
    for key, value in document.items():
        if key == "solution" and value:
            lines = (f"{_encode(name)}: {_encode(each)}" for name, each in value.items())
            text = "{\n    " + ",\n    ".join(lines) + "\n  }"
        elif key in ("variables", "tables", "terms", "constraints", "features", "tasks") and value:
            text = "[\n    " + ",\n    ".join(map(_encode, value)) + "\n  ]"
        else:
            text = _encode(value)
        members.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(members) + "\n}\n"
