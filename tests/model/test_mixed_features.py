"""Objectives, least change, relaxation, activation, reals and saving agree with brute force."""

import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

import decorum as dc
import thresholds
from mixed_machine import MixedModel


def run(examples):
    run_state_machine_as_test(
        MixedModel, settings=settings(max_examples=examples, stateful_step_count=25)
    )


def test_any_mixture_of_features():
    run(30)


@pytest.mark.interpreted
@pytest.mark.skipif(dc.COMPILED, reason="compiled code has its thresholds built in")
@pytest.mark.parametrize("which", thresholds.SETS)
def test_any_mixture_past_every_threshold(which):
    with thresholds.lowered(thresholds.SETS[which]):
        run(14)
