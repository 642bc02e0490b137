"""Checks the arguments of the model's methods."""

import math
import operator
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from sys import float_info
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import (
    INT,
    REAL,
    Domain,
    Expr,
    Interval,
    Variable,
    did_you_mean,
    plain,
    quoted,
    variables_of,
)
from decorum.expressions.arrays import cells, is_array, is_labelled, is_missing
from decorum.expressions.exact import exact
from decorum.expressions.labels import as_mapping
from decorum.expressions.operands import is_exact_number, listed, symbol
from decorum.kernel.atoms import INTEGER_LIMIT
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.search import Strategy
from decorum.solve.result import Result

BOOLEANS = Domain(((0, 1),), (False, True))
MOST_IN_ARRAY = 10_000_000
MOST_DIMENSIONS = 32
MOST_WORKERS = 256
_SHARED_DOMAINS = 64  # the latest, since variables made in a loop mostly have the same
_MOST_SHARED_NAMES = 1000
_LARGEST = float_info.max
_SEED_MASK = (1 << 60) - 1


def whole_number(value: Any, role: str) -> int:
    try:
        return operator.index(plain(value))
    except TypeError:
        raise ModelError(f"{role} must be an integer, not {quoted(value)}") from None


def integer_domain(lo: Any, hi: Any) -> Domain:
    if type(lo) is int is type(hi):
        return _span(lo, hi)
    is_list = isinstance(lo, Iterable) and not isinstance(plain(lo), (str, int, float))
    if hi is not None:
        if is_list:
            raise ModelError("int_var takes a list of values alone; give a name as name=...")
        return _span(whole_number(lo, "a lower bound"), whole_number(hi, "an upper bound"))
    if isinstance(lo, range) or (isinstance(lo, Domain) and lo.symbols is None):
        domain = Domain.of(lo)
    elif is_list:
        domain = Domain.of(whole_number(value, "a value") for value in listed(lo, "int_var"))
    else:
        raise ModelError(f"int_var needs two bounds or a list of values, but got {quoted(lo)}")
    if not domain:
        raise ModelError("a variable needs at least one value")
    _check_range(domain.min, domain.max)
    return domain


@lru_cache(_SHARED_DOMAINS)
def _span(low: int, high: int) -> Domain:
    _check_range(low, high)
    if low > high:
        raise ModelError(f"the lower bound {low} is above the upper bound {high}")
    return Domain(((low, high),))


def _check_range(low: int, high: int) -> None:
    if max(abs(low), abs(high)) >= INTEGER_LIMIT:
        raise ModelError("integer values must be in the 64-bit range: below 2**62 in magnitude")


def enum_domain(values: Any) -> Domain:
    is_short = type(values) in (list, tuple) and len(values) <= _MOST_SHARED_NAMES
    if is_short and set(map(type, values)) == {str}:  # of other values, equal ones may differ
        return _names(tuple(values))
    given = list(values) if isinstance(values, Mapping) else listed(values, "enum_var")
    symbols = [symbol(value) for value in given]
    if any(isinstance(value, float) and math.isnan(value) for value in symbols):
        raise ModelError("NaN equals nothing, so it cannot be a value of an enum")
    if isinstance(values, set | frozenset):
        # First by text, since values may have no order of their own, or only a partial one.
        symbols.sort(key=_spelling)
        with suppress(TypeError):
            symbols = sorted(symbols)
    return _distinct(symbols, "value")


@lru_cache(_SHARED_DOMAINS)
def _names(names: tuple[str, ...]) -> Domain:
    return _distinct(list(names), "value")


def _spelling(value: Any) -> tuple[str, str]:
    shown = sorted(map(repr, value)) if isinstance(value, frozenset) else value
    return type(value).__name__, repr(shown)


def member_domain(members: Any) -> Domain:
    variables = listed(members, "composite_var")
    for member in variables:
        if not isinstance(member, Variable):
            raise ModelError(f"a composite's members are variables, and {quoted(member)} is not")
        if member.starts_active:
            raise ModelError(
                f"{quoted(member)} was created active, so choosing it could not activate it; "
                "create a composite's members with active=False"
            )
    if isinstance(members, set | frozenset):
        variables.sort(key=lambda member: member.serial)
    return _distinct(variables, "member")


def _distinct(symbols: list[Any], noun: str) -> Domain:
    if not symbols:
        raise ModelError(f"a variable needs at least one {noun}")
    seen = set()
    for value in symbols:
        if value in seen:
            raise ModelError(f"the {noun} {quoted(value)} is listed twice")
        seen.add(value)
    return Domain(((0, len(symbols) - 1),), tuple(symbols))


def real_interval(lo: Any, hi: Any) -> Interval:
    low, high = _real_bound(lo, -math.inf), _real_bound(hi, math.inf)
    if low > high:
        raise ModelError(f"the lower bound {lo} is above the upper bound {hi}")
    if low == math.inf or high == -math.inf:
        raise ModelError(f"no real number lies between {lo} and {hi}")
    return Interval(low, high)


def _real_bound(value: Any, outward: float) -> float:
    if isinstance(value, Expr) and value.sort is REAL and not variables_of(value):
        from decorum.lowering.enclosure import enclose

        if (interval := enclose(value, lambda variable: None)) is None:
            raise ModelError(f"the bound {quoted(value)} is undefined")
        return math.nextafter(interval.max if outward > 0 else interval.min, outward)
    number = plain(value)
    if not isinstance(number, int | float) and not is_exact_number(number):
        raise ModelError(f"a real variable's bound must be a number, not {quoted(value)}")
    try:
        bound = float(number)
    except OverflowError:
        raise ModelError("a real variable's bound is too large for a float; use math.inf") from None
    if math.isnan(bound):
        raise ModelError("a real variable's bound cannot be NaN")
    is_shown = is_exact_number(number) and math.isfinite(bound) and exact(bound) == number
    return bound if is_shown or bound == number else math.nextafter(bound, outward)


def shape_of(shape: Any) -> tuple[int, ...]:
    lengths = shape if isinstance(shape, tuple | list) or is_array(shape) else (shape,)
    checked = tuple(whole_number(length, "a length in a shape") for length in lengths)
    if not checked or min(checked) < 0:
        raise ModelError(f"a shape is one or more lengths, none negative, not {quoted(shape)}")
    if len(checked) > MOST_DIMENSIONS or math.prod(filter(None, checked)) > MOST_IN_ARRAY:
        raise ModelError(
            f"the shape {quoted(shape)} is beyond the limit of {MOST_IN_ARRAY:,} variables "
            f"in {MOST_DIMENSIONS} dimensions"
        )
    return checked


def starts_active(active: Any) -> bool:
    if isinstance(active, Expr):
        raise ModelError(
            "active is True or False; for a condition, pass active=False and add "
            "activates(condition, variable)"
        )
    return bool(active)


def checked_name(name: Any, taken: Mapping[str, object], noun: str) -> str:
    if not isinstance(name, str) or not name:
        raise ModelError(f"a {noun}'s name must be a string that is not empty, not {name!r}")
    if name in taken:
        raise ModelError(f"there is already a {noun} named {name!r}")
    return str(name)


def checked_seconds(time_limit: Any) -> float:
    seconds = plain(time_limit)
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
        raise ModelError(f"a time limit is a number of seconds, not {quoted(time_limit)}")
    return min(seconds, float_info.max)


def checked_seed(seed: Any) -> int:
    return (seed if type(seed) is int else whole_number(seed, "a seed")) & _SEED_MASK


def checked_limit(limit: int | None) -> float:
    most = math.inf if limit is None else whole_number(limit, "a limit")
    if most < 0:
        raise ModelError(f"a limit cannot be negative, but is {limit}")
    return most


def checked_priority(given: Any) -> float | None:
    priority = plain(given)
    if priority is not None and (not isinstance(priority, int | float) or priority != priority):
        raise ModelError(f"a priority is a number or None, not {quoted(priority)}")
    return priority


def one_or_many(given: Any) -> list[Any]:
    """Handles, variables or names. Read them before a call begins, since that may use the model."""
    if isinstance(given, (Constraint, str, Expr)):
        return [given]
    if is_labelled(given):
        return cells(given)
    return list(given) if isinstance(given, Iterable) else [given]


def checked_amount(given: Any, role: str) -> Any:
    if type(given) is float and 0.0 <= given < _LARGEST:
        return given
    amount = plain(given)
    is_number = isinstance(amount, int | float) or is_exact_number(amount)
    is_number = is_number and not isinstance(amount, bool) and amount == amount
    if not is_number or not 0 <= amount < _LARGEST:
        raise ModelError(f"{role} is a finite number, 0 or more, not {quoted(given)}")
    return amount


def checked_move_cost(problem: Problem, given: Any, role: str = "a move's cost") -> Any:
    """None, one amount for all, or an amount for each of some variables."""
    if given is None:
        return None
    if isinstance(amounts := as_mapping(given, role), Mapping):
        return {problem.variable(key): checked_amount(k, role) for key, k in amounts.items()}
    return checked_amount(given, role)


def checked_least_change(problem: Problem, given: Any) -> Any:
    """As `checked_move_cost`, from a truth value, some variables or their weights."""
    if given is False:
        return None
    if is_labelled(given) and given.to_numpy().dtype == object:  # variables, and not weights
        given = given.to_numpy()
    if isinstance(given, Mapping) or is_labelled(given):
        return checked_move_cost(problem, given, "a move's weight")
    if not isinstance(given, Iterable | Expr) or isinstance(plain(given), int):
        return 1 if given else None
    weights: dict[Variable, int] = {}
    waiting = [given]
    while waiting:
        key = waiting.pop()
        if isinstance(key, Iterable) and not isinstance(key, str | Expr):
            waiting += reversed(list(key))
        else:
            weights[problem.variable(key)] = 1
    return weights


def checked_hint(problem: Problem, hint: Any) -> dict[Variable, Any]:
    pairs = as_mapping(hint, "a hint")
    if isinstance(hint, Result):  # some of its variables may have been removed since
        pairs = {name: v for name, v in hint.values.items() if name in problem.variables}
    if not isinstance(pairs, Mapping):
        raise ModelError(f"a hint maps variables or names to values, but got {quoted(hint)}")
    return {(x := problem.variable(key)): _checked_value(x, pairs[key]) for key in pairs}


def check_search(strategy: Any, precision: Any) -> None:
    if strategy is not None and not isinstance(strategy, Strategy):
        is_class = isinstance(strategy, type) and issubclass(strategy, Strategy)
        advice = f"write {strategy.__name__}()" if is_class else "take one from decorum.search"
        raise ModelError(f"{quoted(strategy)} is not a strategy; {advice}")
    if type(precision) is float and precision > 0:
        return
    if not isinstance(plain(precision), int | float) or not precision > 0:
        raise ModelError(f"the precision must be a positive number, not {quoted(precision)}")
    if isinstance(precision, int) and precision > float_info.max:
        raise ModelError("the precision is too large for a float")


def check_executor(executor: Any) -> None:
    if executor is None:
        return
    if hasattr(executor, "get_executor"):
        raise ModelError("a Dask client is not an executor; pass client.get_executor()")
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise ModelError(f"{quoted(executor)} is not an executor, such as ProcessPoolExecutor()")


def checked_workers(given: Any) -> int | None:
    workers = None if given is None else whole_number(given, "the number of workers")
    if workers is not None and (isinstance(given, bool) or not 1 <= workers <= MOST_WORKERS):
        raise ModelError(f"the number of workers is from 1 to {MOST_WORKERS:,}, not {given}")
    return workers


def _checked_value(x: Variable, given: Any) -> Any:
    """A hint need not be possible, but it must be the kind of value that the variable takes."""
    value = plain(given)
    if (value is None or is_missing(value)) and not x.starts_active:
        return None
    if x.sort is INT and isinstance(value, float) and value.is_integer():
        value = int(value)  # one empty cell makes floats of a whole column
    elif x.sort is REAL and is_exact_number(value) and abs(value) <= float_info.max:
        value = float(value)
    if x.sort is REAL:
        if not isinstance(value, int | float | Interval) or value != value:
            raise ModelError(f"the hint for {quoted(x)} must be a number, not {quoted(value)}")
        if isinstance(value, int) and abs(value) > float_info.max:
            raise ModelError(f"the hint for {quoted(x)} is too large for a float")
        return value
    if x.sort is INT:
        low, high = x.declared.min, x.declared.max
        return min(max(whole_number(value, f"the hint for {quoted(x)}"), low - 1), high + 1)
    if value not in x.declared:
        advice = did_you_mean(value, x.declared)
        raise ModelError(f"the hint {quoted(value)} is not a value of {quoted(x)}{advice}")
    return x.declared.symbols[x.declared.positions[value]]
