"""Runs MiniZinc, and writes the file by which it finds Decorum."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from decorum.errors import DecorumError, FormatError
from decorum.expressions import printable

LIBRARY = Path(__file__).resolve().parent.parent / "flatzinc" / "library"
HOW_TO_GET = (
    "MiniZinc is not installed, or not on the PATH. Get it from https://www.minizinc.org, "
    "or with `apt install minizinc` or `brew install minizinc`"
)
# -g keeps each change to a domain as a constraint, which can then be blamed.
_TRACEABLY = ["-c", "-g", "--keep-paths", "--output-mode", "dzn", "-O-"]


def write_configuration(folder: Path) -> Path:
    try:
        version = metadata.version("decorum-csp")
    except metadata.PackageNotFoundError:
        version = "0"
    script = shutil.which("fzn-decorum", path=sysconfig.get_path("scripts"))
    # MiniZinc follows a program's symbolic link, which would lead out of a virtual environment.
    launcher = ["env"] if Path(sys.executable).is_symlink() else []
    configuration = {
        "id": "org.decorum.decorum",
        "name": "Decorum",
        "description": "A constraint solver for problems that keep changing",
        "version": version,
        "executable": script or [*launcher, sys.executable, "-P", "-m", "decorum.cli.fzn"],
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


class Compiled(NamedTuple):
    flatzinc: str
    warnings: list[dict[str, Any]]
    traces: str


class Compiler:
    """Compiles copies of the user's files, in plain UTF-8 and perhaps rewritten, in a folder."""

    def __init__(self, folder: Path) -> None:
        program = shutil.which("minizinc")
        if program is None:
            raise DecorumError(HOW_TO_GET)
        self._folder = folder
        self._command = [program, "--solver", str(write_configuration(folder))]
        self.originals: dict[str, str] = {}  # the user's path, by that of its copy

    def library_folders(self) -> tuple[str, ...]:
        folders = json.loads(self._run(["--config-dirs"], {}).stdout)
        return str(LIBRARY), str(Path(folders.get("mznStdlibDir", LIBRARY), "std"))

    def types(self, texts: dict[str, str]) -> dict[str, Any]:
        """MiniZinc's description of each declared name."""
        output = self._run(["--model-types-only"], texts).stdout
        types: dict[str, Any] = json.loads(output[output.index("{") :])["var_types"]["vars"]
        return types

    def compile(self, texts: dict[str, str]) -> Compiled:
        target = self._folder / "flat.fzn"
        done = self._run([*_TRACEABLY, "--json-stream", "--fzn", str(target)], texts)
        lines = [line for line in done.stdout.split("\n") if line.startswith('{"type"')]
        messages = [json.loads(line, strict=False) for line in lines]
        warnings = [message for message in messages if message["type"] == "warning"]
        traces = [str(each.get("message")) for each in messages if each["type"] == "trace"]
        flatzinc = target.read_text("utf-8", "replace")
        return Compiled(flatzinc, warnings, "\n".join([done.stderr, *traces]))

    def _run(self, options: list[str], texts: dict[str, str]) -> subprocess.CompletedProcess[str]:
        for path, text in texts.items():
            options += ["-I", str(Path(path).resolve().parent), self._copy(path, text)]
        try:
            done = subprocess.run(
                [*self._command, *options],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            raise DecorumError(f"MiniZinc cannot be run: {error.strerror}") from None
        if done.returncode:
            cause = _first_error(done.stdout) or done.stderr.strip() or "it crashed"
            for copy, path in self.originals.items():
                cause = cause.replace(copy, path)
            raise FormatError(printable(f"MiniZinc says: {' '.join(cause.split())}"))
        return done

    def _copy(self, path: str, text: str) -> str:
        copy = self._folder / f"{len(self.originals)}{Path(path).suffix.lower()}"
        copy.write_text(text, "utf-8", "surrogateescape", newline="\n")
        self.originals[str(copy)] = path
        return str(copy)


def _first_error(output: str) -> str | None:
    for line in output.splitlines():
        if line.startswith('{"type": "error"') and line.endswith("}"):
            error = json.loads(line, strict=False)
            frames = error.get("stack") or [error]
            place = frames[0].get("location")
            where = f"{place['filename']}, line {place['firstLine']}: " if place else ""
            return f"{where}{error.get('what', 'error')}: {error.get('message', '')}"
    return None
