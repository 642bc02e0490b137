"""The planning benchmark's models agree with its checkers, and with each other."""

import pytest

pytest.importorskip("ortools")

from benchmarks.planning import report, runs
from benchmarks.planning.__main__ import parse


@pytest.mark.parametrize("name", ["Instance1", "j301_1"])
def test_both_solvers_reach_the_published_optimum_and_replan_alike(name, data):
    arguments = ["--data", str(data), "--instances", name, "--limits", "120"]
    options, (instance,) = parse(
        [*arguments, "--replan-limit", "120", "--peer-replan-limit", "120"]
    )
    ours, peer = runs.run_decorum(instance, options), runs.run_cp_sat(instance, options)
    peer.replanned = [runs.replan_cp_sat(instance, options, ours.plan, 0)]
    assert ours.costs[120] == peer.costs[120] == instance.best_known
    assert ours.replanned == peer.replanned
    both = {report.DECORUM: ours, report.PEER: peer}
    assert "| 1.000 | 1.000 | 1 of 1 |" in report.summary({instance: both}, list(both), options)
