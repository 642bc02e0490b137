"""Atoms, or bound literals: the one form that every fact takes.

A *cell* is an integer with two bounds. It has two *views*: view `2 * cell` is the cell itself and
view `2 * cell + 1` is its negation. The atom `(view, value)` says `view >= value`, so `x <= 5` is
`(x.view ^ 1, -5)`. A variable is a cell. So is each of its *flags*, the 0/1 cells that say
`x == value`: the equality literals of the direct encoding. A variable that has them is *listed*.
Cell 0 is the constant 0, which gives the atoms TRUE and FALSE.
"""

from typing import Final

Atom = tuple[int, int]

TRUE: Final[Atom] = (0, 0)
FALSE: Final[Atom] = (0, 1)

# Integer values and sums stay below this in magnitude, so the difference of two fits 64 bits.
INTEGER_LIMIT: Final = 1 << 62


def negation(atom: Atom) -> Atom:
    view, value = atom
    if view == 0:
        return FALSE if value <= 0 else TRUE
    return (view ^ 1, 1 - value)
