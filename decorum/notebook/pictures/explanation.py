"""An explanation's steps as a graph that runs down from what was stated to the conclusion."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass, field
from statistics import fmean

from decorum.errors import ModelError
from decorum.explain.explanation import Explanation
from decorum.explain.steps import Step
from decorum.expressions import quoted
from decorum.notebook.markup import Markup, tag
from decorum.notebook.pictures.canvas import (
    AMBER,
    BLUE,
    GREY,
    MARGIN,
    Picture,
    box,
    picture,
    text,
    text_width,
)
from decorum.notebook.wording import clipped, premise_numbers

_MOST_STEPS = 150
_MOST_CITED = 5
_COLUMNS = 38
_LINE = 16.0
_GAP = 14.0
_DROP = 34.0


@dataclass(eq=False)
class _Card:
    fact: list[str]
    causes: list[str]
    hint: str
    centre: float = 0.0
    top: float = 0.0
    floor: float = 0.0  # of its row
    uses: list[_Card] = field(default_factory=list)

    @property
    def width(self) -> float:
        widths = [1.1 * text_width(line) for line in self.fact] + list(map(text_width, self.causes))
        return max(widths) + 20 if self.fact else 0

    @property
    def height(self) -> float:
        return _LINE * (len(self.fact) + len(self.causes)) + 12 if self.fact else 0


def explanation_graph(explanation: Explanation) -> Picture:
    """A box for each step, with its fact and constraints, and an arrow from each premise."""
    if not isinstance(explanation, Explanation):
        raise ModelError(f"expected what why or conflict returned, not {quoted(explanation)}")
    steps = explanation.steps
    skipped = max(len(steps) - _MOST_STEPS, 0)
    premises = {
        number: [n for n in numbers if n > skipped]
        for number, numbers in enumerate(premise_numbers(steps), 1)
        if number > skipped
    }
    cards = {number: _card(number, steps[number - 1]) for number in premises}
    rows = _layered(cards, premises)
    height = _arrange(rows)
    marks = [_arrow(card, use) for row in rows for card in row for use in card.uses]
    for number, card in cards.items():
        marks += _card_marks(card, AMBER if number == len(steps) else BLUE)
    title = clipped(explanation.headline, 100)
    if skipped:
        title += f" (the last {_MOST_STEPS} of {len(steps):,} steps)"
    width = max((card.centre + card.width / 2 for row in rows for card in row), default=0)
    return picture(title, width + MARGIN, height, marks)


def _card(number: int, step: Step) -> _Card:
    names = [clipped(constraint) for constraint in step.constraints]
    if len(names) > _MOST_CITED:
        names[_MOST_CITED - 1 :] = [f"and {len(names) - _MOST_CITED + 1} more"]
    causes = [line for name in [*names, clipped(step.note)] for line in _wrapped(name)]
    fact = f"{number}. {clipped(step.text)}"
    return _Card(_wrapped(fact), causes, f"{fact}: {'; '.join(names)}")


def _wrapped(words: str) -> list[str]:
    return textwrap.wrap(words, _COLUMNS, max_lines=3, placeholder=" …")


def _layered(cards: dict[int, _Card], premises: dict[int, list[int]]) -> list[list[_Card]]:
    """Rows from the conclusion up. A step lies in the row above its highest use, and an empty
    card keeps room for its arrow in each row that the arrow crosses."""
    uses: dict[int, dict[int, list[_Card]]] = {number: {} for number in cards}  # by row
    rows: list[list[_Card]] = []
    for number in reversed(cards):
        by_row = uses[number]
        own_row = max(by_row, default=-1) + 1
        if own_row == len(rows):
            rows.append([])
        onward: list[_Card] = []
        for row in range(min(by_row, default=-1) + 1, own_row + 1):
            card = cards[number] if row == own_row else _Card([], [], "")
            card.uses = onward + by_row.get(row - 1, [])
            rows[row].insert(0, card)
            onward = [card]
        for premise in premises[number]:
            uses[premise].setdefault(own_row, []).append(cards[number])
    return rows


def _arrange(rows: list[list[_Card]]) -> float:
    """Put each card as near to its uses as there is room for. Gives the height of all."""
    for row in rows:
        wanted = {card: fmean([use.centre for use in card.uses] or [0]) for card in row}
        edge = -math.inf
        for card in sorted(row, key=wanted.__getitem__):
            card.centre = max(wanted[card], edge + _GAP + card.width / 2)
            edge = card.centre + card.width / 2
        drift = fmean(card.centre - wanted[card] for card in row)
        for card in row:
            card.centre -= drift
    left = min((card.centre - card.width / 2 for row in rows for card in row), default=0)
    top = 44.0
    for row in reversed(rows):
        floor = top + max(card.height for card in row)
        for card in row:
            card.centre += MARGIN - left
            card.top, card.floor = top, floor
        top = floor + _DROP
    return top - (_DROP - MARGIN) * bool(rows)


def _arrow(source: _Card, target: _Card) -> Markup:
    x1, reach = source.centre, max(target.width / 2 - 12, 0)
    x2 = target.centre + max(-reach, min((x1 - target.centre) / 3, reach))
    y2 = target.top - 6 * bool(target.fact)
    middle = (source.floor + y2) / 2
    curve = (
        f"M{x1:.1f} {source.top + source.height:.1f}V{source.floor:.1f}"
        f"C{x1:.1f} {middle:.1f} {x2:.1f} {middle:.1f} {x2:.1f} {y2:.1f}"
    )
    shaft = tag("path", d=curve, fill="none", stroke=GREY, stroke_width=1.3)
    head = tag("path", d=f"M{x2 - 4:.1f} {y2 - 1:.1f}h8l-4 7z", fill=GREY)
    return tag("g", shaft, head) if target.fact else shaft


def _card_marks(card: _Card, colour: str) -> list[Markup]:
    frame = (card.centre - card.width / 2, card.top, card.width, card.height)
    marks = [box(*frame, colour, tag("title", card.hint), rx=6, fill_opacity=0.14)]
    for index, line in enumerate([*card.fact, *card.causes]):
        style = {"font_weight": "bold"} if index < len(card.fact) else {"opacity": "0.75"}
        marks.append(text(line, card.centre, card.top + 14 + _LINE * index, "middle", **style))
    return marks
