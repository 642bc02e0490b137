"""Watchers hear of what a call has learned, though the call raises."""

from itertools import combinations

import pytest

import decorum as dc


@pytest.fixture
def model():
    """It has no solution, which propagation alone does not show."""
    model = dc.Model()
    for a, b in combinations(model.int_vars(3, 0, 1), 2):
        model.add(a != b)
    assert model.consistent
    return model


@pytest.mark.parametrize("question", ["valid_values", "relax"])
def test_a_question_that_finds_no_solution(model, question):
    seen = []
    model.watch(lambda affected: seen.append((len(affected), model.consistent)))
    with pytest.raises(dc.Inconsistent):
        getattr(model, question)()
    assert seen == [(3, False)]
    assert not model.consistent
    assert len(seen) == 1


def test_a_refused_call_tells_nobody(model):
    seen = []
    model.watch(seen.append)
    with pytest.raises(KeyError):
        model.remove("nothing")
    assert not seen


def test_the_error_of_a_callback_keeps_that_of_the_call(model):
    model.watch(lambda affected: 1 / 0)
    with pytest.raises(ZeroDivisionError) as caught:
        model.valid_values()
    assert isinstance(caught.value.__context__, dc.Inconsistent)
    assert not model.consistent
