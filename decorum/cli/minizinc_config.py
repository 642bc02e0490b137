"""`decorum minizinc-config`: the file by which MiniZinc finds a solver."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from decorum.cli.job import ANSWERED
from decorum.expressions import printable
from decorum.formats.minizinc.compiler import HOW_TO_GET, write_configuration


def _users_folder() -> Path:
    if os.name == "nt" and "APPDATA" in os.environ:
        return Path(os.environ["APPDATA"], "MiniZinc", "solvers")
    return Path.home() / ".minizinc" / "solvers"


def register(directory: str | None) -> int:
    path = write_configuration(_users_folder() if directory is None else Path(directory))
    print(f"Wrote {printable(str(path))}")
    if shutil.which("minizinc") is None:
        print(f"{HOW_TO_GET}.")
    elif path.parent.resolve() != _users_folder().resolve():
        print("With that folder in MZN_SOLVER_PATH, run: minizinc --solver decorum model.mzn")
    else:
        print("Now run: minizinc --solver decorum model.mzn data.dzn")
    return ANSWERED
