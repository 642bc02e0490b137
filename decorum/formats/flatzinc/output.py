"""A solution as FlatZinc's assignments.

Compiled.
"""

from __future__ import annotations

from typing import Any

from decorum.expressions import BOOL, REAL, Domain, Interval
from decorum.formats.flatzinc.build import FlatModel
from decorum.formats.flatzinc.items import Unknown
from decorum.solve.result import Result


def solution_text(flat: FlatModel, result: Result) -> str:
    lines = []
    for output in flat.items.outputs:
        values = [result[x.expr] if isinstance(x, Unknown) else x for x in output.values]
        text = ", ".join([_literal(value, output.sort) for value in values])
        if output.index_sets is not None:
            ranges = "".join([f"{each.start}..{each.stop - 1}, " for each in output.index_sets])
            text = f"array{len(output.index_sets)}d({ranges}[{text}])"
        lines.append(f"{output.name} = {text};\n")
    return "".join(lines)


def _literal(value: Any, sort: str) -> str:
    if sort == BOOL:
        return "true" if value else "false"
    if isinstance(value, Domain):
        return " union ".join([f"{low}..{high}" for low, high in value.ranges]) or "{}"
    if sort == REAL:
        return repr(float(value.mid if isinstance(value, Interval) else value))
    return str(value)
