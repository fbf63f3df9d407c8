import os
import re

import pytest

from tests.browser import driver

#: What Panel logs when a tab closes while an update is on its way to it.
TAB_CLOSED_MID_WRITE = {
    "tornado.iostream.StreamClosedError",
    "tornado.websocket.WebSocketClosedError",
}


@pytest.fixture(scope="package")
def browser():
    if not driver.CHROMIUM:
        assert not os.environ.get("CI"), "the browser tests must run in CI"
        pytest.skip("no Chromium on PATH; install it, or set CHROMIUM to its path")
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with driver.panel_serve(log) as running:
        yield running
    raised = set(re.findall(r"^Traceback.*\n(?: .*\n)*([\w.]+)", log.read_text(), re.MULTILINE))
    assert raised <= TAB_CLOSED_MID_WRITE, log.read_text()
    assert "on_session_destroyed" not in log.read_text(), "a closed tab was not cleaned up"


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and afterwards checks each for console errors and requests to other hosts."""
    tabs = []

    def open_tab(query="", url=None, **options):
        tabs.append(driver.Tab(browser, url or server[0] + query, **options))
        return tabs[-1] if url else tabs[-1].ready()

    yield open_tab
    for tab in tabs:
        tab.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
