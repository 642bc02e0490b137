"""A benchmark notices when the source hides the compiled build."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("interpreted", "status", "words"), [("0", 1, "is not compiled"), ("1", 0, "runs interpreted")]
)
def test_a_benchmark_started_on_the_source_says_so(interpreted, status, words):
    root = str(Path(__file__).parent.parent)
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.loading", "--help"],
        env={**os.environ, "PYTHONPATH": root, "DECORUM_INTERPRETED": interpreted},
        capture_output=True,
        text=True,
    )
    assert done.returncode == status and words in done.stderr
