"""The `sh` blocks, which install, serve or start something and so have no fixed output.

Servers get a free port on loopback. Nothing is downloaded: `make` only prints its recipes, and pip
installs this package alone.
"""

import http.client
import os
import shlex
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import explorer
from tests.browser import driver
from tests.manual import pages
from tests.manual.pages import ENVIRONMENT, ROOT

pytestmark = pytest.mark.slow

LINES = [
    shlex.split(line, comments=True) for code in pages.blocks("sh") for line in code.splitlines()
]
MAKE = [words for words in LINES if words[0] == "make"]
PIP = [words for words in LINES if words[0] == "pip"]
SERVE = [words for words in LINES if words[:2] == ["moment-explorer", "serve"]]
DASK = [words for words in LINES if any("8786" in word for word in words)]


NOTEBOOKS = [words for words in LINES if "my-folder" in words]


def test_no_line_is_left_out():
    assert sorted(MAKE + PIP + SERVE + DASK + NOTEBOOKS) == sorted(LINES)


def test_the_notebooks_are_copied_where_jupyter_is_started(tmp_path):
    copying, opening = NOTEBOOKS
    subprocess.run(copying, cwd=tmp_path, env=ENVIRONMENT, check=True)
    assert opening[:2] == ["jupyter", "lab"] and list((tmp_path / opening[2]).rglob("*.ipynb"))


@pytest.mark.parametrize("words", MAKE, ids=" ".join)
def test_make_has_the_target(words):
    done = subprocess.run([*words, "--dry-run"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0 and "/bin/" in done.stdout, done.stderr


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder in which pip has put the package, away from the checkout."""
    folder, (words,) = tmp_path_factory.mktemp("installed"), PIP
    alone = ["--no-deps", "--no-index", "--no-build-isolation", "--quiet", "--target", folder]
    subprocess.run([sys.executable, "-m", *words, *alone], cwd=ROOT, check=True)
    return folder


def test_an_installed_package_has_every_file(installed):
    def files(package):
        inside = (path for path in package.rglob("*.*") if "__pycache__" not in path.parts)
        return {path.relative_to(package) for path in inside}

    samples = {path for path in files(installed / "explorer") if path.parts[0] == "samples"}
    assert files(installed / "explorer") - samples == files(Path(explorer.__file__).parent)
    assert samples and all((ROOT / path.relative_to("samples")).is_file() for path in samples)


def status(url, origin):
    """Of the request for a websocket that a page from that origin would make."""
    headers = {
        "Origin": f"http://{origin}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    connection = http.client.HTTPConnection(urlsplit(url).netloc)
    try:
        connection.request("GET", "/explorer/ws", headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize("words", SERVE, ids=" ".join)
def test_the_installed_command_serves_those_whom_it_should(words, installed, tmp_path):
    arguments = ["explorer", *(word.replace("0.0.0.0", "localhost") for word in words[1:])]
    with driver.serving(arguments, "/explorer", tmp_path / "log", cwd=installed) as (url, _):
        assert status(url, urlsplit(url).netloc) == 101
        assert status(url, "lecture-host:5006") == (101 if "lecture-host:5006" in words else 403)


def test_a_sweep_runs_on_the_cluster(tmp_path):
    port = str(driver.free_port())
    *services, sweep = ([word.replace("8786", port) for word in words] for words in DASK)
    private = {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    services[0] += ["--dashboard-address", "127.0.0.1:0"]  # It listens even with no dashboard.
    options = {"cwd": tmp_path, "env": ENVIRONMENT | private, "start_new_session": True}
    running = [subprocess.Popen(words, stderr=subprocess.DEVNULL, **options) for words in services]
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", int(port))):
                    break
            time.sleep(0.1)
        done = subprocess.run(sweep, capture_output=True, text=True, timeout=300, **options)
    finally:
        for process in running:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    rows = [line.split()[:3] for line in done.stdout.splitlines()[2:]]
    assert rows[0] == ["2", "10", "10"] and rows[-1] == ["10", "10", "0"], done.stderr
