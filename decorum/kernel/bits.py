"""Sets of small integers as signed 64-bit words.

Only operations that agree between wrapping (compiled) and unbounded (interpreted) integers are
safe on a word: `& | ^ ~` and the functions here.
"""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled

_DE_BRUIJN: Final = 0x03F79D71B4CB0A89


def _places() -> vec[i64]:
    places = filled(64, 0)
    for place in range(64):
        places[((int(_DE_BRUIJN) << place) >> 58) & 63] = place
    return places


_PLACES: Final = _places()


def bit(index: i64) -> i64:
    """The mask of `index` within its word."""
    one: i64 = 1
    if index & 63 == 63:  # the sign bit
        one = -1
    return one << (index & 63)


def lowest(word: i64) -> i64:
    """The place of the lowest bit of a word that is not zero."""
    return _PLACES[(((word & -word) * _DE_BRUIJN) >> 58) & 63]


def highest(word: i64) -> i64:
    """The place of the highest bit of a word that is not zero."""
    if word < 0:
        return 63
    word |= word >> 1
    word |= word >> 2
    word |= word >> 4
    word |= word >> 8
    word |= word >> 16
    word |= word >> 32
    return lowest(word ^ (word >> 1))


def words_for(count: i64) -> i64:
    return (count + 63) >> 6


def first_bits(count: i64) -> vec[i64]:
    """The set 0..count-1."""
    words = filled(words_for(count), -1)
    if count & 63:
        words[count >> 6] = ~(-1 << (count & 63))
    return words
