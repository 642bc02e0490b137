"""Minibex's values. Each is a matrix: a vector has one column or row, and a number has both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce

from decorum.errors import ModelError
from decorum.formats.minibex.scalars import Scalar, combine


@dataclass(frozen=True, eq=False)
class Matrix:
    """Cells, row by row."""

    cells: Sequence[Scalar]
    height: int = 1
    width: int = 1

    @property
    def shape(self) -> str:
        """The dimensions, as error messages show them."""
        return f"{self.height} by {self.width}"

    def scalar(self) -> Scalar:
        """The only cell."""
        if len(self.cells) != 1:
            raise ModelError(f"expected one number, but this is {self.shape}")
        return self.cells[0]

    def whole(self) -> int:
        """The only cell, which must be a whole number."""
        value = self.scalar()
        if not isinstance(value, Fraction) or value.denominator != 1:
            raise ModelError("a size, an index or a loop's bound must be a constant whole number")
        return value.numerator

    def map(self, function: Callable[[Scalar], Scalar]) -> "Matrix":
        """The function's value at each cell."""
        return Matrix([function(cell) for cell in self.cells], self.height, self.width)

    def select(self, rows: range, columns: range) -> "Matrix":
        """The cells in these rows and columns, counted from 0."""
        cells = [self.cells[row * self.width + column] for row in rows for column in columns]
        return Matrix(cells, len(rows), len(columns))

    def transposed(self) -> "Matrix":
        """The columns as rows."""
        cells = [cell for column in range(self.width) for cell in self.cells[column :: self.width]]
        return Matrix(cells, self.width, self.height)

    def spread(self, height: int, width: int) -> "Matrix":
        """This value in the given shape: a number is repeated, and a vector may be turned."""
        if len(self.cells) == 1:
            return Matrix([self.cells[0]] * (height * width), height, width)
        turned = 1 in (height, width) and (self.width, self.height) == (height, width)
        if not turned and (self.height, self.width) != (height, width):
            raise ModelError(f"expected a value of {height} by {width}, but this is {self.shape}")
        return Matrix(self.cells, height, width)


def stacked(parts: Sequence[Matrix]) -> Matrix:
    """The parts, one below the other."""
    if any(part.width != parts[0].width for part in parts):
        raise ModelError("the parts of this matrix differ in size")
    cells = [cell for part in parts for cell in part.cells]
    return Matrix(cells, sum(part.height for part in parts), parts[0].width)


def products(op: str, left: Matrix, right: Matrix) -> int:
    """How many operations on numbers `left op right` takes."""
    if op == "*" and left.width == right.height:
        return len(left.cells) * right.width
    return max(len(left.cells), len(right.cells))


def arithmetic(op: str, left: Matrix, right: Matrix) -> Matrix:
    """`left op right`, for the four arithmetic operators of linear algebra."""
    if op in "*/" and len(right.cells) == 1:
        return left.map(lambda cell: combine(op, cell, right.cells[0]))
    if op == "*" and len(left.cells) == 1:
        return right.map(partial(combine, op, left.cells[0]))
    if op == "*" and left.width == right.height:
        return _product(left, right)
    if op == "*" and left.width == right.width == 1 and left.height == right.height:
        return _product(left.transposed(), right)
    if op in "+-" and left.shape == right.shape:
        cells = [combine(op, a, b) for a, b in zip(left.cells, right.cells, strict=True)]
        return Matrix(cells, left.height, left.width)
    raise ModelError(f"{op!r} cannot join a value of {left.shape} and one of {right.shape}")


def _product(left: Matrix, right: Matrix) -> Matrix:
    rows = [left.cells[at : at + left.width] for at in range(0, len(left.cells), left.width)]
    columns = [right.cells[at :: right.width] for at in range(right.width)]
    cells = [
        reduce(partial(combine, "+"), map(partial(combine, "*"), row, column))
        for row in rows
        for column in columns
    ]
    return Matrix(cells, left.height, right.width)
