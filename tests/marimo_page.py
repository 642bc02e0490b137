"""A file served by `marimo run` on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from jupyterlab_page import PATIENCE_SECONDS, stop


@contextmanager
def marimo_run(file, home, *arguments):
    """Give the page's address. marimo's own files go to the folder `home`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    private = dict.fromkeys(["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"], str(home))
    environment = os.environ | private | {"MARIMO_SKIP_UPDATE_CHECK": "1"}
    options = ["--headless", "--host=127.0.0.1", f"--port={port}"]
    command = [sys.executable, "-m", "marimo", "run", file, *options, "--", *arguments]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
    try:
        _wait_until_listening(server, port, home)
        yield f"http://127.0.0.1:{port}"
    finally:
        stop(server)


def _wait_until_listening(server, port, home):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return socket.create_connection(("127.0.0.1", port)).close()
        except OSError:
            time.sleep(0.2)
    raise RuntimeError(f"marimo did not start:\n{(home / 'log').read_text()}")
