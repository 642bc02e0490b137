"""The constraint network, coloured by contention."""

from __future__ import annotations

import math
from collections import Counter

from decorum.errors import ModelError
from decorum.expressions import Variable, quoted
from decorum.model import Constraint, Model
from decorum.notebook.markup import Markup, tag
from decorum.notebook.pictures.canvas import (
    GREY,
    MARGIN,
    RED,
    Picture,
    box,
    line,
    picture,
    text,
    text_width,
)
from decorum.notebook.wording import clipped, counted

_MOST_DRAWN = 600  # constraints
_MOST_RANKED = 10
_BAR = 230.0

_Point = tuple[float, float]


def constraint_network(model: Model, limit: int = 60) -> Picture:
    """The variables on a ring, joined by their constraints: the redder, the more often it failed.

    Shows the `limit` most contended variables. Solve or `probe` first, to gather `model.weights`.
    """
    if not isinstance(limit, int) or limit < 1:
        raise ModelError(f"the limit is a number of variables, at least 1, not {quoted(limit)}")
    weights = model.weights
    ranked = sorted(model.constraints.values(), key=lambda each: -weights[each])
    pressure: Counter[Variable] = Counter()
    for constraint in ranked:
        pressure.update(dict.fromkeys(constraint._variables, max(weights[constraint] - 1, 0)))
    variables = list(model.variables.values())
    kept = set(sorted(variables, key=lambda x: -pressure[x])[:limit])
    # With a wide constraint's variables side by side, its hub lies near them and not in the middle.
    grouped = [x for each in ranked if len(each._variables) > 2 for x in each._variables]
    ring = [x for x in dict.fromkeys(grouped + variables) if x in kept]
    radius = max(120.0, len(ring) * 2.6)
    reach = radius + 14 + max((text_width(clipped(x.name, 22)) for x in ring), default=0)
    centre = (MARGIN + reach, 44 + reach)
    angles = {x: 360 * index / len(ring) - 90 for index, x in enumerate(ring)}
    places = {x: _towards(centre, angle, radius) for x, angle in angles.items()}

    drawn = [each for each in ranked if kept.intersection(each._variables)][:_MOST_DRAWN]
    heaviest = weights[ranked[0]] if ranked else 1.0
    marks = []
    for constraint in reversed(drawn):
        heat = max(weights[constraint] - 1, 0) / (heaviest - 1) if heaviest > 1 else 0.0
        ends = [places[x] for x in constraint._variables if x in kept]
        marks.append(_link(constraint, weights[constraint], heat, ends, centre))
    most_pressure = max(pressure.values(), default=0) or 1
    for x in ring:
        marks += _node(x, pressure[x] / most_pressure, centre, angles[x], radius)
    left = 2 * (MARGIN + reach)
    hottest = {each: weights[each] for each in ranked[:_MOST_RANKED] if weights[each] > 1}
    marks += _ranking(hottest, left)
    title = "Constraint network by contention"
    if len(ring) < len(variables) or len(drawn) == _MOST_DRAWN < len(ranked):
        title += f": {len(ring)} of {counted(len(variables), 'variable')}"
        title += f", {len(drawn)} of {counted(len(ranked), 'constraint')}"
    height = max(44 + 2 * reach + MARGIN, 90 + 30 * len(hottest))
    return picture(title, left + _BAR + 60, height, marks)


def _towards(centre: _Point, angle: float, distance: float) -> _Point:
    turn = math.radians(angle)
    return centre[0] + distance * math.cos(turn), centre[1] + distance * math.sin(turn)


def _shade(heat: float) -> str:
    cold, hot = bytes.fromhex(GREY[1:]), bytes.fromhex(RED[1:])
    return "#" + bytes(round(a + (b - a) * heat**0.5) for a, b in zip(cold, hot, strict=True)).hex()


def _link(
    constraint: Constraint, weight: float, heat: float, ends: list[_Point], centre: _Point
) -> Markup:
    """A curve between two variables; for any other number, a square with a spoke to each."""
    colour = _shade(heat)
    x, y = (0.7 * sum(end[i] for end in ends) / len(ends) + 0.3 * centre[i] for i in (0, 1))
    if len(ends) == len(constraint._variables) == 2:
        (x1, y1), (x2, y2) = ends
        path = f"M{x1:.1f} {y1:.1f}Q{x:.1f} {y:.1f} {x2:.1f} {y2:.1f}"
        shapes = [tag("path", d=path, fill="none", stroke=colour)]
    else:
        shapes = [line(x, y, *end, colour) for end in ends]
        shapes.append(box(x - 3, y - 3, 6, 6, colour, fill_opacity=1))
    hint = tag("title", f"{clipped(constraint)}: weight {weight:g}")
    return tag("g", hint, *shapes, stroke_width=1 + 3 * heat, opacity=0.4 + 0.6 * heat)


def _node(x: Variable, heat: float, centre: _Point, angle: float, radius: float) -> list[Markup]:
    cx, cy = _towards(centre, angle, radius)
    left, top = _towards(centre, angle, radius + 12)
    is_flipped = angle > 90
    turn = f"rotate({angle - 180 * is_flipped:.1f} {left:.1f} {top:.1f})"
    return [
        tag(
            "circle", tag("title", clipped(x.name)), cx=cx, cy=cy, r=4 + 3 * heat, fill=_shade(heat)
        ),
        text(clipped(x.name, 22), left, top, "end" if is_flipped else None, transform=turn),
    ]


def _ranking(weights: dict[Constraint, float], left: float) -> list[Markup]:
    if not weights:
        return [text("No constraint has failed in a search yet.", left, 60, opacity=0.7)]
    marks = [text("Heaviest constraints", left, 60, font_weight="bold")]
    heaviest = max(weights.values())
    for index, (constraint, weight) in enumerate(weights.items()):
        y = 84 + 30 * index
        length = _BAR * weight / heaviest
        colour = _shade((weight - 1) / (heaviest - 1))
        marks += [
            text(clipped(constraint, 36), left, y),
            box(left, y + 9, length, 4, colour, fill_opacity=1),
            text(f"{weight:g}", left + _BAR + 44, y, "end", opacity=0.7),
        ]
    return marks
