"""The names that the comments of a DIMACS file give to its variables."""

import re

from decorum.formats.source import Source

_NUMBERED = re.compile(r"(?m)^[^\S\n]*+c[^\S\n]++([0-9]{1,18})[^\S\n]++(\S.*)")
_COUNTED = r"(?:variable|var|clause|literal|constraint|solution|node|edge)s?+|vertices"
_COUNT = re.compile(rf"(?i)(?:{_COUNTED})(?![\w-])(.*)")
_CLAUSE = re.compile(r"(?:-?[0-9]++\s++)*+0")
_SENTENCE = re.compile(r"[a-z]\S*+(?:\s++\S++){2}")


def variable_names(source: Source, variables: int) -> list[str]:
    """Each variable's name. Where two claim one name, the later gets its number added."""
    comments = [m for m in _NUMBERED.finditer(source.text) if 1 <= int(m[1]) <= variables]
    numbers = {int(match[1]) for match in comments}
    # A list that names every variable shows that even `c 7 nodes` is a name, unless all are such.
    has_a_name = not all(_is_prose(match[2].rstrip(), is_alone=False) for match in comments)
    is_full_list = len(numbers) == variables > 1 and has_a_name
    given: dict[int, re.Match[str]] = {}
    for match in comments:
        if not _is_prose(match[2].rstrip(), is_alone=len(comments) == 1 < variables):
            given[int(match[1])] = match
        elif is_full_list:
            given.setdefault(int(match[1]), match)
    names: dict[str, None] = {}
    for number in range(1, variables + 1):
        name = f"x{number}"
        if number in given:
            source.require_text(*given[number].span())
            name = given[number][2].rstrip()
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)


def _is_prose(text: str, is_alone: bool) -> bool:
    """Whether what follows a comment's number counts something, or is a clause set aside."""
    if count := _COUNT.match(text):
        return text[0].islower() or any(map(str.isdigit, count[1]))
    return bool(_CLAUSE.fullmatch(text) or (is_alone and _SENTENCE.match(text)))
