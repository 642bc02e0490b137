"""Compiles the solver's hot modules with mypyc. The metadata is in pyproject.toml.

Every module in COMPILED_PACKAGES is compiled, unless its docstring ends with the line
"Not compiled."; a module elsewhere is compiled if its docstring ends with the line "Compiled.".

DECORUM_INTERPRETED=1 compiles nothing. DECORUM_OPT_LEVEL (default 1) and DECORUM_DEBUG_LEVEL
(default 0) set the C compiler's -O and -g.
"""

import ast
import copy
import hashlib
import json
import os
import re
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

PACKAGE = Path("decorum")
COMPILED_PACKAGES = {"kernel", "ace", "bce", "search", "conditional"}
# Each library holds the modules under these paths; "core" holds the rest. Calls are inlined within
# a library. The libraries compile side by side, and a program loads only those that it needs.
LIBRARIES = {
    "reals": ("bce/reals/", "search/splitting/"),
    "local_search": (
        "search/optimise/local_search/",
        "lowering/local_search/",
        "problem/invariants",
    ),
    "scheduling": ("search/optimise/scheduling/",),
    "modelling": ("expressions/", "lowering/", "problem/", "solve/", "model/"),
    "questions": ("queries/", "search/counting/"),
    "flatzinc": ("formats/flatzinc/",),
    "readers": ("formats/",),
    "classical": ("search/classical/",),
}
OPT_LEVEL = os.environ.get("DECORUM_OPT_LEVEL", "1")
# With these, -O1 runs nearly as fast as -O2, and compiles somewhat sooner.
O1_FLAGS = ["-finline-small-functions", "-fstrict-aliasing", "-ftree-vrp"]
DEBUG_LEVEL = os.environ.get("DECORUM_DEBUG_LEVEL", "0")
# Fusing a multiplication and an addition would void the outward rounding of intervals. Without
# interposition, small functions can be inlined into their callers in the same library.
GCC_FLAGS = ["-ffp-contract=off", "-fno-semantic-interposition"]
MSVC_FLAGS = ["/fp:strict"]
NO_COMPILER = "no working C compiler with Python's headers was found"


def is_compiled(path):
    if path.name in ("__init__.py", "__main__.py"):
        return False
    docstring = ast.get_docstring(ast.parse(path.read_bytes(), path)) or ""
    last_line = docstring.strip().rpartition("\n")[2]
    if path.relative_to(PACKAGE).parts[0] in COMPILED_PACKAGES:
        return last_line != "Not compiled."
    return last_line == "Compiled."


def compiled_sources():
    return [path for path in sorted(PACKAGE.rglob("*.py")) if is_compiled(path)]


def has_compiler():
    """Whether a trivial extension builds. If it does, any later failure is an error of ours."""
    from setuptools import Distribution, Extension
    from setuptools.errors import BaseError, CCompilerError

    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        probe = Distribution({"ext_modules": [Extension("probe", [str(source)])]})
        command = probe.get_command_obj("build_ext")
        command.build_lib = command.build_temp = folder
        try:
            probe.run_command("build_ext")
        except (BaseError, CCompilerError, OSError):
            return False
    return True


def reason_not_to_compile():
    if os.environ.get("DECORUM_INTERPRETED", "0") not in ("", "0"):
        return "DECORUM_INTERPRETED is set"
    if "editable_wheel" in sys.argv:
        return "in an editable install, an extension would hide every edit to its source"
    return None if has_compiler() else NO_COMPILER


def libraries(sources):
    """Pairs of source files and a module name."""
    found = {name: [] for name in ("core", *LIBRARIES)}
    for path in sources:
        place = path.relative_to(PACKAGE).as_posix()
        name = next((name for name, paths in LIBRARIES.items() if place.startswith(paths)), "core")
        found[name].append(str(path))
    return [(paths, f"decorum._{name}") for name, paths in found.items()]


def library_of(extension):
    """None for a module's own extension, which only loads its library."""
    found = re.fullmatch(r"decorum\._(\w+)__mypyc", extension.name)
    return found and found[1]


def report(progress):
    print(f"Decorum: {progress}", file=sys.stderr, flush=True)


def extensions(sources):
    from mypyc.build import mypycify

    report(f"translating {len(sources)} modules to C")
    # Only what is compiled must type-check here, whichever other packages are installed.
    arguments = ["--follow-imports=silent", "--no-site-packages", "--no-warn-unused-configs"]
    with tempfile.TemporaryDirectory() as cache:  # mypyc cannot build on an earlier run's cache
        modules = mypycify(
            [*arguments, f"--cache-dir={cache}", *map(str, sources)],
            opt_level=OPT_LEVEL,
            debug_level=DEBUG_LEVEL,
            separate=libraries(sources),
        )
    for module in modules:
        # A newer compiler's warnings about generated code must not stop an install.
        flags = [flag for flag in module.extra_compile_args if flag != "-Werror"]
        module.extra_compile_args = flags + (MSVC_FLAGS if os.name == "nt" else GCC_FLAGS)
        if os.name != "nt" and OPT_LEVEL == "1":
            module.extra_compile_args += O1_FLAGS
        if library_of(module):
            module.sources = [*module.sources, str(PACKAGE / "kernel" / "multiply.c")]
            module.define_macros = [("PyNumber_Multiply", "decorum_multiply")]
    # The largest first, so that the cores finish together.
    return sorted(modules, key=lambda module: -sum(map(os.path.getsize, module.sources)))


class ParallelBuildExt(build_ext):
    def finalize_options(self):
        super().finalize_options()
        self.parallel = self.parallel or min(os.cpu_count() or 1, len(LIBRARIES) + 1)

    def build_extension(self, extension):
        # Libraries have sources in common, whose object files must not overwrite each other.
        own = copy.copy(self)
        own.build_temp = os.path.join(self.build_temp, extension.name)
        libraries = [name for name in map(library_of, self.extensions) if name]
        if name := library_of(extension):
            report(f"compiling library {libraries.index(name) + 1} of {len(libraries)}: {name}")
        build_ext.build_extension(own, extension)


def write_record(package, sources, reason):
    """Note what was compiled, so that a stale extension or a missing compiler can be reported."""
    digests = {
        path.relative_to(PACKAGE).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sources
    }
    record = {"compiled": digests, "no_compiler": reason == NO_COMPILER}
    package.mkdir(parents=True, exist_ok=True)
    (package / "build.json").write_text(json.dumps(record, indent=1) + "\n")


def main():
    # Metadata and sdists need no extensions, and generating their C takes a while.
    builds = {"build", "build_ext", "bdist_wheel", "editable_wheel", "install"} & set(sys.argv)
    reason = reason_not_to_compile() if builds else None
    sources = compiled_sources() if builds and not reason else []
    if reason:
        print(f"warning: Decorum will run interpreted, and far slower: {reason}.", file=sys.stderr)

    class CleanBuildPy(build_py):
        """Keeps the files of an earlier build in this checkout out of the wheel."""

        def run(self):
            wanted = set(map(Path, self.get_finalized_command("build_ext").get_outputs()))
            for path in list(Path(self.build_lib, "decorum").rglob("*")):
                if path.is_file() and path not in wanted:
                    path.unlink()
            super().run()
            write_record(Path(self.build_lib, "decorum"), sources, reason)

    setup(
        ext_modules=extensions(sources) if sources else [],
        cmdclass={"build_ext": ParallelBuildExt, "build_py": CleanBuildPy},
        options={"build": {"build_base": f"build/O{OPT_LEVEL}-g{DEBUG_LEVEL}"}},
    )


if __name__ == "__main__":
    main()
