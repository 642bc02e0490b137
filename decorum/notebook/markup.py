"""HTML and SVG built so that any plain string in them stays text."""

from html import escape

from decorum.expressions import printable


class Markup(str):
    """Text that is already escaped."""


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """An element. `stroke_width=` stands for `stroke-width`, and `class_=` for `class`."""
    opening = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    content = "".join(_escaped(child) for child in children if child is not None)
    return Markup(f"<{name}{opening}>{content}</{name}>")


def _escaped(value: object) -> str:
    if isinstance(value, Markup):
        return value
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return escape(printable(str(value)))
