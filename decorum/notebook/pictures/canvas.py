"""The picture, its palette, and the marks that every drawing uses."""

from __future__ import annotations

import math
import os
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from decorum.formats.atomic import write_file
from decorum.notebook.markup import Markup, tag

MARGIN = 16.0
BLUE, AMBER, RED, GREY = "#3b82d6", "#e8a317", "#d9453d", "#8a9099"
_DARK_THEME = Markup(
    "@media (prefers-color-scheme: dark) {"
    " .decorum-paper { fill: #1b1d21 } .decorum-ink { fill: #e6e8eb } }"
)


@dataclass(frozen=True)
class Picture:
    """A drawing. It shows itself in a notebook; `.svg` is its text."""

    title: str
    svg: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture to an SVG file."""
        write_file(os.fspath(path), f"{self.svg}\n".encode())

    def _repr_svg_(self) -> str:
        return self.svg


def picture(title: str, width: float, height: float, marks: Iterable[Markup]) -> Picture:
    """The marks on a sheet of their own colour, under a title that takes the top 40 units."""
    width = math.ceil(max(width, text_width(title) * 1.25 + 2 * MARGIN))
    height = math.ceil(height)
    svg = tag(
        "svg",
        tag("title", title),
        tag("style", _DARK_THEME),
        tag("rect", width=width, height=height, rx=8, fill="#fff", class_="decorum-paper"),
        text(title, MARGIN, 22, font_size=14, font_weight="bold"),
        *marks,
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        role="img",
        font_family="Helvetica, Arial, sans-serif",
        font_size=12,
    )
    return Picture(title, str(svg))


def text(words: str, x: float, y: float, anchor: str | None = None, **style: object) -> Markup:
    """One line, centred on `y`."""
    ink = {"fill": "#1f2328", "class_": "decorum-ink"}
    return tag("text", words, x=x, y=y, dy="0.35em", text_anchor=anchor, **ink, **style)


def text_width(words: str) -> float:
    """An estimate, since the reader's font is unknown."""
    return sum(
        12 if unicodedata.east_asian_width(char) in "WF" else 8.5 if char.isupper() else 6.4
        for char in words
    )


def line(x1: float, y1: float, x2: float, y2: float, colour: str = GREY, **style: object) -> Markup:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour, **style)


def box(
    x: float, y: float, width: float, height: float, colour: str, *inside: Markup, **style: object
) -> Markup:
    """An outlined rectangle, tinted so that text on it reads on either sheet."""
    style = {"fill": colour, "fill_opacity": 0.22, "stroke": colour} | style
    return tag("rect", *inside, x=x, y=y, width=width, height=height, **style)


def legend(entries: dict[str, str], x: float, y: float) -> list[Markup]:
    """Captions, each after a swatch of its colour."""
    marks = []
    for caption, colour in entries.items():
        marks += [box(x, y - 6, 12, 12, colour, fill_opacity=0.5), text(caption, x + 18, y)]
        x += text_width(caption) + 36
    return marks


@dataclass(frozen=True)
class Axis:
    """Maps the numbers `low..high` onto the coordinates `start..end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, number: float) -> float:
        share = (min(max(number, self.low), self.high) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    def ticks(self, least_step: float = 0) -> list[tuple[str, float]]:
        """Round numbers, as text, with their coordinates; as many as have room."""
        room = abs(self.end - self.start)
        size = max(abs(self.low), abs(self.high))
        digits = math.ceil(math.log10(size / (self.high - self.low))) + 3
        rough = max((self.high - self.low) / max(room / (50 if digits < 7 else 130), 2), least_step)
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
        numbers = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(f"{n * step:.{max(digits, 7)}g}", self(n * step)) for n in numbers]
