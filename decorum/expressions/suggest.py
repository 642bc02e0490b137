"""Suggestions for a mistyped name or value."""

from collections.abc import Iterable


def did_you_mean(value: object, candidates: Iterable[object]) -> str:
    """The end of an error message that offers the nearest candidate, or "" where none is near."""
    import difflib

    if isinstance(value, int | float):
        options = list(candidates)
        numbers = [option for option in options if isinstance(option, int | float)]
        if numbers:
            return f"; did you mean {min(numbers, key=lambda number: abs(number - value))!r}?"
        candidates = options
    by_text: dict[str, object] = {}
    for candidate in candidates:
        by_text.setdefault(str(candidate).casefold(), candidate)
    nearest = difflib.get_close_matches(str(value).casefold()[:200], by_text, n=1)
    return f"; did you mean {by_text[nearest[0]]!r}?" if nearest else ""
