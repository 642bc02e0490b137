"""Boxes of reals, seen along two variables."""

from __future__ import annotations

import math
from collections.abc import Iterable

from decorum.errors import ModelError
from decorum.expressions import Interval, Variable, quoted
from decorum.model import Result, Status
from decorum.notebook.markup import Markup, tag
from decorum.notebook.pictures.canvas import (
    AMBER,
    BLUE,
    GREY,
    MARGIN,
    Axis,
    Picture,
    box,
    legend,
    line,
    picture,
    text,
    text_width,
)
from decorum.notebook.wording import clipped

_SIDE = 420.0
_MOST_ASPECT = 3  # up to this, both axes have one scale, so that circles are round
_LEGEND_WIDTH = 240.0
_TOP = 64.0
_SMALLEST_BOX = 1.0  # on the page; a smaller one is drawn as a dot


def paving(results: Iterable[Result], x: Variable | str, y: Variable | str) -> Picture:
    """The boxes of `results`, such as `model.solutions(precision=0.05)`, along two reals.

    Proven boxes are blue and approximate ones amber. A box too small to see is a dot.
    """
    boxes = [
        (across, down, result.status is not Status.APPROXIMATE)
        for result in results
        if result and (across := _side(result, x)) and (down := _side(result, y))
    ]
    xs, ys = _span([side for side, _, _ in boxes]), _span([side for _, side, _ in boxes])
    aspect = (ys[1] - ys[0]) / (xs[1] - xs[0])
    if not 1 / _MOST_ASPECT <= aspect <= _MOST_ASPECT:
        aspect = 1.0
    width, height = _SIDE / max(aspect, 1), _SIDE * min(aspect, 1)
    bottom = _TOP + height
    upright = Axis(*ys, bottom, _TOP)
    left = 44 + max(text_width(label) for label, _ in upright.ticks())
    level = Axis(*xs, left, left + width)
    proven = sum(is_proven for _, _, is_proven in boxes)
    captions = {f"{proven:,} proven": BLUE, f"{len(boxes) - proven:,} approximate": AMBER}
    marks = legend(captions, left, 48)
    for label, place in level.ticks():
        marks += [line(place, _TOP, place, bottom + 4, opacity=0.25)]
        marks += [text(label, place, bottom + 14, "middle")]
    for label, place in upright.ticks():
        marks += [line(left - 4, place, left + width, place, opacity=0.25)]
        marks += [text(label, left - 8, place, "end")]
    for across, down, is_proven in sorted(boxes, key=lambda each: each[2]):
        marks.append(_mark(level, upright, across, down, BLUE if is_proven else AMBER))
    x_name, y_name = clipped(x, 40), clipped(y, 40)
    middle = _TOP + height / 2
    marks += [
        box(left, _TOP, width, height, GREY, fill="none"),
        text(x_name, left + width / 2, bottom + 34, "middle"),
        text(y_name, 20, middle, "middle", transform=f"rotate(-90 20 {middle})"),
    ]
    right = left + max(width, _LEGEND_WIDTH) + 2 * MARGIN
    return picture(f"Paving of {x_name} and {y_name}", right, bottom + 52, marks)


def _side(result: Result, variable: Variable | str) -> Interval | None:
    if not isinstance(value := result[variable], Interval | None):
        raise ModelError(f"a paving needs real variables, and {quoted(variable)} is not one")
    return value


def _span(sides: list[Interval]) -> tuple[float, float]:
    """A little more than the finite bounds reach."""
    ends = [end for side in sides for end in (side.min, side.max) if abs(end) < 1e300]
    low, high = min(ends, default=0.0), max(ends, default=0.0)
    is_point = math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-300)
    room = max(abs(low) / 10, 1.0) if is_point else (high - low) / 20
    return low - room, high + room


def _mark(level: Axis, upright: Axis, across: Interval, down: Interval, colour: str) -> Markup:
    left, top = level(across.min), upright(down.max)
    width, height = level(across.max) - left, upright(down.min) - top
    if max(width, height) < _SMALLEST_BOX:
        return tag("circle", cx=left + width / 2, cy=top + height / 2, r=3.5, fill=colour)
    # SVG draws nothing of a rectangle with no width, not even its outline.
    width, height = max(width, 0.1), max(height, 0.1)
    return box(left, top, width, height, colour, fill_opacity=0.4, stroke_width=0.6)
