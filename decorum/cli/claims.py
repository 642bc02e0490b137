"""Reads what `--set` and `--why` are given: `NAME=VALUE`, `NAME <= VALUE`, `NAME`, `not NAME`."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, cast

from decorum.errors import ModelError
from decorum.expressions import BOOL, ENUM, REAL, Expr, Variable, did_you_mean, quoted
from decorum.model import Model

_RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_MOST_SIGNS = 5  # that are tried as the end of a mistyped name
# DIMACS exports of Kconfig put a type after each name, which nobody wants to type.
_KCONFIG_TYPE = re.compile(r"\s+(?:bool|boolean|nonbool|tristate|int|hex|string)(?:\s.*)?")
_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}


def parse_claim(text: str, model: Model, option: str) -> Expr:
    """The constraint that an option's text states, or a `ModelError` with a suggestion."""
    try:
        limit = _limit_on_total(text.strip(), model)
        if limit is not None:
            return limit
        return _claim(text.strip(), model.variables, must_be_declared=option == "--set")
    except ModelError as error:
        raise ModelError(f"{option} {text!r}: {error}") from None


def parse_quantity(name: str, model: Model, option: str) -> Expr:
    """The total of the attribute with this name, or else the variable."""
    attributes = _attributes(model)
    if name in attributes:
        return model.features.total(name)
    if (variable := _find(name, model.variables)) is not None:
        return variable
    kind = "attribute or variable" if attributes else "variable"
    advice = did_you_mean(name, attributes) or did_you_mean(name, model.variables)
    raise ModelError(f"{option} {name!r}: there is no {kind} {name!r}{advice}")


def equality_hint(claim: Expr, model: Model) -> str | None:
    """`Media=Camera` reads like a choice in a group, but only ties two Booleans together."""
    if claim.op != "eq" or not all(
        side.op == "var" and side in model.features for side in claim.args
    ):
        return None
    above, below = (model.features[cast(Variable, side)] for side in claim.args)
    ancestor = below.parent
    while ancestor is not None and ancestor is not above:
        ancestor = ancestor.parent
    if ancestor is None:
        return None
    import shlex

    return (
        f"this means that {above.name} and {below.name} are both selected or both not; "
        f"to choose {below.name}, write --set {shlex.quote(below.name + '=true')}"
    )


def _attributes(model: Model) -> dict[str, None]:
    return {name: None for feature in model.features.values() for name in feature.attributes}


def _limit_on_total(text: str, model: Model) -> Expr | None:
    found = re.fullmatch(rf"(.+?)({'|'.join(_RELATIONS)})\s*([-+]?[0-9]+(?:\.[0-9]+)?)", text)
    if found is None or text in model.variables:
        return None
    name = _unquoted(found[1].strip())
    if name in model.variables or name not in _attributes(model):
        return None
    from decimal import Decimal

    limit: Expr = _RELATIONS[found[2]](model.features.total(name), Decimal(found[3]))
    return limit


def _claim(text: str, variables: Mapping[str, Variable], must_be_declared: bool) -> Expr:
    if (variable := _find(text, variables)) is not None:
        return _flag(variable)
    negated = re.sub(r"^(not\s+|[!~]\s*)", "", text)
    if (variable := _find(negated, variables)) is not None:
        return ~_flag(variable)
    # A name may hold any of the signs itself, so each of them is tried, the last first.
    signs = list(re.finditer("|".join(_RELATIONS), text))
    for sign in reversed(signs):
        if (variable := _find(text[: sign.start()].strip(), variables)) is not None:
            relation = _RELATIONS[sign[0]]
            strict = must_be_declared and relation is operator.eq
            value = _operand(variable, text[sign.end() :].strip(), variables, strict)
            return _compare(variable, relation, value)
    readings = [*(text[: sign.start()].strip() for sign in signs[:-_MOST_SIGNS:-1]), negated]
    for name in map(_unquoted, readings):
        if advice := did_you_mean(name, variables):
            raise ModelError(f"there is no variable {name!r}{advice}")
    raise ModelError(f"there is no variable {_unquoted(readings[0])!r}")


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def _find(name: str, variables: Mapping[str, Variable]) -> Variable | None:
    name = name if name in variables else _unquoted(name)
    if name in variables:
        return variables[name]
    typed = [
        variable
        for known, variable in variables.items()
        if known.startswith(name) and _KCONFIG_TYPE.fullmatch(known, len(name))
    ]
    return typed[0] if len(typed) == 1 else None


def _flag(variable: Variable) -> Expr:
    if variable.sort is not BOOL:
        example = f"{variable.name}={_spelling(variable.declared.min)}"
        raise ModelError(f"{quoted(variable)} is not a Boolean; give a value, as in {example!r}")
    return variable


def _compare(variable: Variable, relation: Callable[[Any, Any], Any], value: Any) -> Expr:
    if relation in (operator.eq, operator.ne):
        positive = relation is operator.eq
        if variable.sort is BOOL and isinstance(value, bool):
            return variable if value == positive else ~variable
        if any(value is member for member in variable.members):
            return variable.chosen(value) if positive else ~variable.chosen(value)
    claim: Expr = relation(variable, value)
    return claim


def _spelling(value: Any) -> str:
    return value.name if isinstance(value, Variable) else str(value)


def _operand(variable: Variable, text: str, variables: Mapping[str, Variable], strict: bool) -> Any:
    """The value that a text spells for this variable, or else the other variable that it names."""
    choices: dict[str, Any] = {}
    value: Any
    if variable.sort is BOOL:
        choices, value = _TRUTHS, _TRUTHS.get(text.lower())
    elif variable.sort is ENUM:
        choices = {_spelling(symbol): symbol for symbol in variable.declared}
        value = choices.get(text, choices.get(_unquoted(text)))
    else:
        value = _number(text, float if variable.sort is REAL else int)
        if value is not None and strict and value not in variable.declared:
            ends = [end for run in getattr(variable.declared, "ranges", ()) for end in run]
            raise ModelError(
                f"{quoted(variable)} takes {variable.declared!r}, not {value}"
                f"{did_you_mean(value, ends)}"
            )
    if value is None:
        value = _find(text, variables)
    if value is None:
        labelled = {label: each for each, label in variable.value_labels.items()}
        choices, value = choices | labelled, labelled.get(_unquoted(text))
    if value is None:
        expected = "true or false" if variable.sort is BOOL else repr(variable.declared)
        raise ModelError(
            f"{quoted(variable)} takes {expected}, not {text!r}{did_you_mean(text, choices)}"
        )
    return value


def _number(text: str, kind: Callable[[str], float]) -> float | None:
    try:
        value = kind(text)
        return value if math.isfinite(value) else None
    except (ValueError, OverflowError):
        return None
