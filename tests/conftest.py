"""Shared fixtures, and checks that the tests run the code that they are meant to."""

import gc
import hashlib
import json
import os
import signal
import sys
from importlib import metadata, util
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import decorum

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "decorum"

# With the root on the path, the source would hide the compiled build, so this goes by location.
_benchmarks = util.spec_from_loader("benchmarks", None, is_package=True)
_benchmarks.submodule_search_locations.append(str(ROOT / "benchmarks"))
sys.modules["benchmarks"] = util.module_from_spec(_benchmarks)

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def data():
    """The folder of public problem instances, which are not part of the repository."""
    folder = Path(os.environ.get("DECORUM_DATA") or ROOT.parent / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("the public problem instances are absent; set DECORUM_DATA to their folder")
    return folder.resolve()


@pytest.fixture
def no_collector():
    """Python swallows a KeyboardInterrupt that lands in a finaliser or a collector's callback."""
    gc.disable()
    yield
    gc.enable()


def pytest_addoption(parser):
    parser.addoption(
        "--kernel",
        choices=["compiled", "interpreted", "any"],
        help="the kernel that must be in use (default: the compiled one if it is installed); "
        "'any' also accepts a build that is older than the source",
    )


def imported_package():
    return Path(decorum.__path__[0]).resolve()


def extensions_in(package):
    return sorted(path for pattern in ("*.so", "*.pyd") for path in package.rglob(pattern))


def compiled_build_is_installed():
    installs = metadata.distributions(name="decorum-csp")
    return any(file.suffix in (".so", ".pyd") for found in installs for file in found.files or ())


def stale_files(package):
    """The source files that differ from what `package` was built from."""
    record = package / "build.json"
    compiled = json.loads(record.read_text())["compiled"] if record.exists() else {}

    def digest(path):
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.exists() else None

    names = {
        path.relative_to(folder).as_posix()
        for folder in (SOURCE, package)
        for path in folder.rglob("*.py")
    }
    return sorted(
        name
        for name in names
        if digest(SOURCE / name) != compiled.get(name, digest(package / name))
    )


def pytest_configure(config):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
    os.environ["PYTHONSAFEPATH"] = "1"  # subprocesses must not find the source in their folder
    if search_path := os.environ.get("PYTHONPATH"):
        # Subprocesses must import the same package from any working directory.
        folders = map(os.path.abspath, search_path.split(os.pathsep))
        os.environ["PYTHONPATH"] = os.pathsep.join(folders)
    wanted = config.getoption("kernel")
    if wanted == "any":
        return
    package = imported_package()
    if strays := extensions_in(SOURCE):
        raise pytest.UsageError(f"{strays[0]} would hide edits to the source beside it; delete it")
    if stale := stale_files(package):
        raise pytest.UsageError(
            f"{package} is stale: {', '.join(stale[:5])} changed since it was built. "
            "Rebuild with ./run test, or pass --kernel=any."
        )
    found = "compiled" if extensions_in(package) else "interpreted"
    wanted = wanted or ("compiled" if compiled_build_is_installed() else found)
    if found != wanted:
        raise pytest.UsageError(
            f"expected the {wanted} kernel, but imported the {found} one from {package}. "
            f"If that is intended, pass --kernel={found}."
        )


def pytest_report_header():
    package = imported_package()
    return f"decorum: {'compiled' if extensions_in(package) else 'interpreted'}, from {package}"
