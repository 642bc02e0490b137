"""JupyterLab on loopback, open in the Chromium that is on PATH."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

PATIENCE_SECONDS = 240  # only ever waited out when something is broken
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


def private_jupyter(folder):
    """Environment variables that keep Jupyter from reading or writing the user's own files."""
    names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    return {name: str(folder / name.lower()) for name in names}


@contextmanager
def jupyterlab(root, home):
    """Serve the folder `root`, and give a function from a notebook's name to its address."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    settings = home / "settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text(
        json.dumps({"fetchNews": "false", "checkForUpdates": False})
    )
    config = {
        "ServerApp": {
            "ip": "127.0.0.1",
            "port": port,
            "root_dir": str(root),
            "allow_root": True,
            "jpserver_extensions": {"jupyter_lsp": False, "jupyter_server_terminals": False},
        },
        "LabApp": {
            "open_browser": False,
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
            "expose_app_in_browser": True,
            "user_settings_dir": str(home / "settings"),
        },
    }
    (home / "config.json").write_text(json.dumps(config))
    environment = os.environ | private_jupyter(home) | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", f"--config={home / 'config.json'}"]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
    try:
        port = _port_once_listening(server, home)
        yield lambda name: f"http://127.0.0.1:{port}/lab/tree/{name}?token={token}"
    finally:
        stop(server)


def stop(server):
    server.terminate()
    try:
        server.wait(60)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


def _port_once_listening(server, home):
    """The server's own record, since it moves on if its port has been taken meanwhile."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        for record in home.glob("jupyter_runtime_dir/jpserver-*.json"):
            try:
                port = json.loads(record.read_text())["port"]
                socket.create_connection(("127.0.0.1", port)).close()
            except (ValueError, OSError):
                continue
            return port
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


@contextmanager
def browser_page():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=CHROMIUM_FLAGS, timeout=PATIENCE_SECONDS * 1000
        )
        page = browser.new_page(viewport={"width": 1280, "height": 1100})
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        yield page
        browser.close()


def open_notebook(page, address):
    """Open it, and wait until its kernel can take a cell."""
    page.goto(address)
    page.wait_for_function(
        """() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            return kernel?.connectionStatus === "connected" && kernel.status === "idle";
        }"""
    )


def command(page, name, **arguments):
    """Run one of JupyterLab's commands, to its end."""
    script = "async ([name, arguments]) => { await jupyterapp.commands.execute(name, arguments) }"
    page.evaluate(script, [name, arguments])


def run_cell(page, index):
    page.evaluate(
        "index => { jupyterapp.shell.currentWidget.content.activeCellIndex = index }", index
    )
    command(page, "notebook:run-cell")
