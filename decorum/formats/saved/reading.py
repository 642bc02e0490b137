"""Builds a model from its JSON."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable
from math import inf, nextafter
from typing import Any, NoReturn

from decorum.errors import ModelError
from decorum.expressions import INT, REAL, Variable, as_constraint, quoted, variables_of
from decorum.formats.saved.features import read_feature
from decorum.formats.saved.labels import read_labels
from decorum.formats.saved.shapes import VERSION, exactly, expect, record, shown, within
from decorum.formats.saved.tasks import read_task
from decorum.formats.saved.terms import TermReader
from decorum.formats.saved.values import read_integers, read_value
from decorum.formats.source import MAX_VARIABLES, Source
from decorum.model import Constraint, Model
from decorum.model.arguments import checked_name, real_interval
from decorum.model.editor import check_costs

_SECTIONS: dict[str, Any] = {
    "auto_relax": False,
    "generated_names": [0, 0],
    "tables": [],
    "terms": [],
    "features": [],
    "tasks": [],
    "minimize": None,
    "maximize": None,
    "solution": None,
}
_CONSTRAINT = {
    "named": True,
    "priority": None,
    "relaxed": False,
    "because": None,
    "weight": None,
    "group": None,
    "label": None,
}
_MOST_NAMES = 2**60


def read(source: Source) -> Model:
    """The model that `Model.save` wrote."""
    try:
        return _Reader().model_of(_parse(source))
    except ModelError as error:
        raise source.error(str(error)) from None


def _parse(source: Source) -> dict[str, Any]:
    text = source.text
    try:
        found = json.loads(text, object_pairs_hook=_object, parse_constant=_constant)
    except json.JSONDecodeError as error:
        content = text.rstrip()
        is_open = content.lstrip().startswith("{") and not content.endswith("}")
        is_cut = is_open or error.pos >= len(content)
        advice = "; the file seems to be cut short" if is_cut else ""
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise source.error_at(f"not valid JSON: {cause}{advice}", error.pos) from None
    except RecursionError:
        raise ModelError("the JSON is nested too deeply") from None
    except ValueError:
        raise ModelError("an integer has too many digits") from None
    if type(found) is not dict or found.get("format") != "decorum":
        raise ModelError('this JSON is not a saved model: it lacks "format": "decorum"')
    version = found.get("version")
    if type(version) is not int or version < 1:
        raise ModelError(f'"version" must be a positive integer, not {shown(version)}')
    if version > VERSION:
        raise ModelError(
            f"the file has version {shown(version)}, which is newer than the version {VERSION} "
            "that this Decorum reads; upgrade Decorum"
        )
    return record(found, ("format", "version", "variables", "constraints"), _SECTIONS)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ModelError(f"an object has the key {quoted(key)} twice")
    return found


def _constant(word: str) -> NoReturn:
    raise ModelError(f'JSON has no {word}; infinity is written {{"float": "inf"}}')


class _Reader:
    """Propagation is left for the first call on the model."""

    def __init__(self) -> None:
        self.model = Model()
        self.problem = self.model._problem
        self.terms = TermReader(self.model._problem.variable)

    def model_of(self, document: dict[str, Any]) -> Model:
        model = self.model
        _each(document, "variables", self._variable)
        _each(document, "features", lambda found: read_feature(self.problem, found))
        _each(document, "tasks", lambda found: read_task(self.problem, found))
        _each(document, "tables", self.terms.add_table)
        _each(document, "terms", self.terms.add_term)
        _each(document, "constraints", self._constraint)
        for sense, optimise in (("minimize", model.minimize), ("maximize", model.maximize)):
            if document[sense] is not None:
                with within(sense):
                    if self.problem.objective is not None:
                        raise ModelError("a model has one objective")
                    optimise(self.terms.read(document[sense]))
        if document["solution"] is not None:
            with within("solution"):
                self._solution(expect(dict, document["solution"]))
        with within("generated_names"):
            named, added = (expect(int, n) for n in exactly(2, document["generated_names"]))
            if not (0 <= named < _MOST_NAMES and 0 <= added < _MOST_NAMES):
                raise ModelError("a count is out of range")
        model._problem.variables_named = named
        model._problem.constraints_added = max(added, len(model.constraints))
        with within("auto_relax"):
            model._editor.auto_relax = expect(bool, document["auto_relax"])
        return model

    def _variable(self, found: Any) -> None:
        model = self.model
        if len(self.problem.variables) == MAX_VARIABLES:
            raise ModelError(f"a file is limited to {MAX_VARIABLES:,} variables")
        is_boolean = expect(dict, found).get("type") == "bool"
        required = ("name", "type") if is_boolean else ("name", "type", "values")
        entry = record(found, required, {"active": True, "label": None, "value_labels": []})
        name, active = expect(str, entry["name"]), expect(bool, entry["active"])
        match entry["type"]:
            case "bool":
                model.bool_var(name=name, active=active)
            case "int":
                model.int_var(read_integers(entry["values"]), name=name, active=active)
            case "enum":
                values = map(read_value, expect(list, entry["values"]))
                model.enum_var(values, name=name, active=active)
            case "real":
                low, high = map(read_value, exactly(2, entry["values"]))
                model.real_var(low, high, name=name, active=active)
            case "composite":
                members = map(self._member, expect(list, entry["values"]))
                model.composite_var(members, name=name, active=active)
            case other:
                raise ModelError(
                    f"a type is bool, int, enum, real or composite, not {shown(other)}"
                )
        read_labels(self.problem.variables[name], entry)

    def _member(self, name: Any) -> Variable:
        if expect(str, name) not in self.problem.variables:
            raise ModelError(
                f"the member {quoted(name)} is not declared yet; members come before their "
                "composite, which therefore cannot contain itself"
            )
        return self.problem.variables[name]

    def _constraint(self, found: Any) -> None:
        entry = record(found, ("name", "expr"), _CONSTRAINT)
        constraints = self.problem.constraints
        name = checked_name(entry["name"], constraints, "constraint")
        expr = as_constraint(self.terms.read(entry["expr"]))
        priority = read_value(entry["priority"])
        if priority is not None and not isinstance(priority, int | float):
            raise ModelError(f"a priority is a number, not {shown(priority)}")
        because = entry["because"]
        if because is not None:
            because = tuple(
                dict.fromkeys(map(self.model._problem.constraint, expect(list, because)))
            )
        check_costs(expr, priority, because)
        group = None if entry["group"] is None else checked_name(entry["group"], {}, "group")
        is_named, serial = expect(bool, entry["named"]), len(constraints) + 1
        constraint = Constraint(
            name, is_named, expr, variables_of(expr), priority, because, serial, group
        )
        constraint.label = entry["label"]
        constraint._relaxed = expect(bool, entry["relaxed"])
        if constraint.relaxed and priority is None:
            raise ModelError("a constraint without a priority cannot be relaxed")
        self.problem.add_constraint(constraint, propagates=False)
        if entry["weight"] is not None:
            self.model.weights[name] = entry["weight"]

    def _solution(self, found: dict[str, Any]) -> None:
        values = {
            (x := self.model._problem.variable(name)): _value_of(x, found[name]) for name in found
        }
        self.problem.adopt_solution(values)
        for x in values:
            self.problem.restore_start(x)


def _each(document: dict[str, Any], section: str, take: Callable[[Any], None]) -> None:
    with within(section):
        entries = expect(list, document[section])
    for index, entry in enumerate(entries):
        name = entry.get("name") if type(entry) is dict else None
        with within(f"{section}[{index}]" + (f" ({quoted(name)})" if name else "")):
            take(entry)


def _value_of(x: Variable, found: Any) -> Any:
    value = read_value(found)
    if value is None:
        if not x.starts_active:
            return None
    elif x.sort is REAL:
        # A bound such as 0.1 stands for its decimal, so a box may reach one float past it.
        low, high = nextafter(x.declared.min, -inf), nextafter(x.declared.max, inf)
        box = real_interval(*map(read_value, exactly(2, found)))
        if low <= box.min and box.max <= high:
            return box
    elif x.members:
        for member in x.members:
            if member.name == value:
                return member
    elif x.sort is INT:
        if type(value) is int and value in x.declared:
            return value
    elif value in x.declared:
        return x.declared.symbols[x.declared.positions[value]]
    raise ModelError(f"{shown(value)} is not a value of {quoted(x)}")
