"""The benchmarks. Every one of them refuses to run on anything but the compiled build.

In a clone, the source hides an installed build whenever the working directory is on the path.
"""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path


def _require_compiled_build():
    """Without importing decorum, which would count against a peer that runs in this process."""
    package = Path(find_spec("decorum").origin).parent
    if any((package / "kernel" / f"kernel{suffix}").exists() for suffix in EXTENSION_SUFFIXES):
        os.environ["PYTHONSAFEPATH"] = "1"  # so that child processes find this build too
    elif os.environ.get("DECORUM_INTERPRETED", "0") in ("", "0"):
        sys.exit(
            f"{package} is not compiled, so its times would mean little. Start benchmarks with "
            "./run benchmarks or ./run python -m, or set DECORUM_INTERPRETED=1 to go on."
        )
    else:
        print("Decorum runs interpreted: its times mean little.", file=sys.stderr)


_require_compiled_build()
