"""Reads "and", "or" and "implies", negated or not, as conjunctions and disjunctions.

Compiled.
"""

from decorum.expressions import Expr

Signed = tuple[Expr, bool]


def is_disjunction(expr: Expr, positive: bool) -> bool:
    return expr.op in ("or", "implies") if positive else expr.op == "and"


def parts(expr: Expr, positive: bool) -> list[Signed]:
    if expr.op == "implies":
        return [(expr.args[0], not positive), (expr.args[1], positive)]
    return [(part, positive) for part in expr.args]


def alternatives(expr: Expr, positive: bool) -> list[Signed]:
    """The operands of a disjunction, with those of the disjunctions in it, each once."""
    found = []
    seen = set()
    waiting = parts(expr, positive)[::-1]
    while waiting:
        part, sign = waiting.pop()
        while part.op == "not":
            part, sign = part.args[0], not sign
        if not is_disjunction(part, sign):
            found.append((part, sign))
        elif id(part) not in seen:
            seen.add(id(part))
            waiting += parts(part, sign)[::-1]
    return found
