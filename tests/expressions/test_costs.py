"""Costs and soft constraints, as expressions."""

import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

import decorum as dc
from decorum import ModelError
from decorum.expressions import cost, soft
from decorum.formats.saved.terms import TermReader, TermWriter

X = dc.Model().int_var(0, 9, name="x")
STATEMENTS = {
    "cost(2 * x)": cost(2 * X),
    "cost(-x, level=2)": cost(-X, level=2),
    "soft(x > 1)": soft(X > 1),
    "soft(x > 1, cost=-2.5, level=-1)": soft(X > 1, -2.5, -1),
    "soft(x > 1, cost=Decimal('0.10'))": soft(X > 1, Decimal("0.10")),
    "soft(x > 1, cost=Fraction(1, 3))": soft(X > 1, Fraction(1, 3)),
}


@pytest.mark.parametrize(("text", "statement"), STATEMENTS.items())
def test_a_statement_prints_as_written_also_once_pickled_or_saved(text, statement):
    writer = TermWriter([statement])
    written = writer.write(statement)
    assert str(statement) == str(pickle.loads(pickle.dumps(statement))) == text
    assert writer.version == 2
    if "Fraction" not in text:  # its pair is a list only once it has been through JSON
        assert str(TermReader(lambda _: X).read(written)) == text


@pytest.mark.parametrize("statement", [cost(X), soft(X > 1)])
@pytest.mark.parametrize("use", [lambda s: ~s, lambda s: s & (X > 0), lambda s: s + 1, soft, cost])
def test_a_statement_cannot_be_nested(statement, use):
    with pytest.raises(ModelError, match="of its own"):
        use(statement)


@pytest.mark.parametrize("price", [X, "3", True, None, float("inf"), float("nan"), Decimal("NaN")])
def test_a_price_is_a_finite_number(price):
    with pytest.raises(ModelError):
        soft(X > 1, price)


@pytest.mark.parametrize("level", [1.5, "1", True, None, X])
def test_a_level_is_an_integer(level):
    with pytest.raises(ModelError, match="a level is an integer"):
        cost(X, level)
