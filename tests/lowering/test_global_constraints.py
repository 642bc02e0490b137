"""The global constraints agree with brute force, with every reason checked."""

import os
from contextlib import ExitStack
from itertools import product
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import rule, run_state_machine_as_test

import decorum as dc
from decorum.expressions import holds
from decorum.kernel.checking import Checker
from decorum.lowering import distinct, items, scheduling
from machine import ChangingModel
from random_globals import MAKERS
from random_models import Expressions, declarations, declare

ROUNDS = int(os.environ.get("DECORUM_ROUNDS", "60"))
each_constraint = pytest.mark.parametrize("make", MAKERS, ids=lambda make: make.__name__)


def as_if_large():
    """Small constraints are lowered as large ones would be."""
    patches = ExitStack()
    for module, name in [
        (distinct, "_MOST_PAIRED"),
        (distinct, "_MOST_VALUE_ATOMS"),
        (items, "_MOST_FLAGS"),
        (scheduling, "_MOST_ORDERED"),
    ]:
        patches.enter_context(patch.object(module, name, 0))
    return patches


def assert_same_solutions(model, expr, candidates):
    variables = list(model.variables.values())
    Checker(model._problem.kernel)
    handle = model.add(expr)
    expected = [v for v in candidates if holds(expr, dict(zip(variables, v, strict=True)).get)]
    found = [tuple(result.values.values()) for result in model.solutions()]
    assert len(found) == len(expected), expr
    assert set(found) == set(expected), expr
    model.remove(handle)


@each_constraint
def test_solutions_plain_negated_and_nested(make):
    for seed in range(ROUNDS):
        random = Random(seed)
        model = dc.Model()
        variables = declare(model, declarations(random, random.randint(3, 4)))
        source = Expressions(random, variables)
        expr = make(source, 1)
        with as_if_large() if seed % 3 == 2 else ExitStack():
            for form in (expr, random.choice([~expr, expr ^ source.choice()])):
                assert_same_solutions(model, form, product(*(x.declared for x in variables)))


@each_constraint
def test_inactive_items(make):
    for seed in range(ROUNDS // 3):
        random = Random(seed)
        model = dc.Model()
        first, second = model.bool_var(), model.bool_var()
        x, y = model.int_var(0, 2, active=False), model.int_var(-1, 1, active=False)
        z = model.int_var(0, 2)
        model.add(dc.activates(first, x))
        model.add(dc.activates(second, y))
        candidates = [
            (a is not None, b is not None, a, b, c)
            for a, b, c in product([None, *x.declared], [None, *y.declared], z.declared)
        ]
        expr = make(Expressions(random, [x, y, z]), 1)
        with as_if_large() if seed % 3 == 2 else ExitStack():
            for form in (expr, ~expr):
                assert_same_solutions(model, form, candidates)


class ChangingGlobals(ChangingModel):
    extra_makers = MAKERS

    @rule(seed=st.integers(0, 2**32), make=st.sampled_from(MAKERS), guarded=st.booleans())
    def add_global(self, seed, make, guarded):
        source = self.expressions(seed)
        expr = make(source, 1)
        self._add(expr | source.choice() if guarded else expr)


@pytest.mark.parametrize("is_large", [False, True])
def test_any_order_of_changes(is_large):
    with as_if_large() if is_large else ExitStack():
        run_state_machine_as_test(
            ChangingGlobals, settings=settings(max_examples=ROUNDS // 2, stateful_step_count=25)
        )
