"""`decorum minizinc-config`: the file by which MiniZinc finds a solver."""

from __future__ import annotations

import json
import os
import shutil
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from decorum.cli.job import ANSWERED
from decorum.errors import DecorumError
from decorum.expressions import printable

LIBRARY = Path(__file__).resolve().parent.parent / "formats" / "flatzinc" / "library"
HOW_TO_GET = (
    "MiniZinc is not installed, or not on the PATH. Get it from https://www.minizinc.org, "
    "or with `apt install minizinc` or `brew install minizinc`"
)


def write_configuration(folder: Path) -> Path:
    try:
        version = metadata.version("decorum-csp")
    except metadata.PackageNotFoundError:
        version = "0"
    script = shutil.which("fzn-decorum", path=sysconfig.get_path("scripts"))
    configuration = {
        "id": "org.decorum.decorum",
        "name": "Decorum",
        "description": "A constraint solver for problems that keep changing",
        "version": version,
        "executable": script or [sys.executable, "-P", "-m", "decorum.cli.fzn"],
        "mznlib": str(LIBRARY),
        "tags": ["cp", "lcg", "int", "float"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    path = folder / "decorum.msc"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(configuration, indent=2, ensure_ascii=False) + "\n", "utf-8")
    except OSError as error:
        raise DecorumError(f"{path}: cannot be written: {error.strerror}") from None
    return path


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
