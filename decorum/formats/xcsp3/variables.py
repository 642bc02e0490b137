"""Variables and arrays: declaring them, and the shorthands that name several cells at once.

Compiled.
"""

from __future__ import annotations

import re
from itertools import product
from math import prod
from typing import Final, final

from decorum.expressions import Domain, Expr, as_expr, did_you_mean
from decorum.formats.source import MAX_VARIABLES
from decorum.formats.xcsp3.syntax import Budget, integer, interval, intervals, is_integer
from decorum.formats.xml_tree import Element, Malformed, quote
from decorum.model import Model

_IDENTIFIER: Final = re.compile(r"[^\W\d][^\s(){},%\[\]]*")
_INDEXED: Final = re.compile(r"([^\[\](){}]*)\[([^(){}]*)\]")
_RUN: Final = re.compile(r"([-+.0-9]+|\*)x([0-9]+)")
_MOST_DIMENSIONS: Final = 32


@final
class Variables:
    """The variables of an instance, and what each plain word of it stands for."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model = model
        self.budget = budget
        self.known: dict[str, Expr] = {}
        self._shapes: dict[str, list[int]] = {}
        self._symbols: set[str] = set()
        self._domains: dict[tuple[str, bool], Domain | list[str]] = {}
        self._expansions: dict[str, list[str]] = {}
        self._cells = 0

    def measure(self, element: Element) -> None:
        """Note the size of a <var> or an <array>. All are measured before any is declared."""
        name = element.attribute("id")
        if not _IDENTIFIER.fullmatch(name):
            raise Malformed(f"needs an id that is a name, not {quote(name)}")
        if element.tag == "array":
            self._shapes[name] = _shape(element)
        self._cells += prod(self._shapes[name]) if element.tag == "array" else 1
        if self._cells > MAX_VARIABLES:
            cause = f"goes beyond the limit of {MAX_VARIABLES:,} variables"
            raise Malformed(cause, unsupported=True)

    def declare(self, element: Element) -> None:
        """Create the variables of a <var> or an <array>."""
        name = element.attribute("id")
        symbolic = element.choice("type", "integer", "symbolic") == "symbolic"
        if element.tag == "var":
            self._create(name, self._domain(element, symbolic))
            return
        cells = self._cell_names(name, [range(length) for length in self._shapes[name]])
        if element.children:
            domains = self._mixed_domains(name, cells, element, symbolic)
        else:
            domains = dict.fromkeys(cells, self._domain(element, symbolic))
        for cell in cells:
            if cell in domains:
                self._create(cell, domains[cell])

    def _mixed_domains(
        self, name: str, cells: list[str], array: Element, symbolic: bool
    ) -> dict[str, Domain | list[str]]:
        """The domain of each cell that has one. The other cells do not exist."""
        domains: dict[str, Domain | list[str]] = {}
        others = None
        for part in array.find_all("domain"):
            domain = self._domain(part, symbolic)
            targets = part.attribute("for").split()
            if not targets:
                raise Malformed("needs the attribute 'for'", part)
            if targets == ["others"] and others is None:
                others = domain
                continue
            for target in targets:
                owner, bracket, rest = target.partition("[")
                if owner != name and (owner not in self._shapes or not array.attribute("as")):
                    raise Malformed(f"{quote(target)} is not a cell of {quote(name)}", part)
                for cell in self._cell_names(name, self._indices(name + bracket + rest)):
                    if cell in domains:
                        raise Malformed(f"{quote(cell)} already has a domain", part)
                    domains[cell] = domain
        return domains if others is None else dict.fromkeys(cells, others) | domains

    def _domain(self, element: Element, symbolic: bool) -> Domain | list[str]:
        key = (element.content(), symbolic)
        if key not in self._domains:
            values = element.content().split()
            if not values:
                raise Malformed("the domain is empty", element)
            if symbolic:
                for symbol in values:
                    if not _IDENTIFIER.fullmatch(symbol):
                        raise Malformed(f"a symbol must be a name, not {quote(symbol)}", element)
                self._symbols.update(values)
                self._domains[key] = list(dict.fromkeys(values))
            else:
                self._domains[key] = Domain(tuple(intervals(values)))
        return self._domains[key]

    def _create(self, name: str, domain: Domain | list[str]) -> None:
        if isinstance(domain, Domain):
            self.budget.spend(len(domain.ranges))
            self.known[name] = self.model.int_var(domain, name=name)
        else:
            self.budget.spend(len(domain))
            self.known[name] = self.model.enum_var(domain, name=name)

    def lookup(self, word: str) -> Expr:
        """The variable, integer or symbol that a word spells."""
        found = self.known.get(word)
        if found is None:
            if is_integer(word):
                found = as_expr(int(word))
            elif word in self._symbols:
                found = as_expr(word)
            else:
                raise self._unknown(word)
            self.known[word] = found
        return found

    def _unknown(self, word: str) -> Malformed:
        if word.partition("[")[0] in self._shapes:
            if "[]" in word or ".." in word or "[" not in word:
                return Malformed(f"expected one variable, but {quote(word)} is an array")
            self._indices(word)
            return Malformed(f"the cell {quote(word)} was declared with no domain")
        if not _IDENTIFIER.match(word):
            return Malformed(f"expected a variable or an integer, found {quote(word)}")
        names = [name for name in self.known if "[" not in name and not is_integer(name)]
        names += self._shapes
        hint = did_you_mean(word.partition("[")[0], names + sorted(self._symbols))
        return Malformed(f"unknown variable {quote(word)}{hint}")

    def expand(self, words: list[str]) -> list[str]:
        """The words, with `x[2..4][]` and `0x3` written out. Cells with no domain are left out."""
        expanded: list[str] = []
        for word in words:
            if word in self.known:
                expanded.append(word)
            else:
                items = self._expansions.get(word)
                if items is None:
                    items = self._expansions[word] = self._expansion(word)
                self.budget.spend(len(items))
                expanded += items
        return expanded

    def _expansion(self, word: str) -> list[str]:
        if ("[]" in word or ".." in word) and _INDEXED.fullmatch(word):
            cells = self._cell_names(word.partition("[")[0], self._indices(word))
            return [cell for cell in cells if cell in self.known]
        run = _RUN.fullmatch(word)
        if run:
            self.budget.spend(integer(run[2]))
            return [run[1]] * integer(run[2])
        return [word]

    def rows(self, word: str) -> list[list[str]]:
        """The rows of a matrix that is written like `x[][]` or `x[3][0..2][]`."""
        indices = self._indices(word)
        spread = [
            len(indices[place])
            for place, index in enumerate(word.partition("[")[2][:-1].split("]["))
            if not index or ".." in index
        ]
        if len(spread) != 2:
            raise Malformed(f"a matrix has 2 dimensions, but {quote(word)} has {len(spread)}")
        cells, width = self._cell_names(word.partition("[")[0], indices), spread[1]
        return [cells[start : start + width] for start in range(0, len(cells), width)]

    def _indices(self, word: str) -> list[range]:
        parts = _INDEXED.fullmatch(word)
        if parts is None:
            raise Malformed(f"expected cells of an array, such as x[][], found {quote(word)}")
        shape = self._shapes.get(parts[1])
        if shape is None:
            raise Malformed(
                f"unknown array {quote(parts[1])}{did_you_mean(parts[1], self._shapes)}"
            )
        written = parts[2].split("][")
        indices = []
        for index, length in zip(written, shape, strict=False):
            low, high = interval(index) if index else (0, length - 1)
            if 0 <= low <= high < length:
                indices.append(range(low, high + 1))
        if not len(indices) == len(written) == len(shape):
            size = "".join([f"[{length}]" for length in shape])
            raise Malformed(f"{quote(word)} does not fit the array, whose size is {size}")
        return indices

    def _cell_names(self, name: str, indices: list[range]) -> list[str]:
        self.budget.spend(prod([len(index) for index in indices]))
        subscripts = [[f"[{place}]" for place in index] for index in indices]
        return [name + "".join(cell) for cell in product(*subscripts)]


def _shape(array: Element) -> list[int]:
    array.choice("startIndex", "0")
    size = "".join(array.attribute("size").split())
    if size[:1] + size[-1:] != "[]":
        raise Malformed(f"needs a size such as '[4][5]', not {quote(size)}")
    shape = [integer(length) for length in size[1:-1].split("][")]
    if min(shape) < 1 or len(shape) > _MOST_DIMENSIONS:
        raise Malformed(f"needs at most {_MOST_DIMENSIONS} sizes, all positive: {quote(size)}")
    return shape
