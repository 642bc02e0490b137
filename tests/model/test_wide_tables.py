"""Tables on variables with too many values to list."""

import pytest

import decorum as dc
from decorum.lowering.builder import LIST_AT_MOST


@pytest.mark.parametrize("forbidden", [False, True])
def test_rows_that_mention_every_value_and_more(forbidden):
    model = dc.Model()
    x, odd = model.int_var(0, LIST_AT_MOST), model.int_var(0, 1)
    rows = [(value, value % 2) for value in range(-2, LIST_AT_MOST + 3)]
    model.add(dc.table([x, odd], rows, forbidden=forbidden))
    model.add(x == 7)
    assert model.solve()[odd] == (0 if forbidden else 1)
