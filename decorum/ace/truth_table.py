"""Evaluates a small expression at every combination of its variables' values."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.kernel.variable import Var

# A step is an operation and up to three operands: earlier steps, but for "const" and "var".
Step = tuple[str, int, int, int]

_OPERATIONS: Final = [
    *("eq", "ne", "lt", "le", "and", "or"),
    *("add", "sub", "mul", "floordiv", "mod", "min", "max"),
]
BINARY_OPERATIONS: Final = frozenset(_OPERATIONS)
_EQ: Final = 0
_NE: Final = 1
_LT: Final = 2
_LE: Final = 3
_AND: Final = 4
_OR: Final = 5
_ADD: Final = 6
_SUB: Final = 7
_MUL: Final = 8
_FLOORDIV: Final = 9
_MOD: Final = 10
_MIN: Final = 11

LARGEST: Final = (1 << 31) - 1  # in magnitude, so that no step can overflow
_UNDEFINED: Final = 1 << 62


def truth_table(steps: list[Step], variables: list[Var]) -> vec[i64]:
    """The last step's values, in row-major order; empty if some value grew too large."""
    total: i64 = 1
    for variable in variables:
        total *= variable.declared_size()
    columns = vec[vec[i64]]([vec[i64]() for _ in steps])
    for number, (operation, first, second, third) in enumerate(steps):
        if operation == "const":
            column = filled(total, first)
        elif operation == "var":
            column = _values(variables, first, total)
        elif operation == "ite":
            column = _choose(columns[first], columns[second], columns[third])
        else:
            column = _combine(_OPERATIONS.index(operation), columns[first], columns[second])
        if len(column) == 0:
            return column
        columns[number] = column
    return columns[len(columns) - 1]


def _values(variables: list[Var], which: int, total: i64) -> vec[i64]:
    repeats: i64 = 1
    for later in variables[which + 1 :]:
        repeats *= later.declared_size()
    variable = variables[which]
    column = filled(total, 0)
    place: i64 = 0
    while place < total:
        for index in range(variable.declared_size()):
            value = variable.value_at(index)
            for _ in range(repeats):
                column[place] = value
                place += 1
    return column


def _choose(conditions: vec[i64], thens: vec[i64], elses: vec[i64]) -> vec[i64]:
    column = elses[:]
    for place in range(len(column)):
        if conditions[place]:
            column[place] = thens[place]
    return column


def _combine(operation: i64, lefts: vec[i64], rights: vec[i64]) -> vec[i64]:
    column = lefts[:]
    for place in range(len(column)):
        left = lefts[place]
        right = rights[place]
        if left == _UNDEFINED or right == _UNDEFINED:
            column[place] = 0 if operation <= _OR else _UNDEFINED
        elif operation <= _OR:
            column[place] = 1 if _test(operation, left, right) else 0
        else:
            value = _compute(operation, left, right)
            if value != _UNDEFINED and (value > LARGEST or value < -LARGEST):
                return vec[i64]()
            column[place] = value
    return column


def _test(operation: i64, left: i64, right: i64) -> bool:
    if operation == _EQ:
        return left == right
    if operation == _NE:
        return left != right
    if operation == _LT:
        return left < right
    if operation == _LE:
        return left <= right
    return (left & right if operation == _AND else left | right) != 0


def _compute(operation: i64, left: i64, right: i64) -> i64:
    if operation == _ADD:
        return left + right
    if operation == _SUB:
        return left - right
    if operation == _MUL:
        return left * right
    if operation == _FLOORDIV:
        return left // right if right != 0 else i64(_UNDEFINED)
    if operation == _MOD:
        return left % right if right != 0 else i64(_UNDEFINED)
    return min(left, right) if operation == _MIN else max(left, right)
