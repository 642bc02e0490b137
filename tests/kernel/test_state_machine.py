"""Adds, removes and solves agree with a fresh model and with brute force."""

import pytest
from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test

import decorum as dc
import thresholds
from decorum.kernel.agenda import Agenda
from decorum.kernel.checking import CheckFailed
from decorum.kernel.store import Store
from machine import ChangingModel

pytestmark = pytest.mark.interpreted
patchable = pytest.mark.skipif(dc.COMPILED, reason="compiled code cannot be patched")


def run(examples, **options):
    run_state_machine_as_test(
        ChangingModel, settings=settings(max_examples=examples, stateful_step_count=30, **options)
    )


def test_any_order_of_changes():
    run(250 if dc.COMPILED else 80)


@patchable
@pytest.mark.parametrize("which", thresholds.SETS)
def test_any_order_of_changes_past_every_threshold(which):
    with thresholds.lowered(thresholds.SETS[which]):
        run(20)


def run_until_caught(symptom):
    with pytest.raises(CheckFailed, match=symptom):
        run(500, phases=[Phase.generate], report_multiple_bugs=False)


@patchable
def test_catches_later_reductions_taken_as_support(monkeypatch):
    monkeypatch.setattr(Store, "bound_at", lambda store, view, time: store.bound[view])
    run_until_caught("which was not yet true")


@patchable
def test_catches_clauses_not_revisited_after_a_removal(monkeypatch):
    monkeypatch.setattr(Agenda, "restored", lambda agenda, view: None)
    run_until_caught("did not propagate")
