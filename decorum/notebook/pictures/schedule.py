"""A Gantt chart, before and after a change."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from decorum.errors import ModelError, UnknownName
from decorum.expressions import Expr, Interval, Task, plain, quoted
from decorum.model import Result
from decorum.notebook.markup import Markup, tag
from decorum.notebook.pictures.canvas import (
    AMBER,
    BLUE,
    GREY,
    MARGIN,
    RED,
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

_WIDTH = 680.0
_LANE = 26.0


@dataclass(frozen=True)
class _Bar:
    name: str
    start: float
    end: float
    row: str


def schedule(
    tasks: Iterable[Any] | Mapping[Any, Any], before: Result, after: Result | None = None
) -> Picture:
    """A Gantt chart of one result, or of two with the tasks that moved marked.

    A task is a `Task`, `(task, row)`, `(start, duration)` or `(start, duration, row)`; a mapping
    gives the tasks of each row. The start is a variable, which names the task; the others are
    constants or expressions. Tasks that a result lacks are left out of it.
    """
    if isinstance(tasks, Mapping):
        listed = [_parts(task, row) for row, given in tasks.items() for task in _row_of(given)]
    else:
        listed = [_parts(task) for task in tasks]
    charts = [_bars(listed, result) for result in (before, after) if result is not None]
    for index, task in enumerate(listed):
        if not any(index in chart for chart in charts):
            (before if after is None else after)[task[0]]  # raises unless it is merely inactive
    bars = [bar for chart in charts for bar in chart.values()]
    by_task = {index: bar for chart in charts for index, bar in chart.items()}
    in_order = [by_task[index] for index in sorted(by_task)]
    rows = list(dict.fromkeys(bar.row for bar in (*in_order, *bars)))
    left = MARGIN + 10 + max((text_width(row) for row in rows), default=0)
    first = min((bar.start for bar in bars), default=0)
    last = max((bar.end for bar in bars), default=1)
    axis = Axis(first, last if last > first else first + 1, left, left + _WIDTH)
    width = left + _WIDTH + 2 * MARGIN
    if after is None:
        marks, bottom = _chart(charts[0], dict.fromkeys(charts[0], BLUE), rows, axis, 44)
        return picture("Schedule", width, bottom, marks)
    old, new = charts
    colours = {
        index: BLUE if old.get(index) == new.get(index) else AMBER for index in old if index in new
    }
    moved = sum(colour == AMBER for colour in colours.values())
    captions = {f"{len(colours) - moved:,} kept": BLUE, f"{moved:,} moved": AMBER}
    if others := old.keys() ^ new.keys():
        captions[f"{len(others):,} added or dropped"] = RED
        colours |= dict.fromkeys(others, RED)
    marks, bottom = legend(captions, MARGIN, 48), 64.0
    for heading, chart in (("Before", old), ("After", new)):
        drawn, below = _chart(chart, colours, rows, axis, bottom + 24)
        marks += [text(heading, MARGIN, bottom + 10, font_weight="bold"), *drawn]
        bottom = below
    return picture("Schedule, before and after", width, bottom, marks)


def _row_of(given: Any) -> Iterable[Any]:
    return given if isinstance(given, Iterable) else [given]


def _parts(task: Any, *row: Any) -> Any:
    """As `(start, duration)` or `(start, duration, row)`, if it is a task of any form."""
    parts = tuple(task) if isinstance(task, tuple | list) else (task,)
    if parts and isinstance(parts[0], Task):
        return parts[0].start, parts[0].duration, *parts[1:], *row
    return (*parts, *row) if row else task


def _bars(tasks: list[Sequence[Any]], result: Result) -> dict[int, _Bar]:
    if not result:
        raise ModelError(f"a result that is {result.status} holds no schedule")
    bars = {}
    for index, task in enumerate(tasks):
        is_task = isinstance(task, Sequence) and len(task) in (2, 3) and isinstance(task[0], Expr)
        if not is_task:
            raise ModelError(
                f"a task is (start variable, duration) or (start variable, duration, row), "
                f"or one from Model.task, alone or as (task, row); not {quoted(task)}"
            )
        try:
            values = [result[part] if isinstance(part, Expr) else plain(part) for part in task]
        except UnknownName:
            continue
        if all(value is not None for value in values):
            start, duration = (_time(value, task) for value in values[:2])
            row = values[2] if len(task) == 3 else task[0]
            bars[index] = _Bar(
                clipped(getattr(task[0], "label", task[0])),
                start,
                start + duration,
                clipped(row, 30),
            )
    return bars


def _time(value: Any, task: Sequence[Any]) -> float:
    time = value.mid if isinstance(value, Interval) else value
    if not isinstance(time, int | float) or not abs(time) < 1e300:
        raise ModelError(f"the task {quoted(task[0])} needs numbers as times, not {quoted(value)}")
    return time


def _chart(
    bars: dict[int, _Bar], colours: dict[int, str], rows: list[str], axis: Axis, top: float
) -> tuple[list[Markup], float]:
    """The marks, and where they end. Tasks that overlap in a row get lanes of their own."""
    by_row: dict[str, list[int]] = {row: [] for row in rows}
    for index in sorted(bars, key=lambda index: (bars[index].start, bars[index].end)):
        by_row[bars[index].row].append(index)
    marks = []
    y = top
    for row, indices in by_row.items():
        marks.append(text(row, axis.start - 10, y + _LANE / 2, "end"))
        free_from: list[float] = []
        for index in indices:
            bar = bars[index]
            lane = next((n for n, end in enumerate(free_from) if end <= bar.start), len(free_from))
            free_from[lane : lane + 1] = [bar.end]
            marks += _bar_marks(bar, colours[index], axis, y + lane * _LANE)
        y += _LANE * max(len(free_from), 1) + 2
    are_whole = all(isinstance(bar.end, int) for bar in bars.values())
    grid = []
    for label, x in axis.ticks(least_step=are_whole):
        grid += [line(x, top, x, y + 3, GREY, opacity=0.25), text(label, x, y + 13, "middle")]
    return grid + marks, y + 30


def _bar_marks(bar: _Bar, colour: str, axis: Axis, y: float) -> list[Markup]:
    x = axis(bar.start)
    width = max(axis(bar.end) - x - 1, 1.0)
    hint = tag("title", f"{bar.name}: {bar.start} to {bar.end}")
    marks = [box(x, y + 2, width, _LANE - 4, colour, hint, rx=3, fill_opacity=0.3)]
    fitting = int(len(bar.name) * (width - 2) / text_width(bar.name))
    if fitting >= min(len(bar.name), 3):
        marks.append(text(clipped(bar.name, fitting), x + width / 2, y + _LANE / 2, "middle"))
    return marks
