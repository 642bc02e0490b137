"""NumPy's and pandas' values and containers. Nothing is of a library that is not loaded."""

import sys
from collections.abc import Callable
from typing import Any

from decorum.errors import ModelError


def is_array(value: object) -> bool:
    """Whether `value` is a NumPy array with an axis."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray) and value.ndim > 0


def is_labelled(value: object) -> bool:
    """Whether `value` is a Series or a DataFrame."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, (pandas.Series, pandas.DataFrame))


def is_missing(value: object) -> bool:
    """Whether `value` is what an empty cell of a table is read as."""
    pandas = sys.modules.get("pandas")
    if pandas is not None and (value is pandas.NA or value is pandas.NaT):
        return True
    return isinstance(value, float) and value != value


def plain(value: Any) -> Any:
    """The Python value of a NumPy or pandas scalar; any other value as it is."""
    numpy = sys.modules.get("numpy")
    if numpy is None or type(value) is int or type(value) is str:
        return value
    if not isinstance(value, (numpy.generic, numpy.ndarray)):
        return _plain_time(value)
    if value.ndim:
        return value
    if value.dtype.kind in "mM":
        return _from_numpy_time(value[()])
    # A float stands for the decimal that it shows, which widening a float32 would change.
    return float(str(value)) if value.dtype.kind == "f" else value.item()


def _from_numpy_time(value: Any) -> Any:
    """NumPy gives an integer for what Python's own types may not hold. That stays as it is."""
    if value != value:
        raise ModelError("NaT is a missing date or duration, so it cannot be a value")
    if not isinstance(value.item(), int):
        return value.item()
    if value.dtype.name.endswith(("[ns]", "[ps]", "[fs]", "[as]")):
        coarse = value.astype(f"{value.dtype.kind}8[us]")
        if coarse == value:
            return coarse.item()
    return value


def _plain_time(value: Any) -> Any:
    pandas = sys.modules.get("pandas")
    if pandas is not None:
        if isinstance(value, pandas.Timestamp) and not value.nanosecond:
            return value.to_pydatetime()
        if isinstance(value, pandas.Timedelta) and not value.nanoseconds:
            return value.to_pytimedelta()
    return value


def rows_of(matrix: Any) -> list[Any]:
    """The items along the first axis of an array, a Series or a DataFrame, as plain values."""
    if is_array(matrix):
        if matrix.dtype.kind in "biuU":
            return list(matrix.tolist())
        return [rows_of(row) if matrix.ndim > 1 else plain(row) for row in matrix]
    if matrix.ndim == 1:
        is_numpy = isinstance(matrix.dtype, sys.modules["numpy"].dtype)
        return rows_of(matrix.to_numpy()) if is_numpy else list(map(plain, matrix.array))
    # By columns, since one array for them all would turn the integers into floats.
    columns = [rows_of(column) for _, column in matrix.items()]
    return [[column[row] for column in columns] for row in range(len(matrix))]


def cells(table: Any) -> list[Any]:
    """The items of a Series, or those of a DataFrame row by row."""
    rows = rows_of(table)
    return rows if table.ndim == 1 else [cell for row in rows for cell in row]


def mapped(function: Callable[[Any], Any], table: Any) -> Any:
    """An array, Series or DataFrame of the same shape and labels, with `function` of each cell."""
    values = [function(cell) for cell in (table.flat if is_array(table) else cells(table))]
    built = sys.modules["numpy"].empty(len(values), dtype=object)
    for place, value in enumerate(values):
        built[place] = value
    built = built.reshape(table.shape)
    if is_array(table):
        return built
    pandas = sys.modules["pandas"]
    if table.ndim == 1:
        labelled = pandas.Series(built, table.index, dtype=object, name=table.name)
    else:
        labelled = pandas.DataFrame(built, table.index, table.columns, dtype=object)
    # Inference would turn None into NaN, and the integers beside it into floats.
    return labelled if any(value is None for value in values) else labelled.infer_objects()
