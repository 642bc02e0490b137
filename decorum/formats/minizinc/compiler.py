"""Runs MiniZinc, and writes the file by which it finds Decorum."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from decorum.errors import DecorumError, FormatError
from decorum.expressions import printable
from decorum.formats.source import read_source

LIBRARY = Path(__file__).resolve().parent.parent / "flatzinc" / "library"
HOW_TO_GET = (
    "MiniZinc is not installed, or not on the PATH. Get it from https://www.minizinc.org, "
    "or with `apt install minizinc` or `brew install minizinc`"
)
# -g keeps most changes to a domain as constraints. Full reifications can all be inlined again.
_TRACEABLY = ["-c", "-g", "--keep-paths", "--no-half-reifications", "--output-mode", "dzn", "-O-"]
_INCLUDE = re.compile(r'\binclude\s*+"([^"\n]++)"')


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


Rewrite = Callable[[str], str]  # of a model's text


class Compiler:
    """Compiles copies of the user's files, in plain UTF-8 and perhaps rewritten, in a folder."""

    def __init__(self, paths: Sequence[str], folder: Path) -> None:
        program = shutil.which("minizinc")
        if program is None:
            raise DecorumError(HOW_TO_GET)
        self._paths = paths
        self._folder = folder
        self._command = [program, "--solver", str(write_configuration(folder))]
        self.originals: dict[str, str] = {}  # the user's path, by that of its copy
        folders = json.loads(self._run(["--config-dirs"]).stdout)
        self.libraries = str(LIBRARY), str(Path(folders.get("mznStdlibDir", LIBRARY), "std"))

    def types(self) -> dict[str, Any]:
        """MiniZinc's description of each declared name."""
        output = self._run(["--model-types-only", *self._copies(str)]).stdout
        types: dict[str, Any] = json.loads(output[output.index("{") :])["var_types"]["vars"]
        return types

    def compile(self, additions: str, rewrite: Rewrite = str) -> Compiled:
        added, target = self._folder / "additions.mzn", self._folder / "flat.fzn"
        added.write_text(additions, "utf-8")
        files = [*self._copies(rewrite), str(added)]
        done = self._run([*_TRACEABLY, "--json-stream", "--fzn", str(target), *files])
        traces = [str(message.get("message")) for message in _messages(done.stdout, "trace")]
        return Compiled(
            target.read_text("utf-8", "replace"),
            _messages(done.stdout, "warning"),
            "\n".join([done.stderr, *traces]),
        )

    def _run(self, options: list[str]) -> subprocess.CompletedProcess[str]:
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
            raise self._refusal(done)
        return done

    def _refusal(self, done: subprocess.CompletedProcess[str]) -> FormatError:
        cause = done.stderr.strip() or "it crashed"
        for error in _messages(done.stdout, "error")[:1]:
            cause = f"{error.get('what', 'error')}: {error.get('message', '')}"
            if at := (error.get("stack") or [error])[0].get("location"):
                cause = f"{at['filename']}, line {at['firstLine']}: {cause}"
        for copy, path in self.originals.items():
            cause = cause.replace(copy, path)
        return FormatError(printable(f"MiniZinc says: {' '.join(cause.split())}"))

    def _copies(self, rewrite: Rewrite) -> list[str]:
        """Of the files that were given. They include copies of the user's other files."""
        copies: dict[Path, str] = {}
        waiting: list[str] = []

        def copy_of(path: str) -> str:
            if (key := Path(path).resolve()) not in copies:
                name = f"{len(self.originals)}{Path(path).suffix.lower()}"
                copies[key] = (self._folder / name).as_posix()
                self.originals[copies[key]] = path
                waiting.append(path)
            return copies[key]

        def redirected(include: re.Match[str]) -> str:
            beside = os.path.join(os.path.dirname(path), include[1])
            in_library = any(os.path.exists(f"{each}/{include[1]}") for each in self.libraries)
            is_users = os.path.isfile(beside) and not in_library
            return f'include "{copy_of(beside)}"' if is_users else include[0]

        given = list(map(copy_of, self._paths))
        for path in waiting:
            text = read_source(path).text
            if not path.lower().endswith((".dzn", ".json")):
                text = rewrite(_INCLUDE.sub(redirected, text))
            Path(copy_of(path)).write_text(text, "utf-8", "surrogateescape", newline="\n")
        return given


def _messages(output: str, kind: str) -> list[dict[str, Any]]:
    lines = (line for line in output.split("\n") if line.startswith(f'{{"type": "{kind}"'))
    return [json.loads(line, strict=False) for line in lines if line.endswith("}")]
