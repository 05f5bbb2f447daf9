import contextlib

import pytest
from dashboard import (
    NO_ANIMATIONS,
    Server,
    button,
    chromium_path,
    launch,
    new_page,
)
from helpers import missing
from playwright.sync_api import expect, sync_playwright


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        missing("Chromium is not installed")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server"))
    yield running
    running.kill()


@pytest.fixture
def own_server():
    """Starts a server for one test. It has a single worker, as each takes seconds to load."""
    with contextlib.ExitStack() as servers:
        yield lambda home, **environment: servers.enter_context(
            Server(home, **{"TOPLANNER_WORKERS": "1", **environment})
        )


def stop_solving(page):
    """A solve outlives its tab, and would take both cores from the next test."""
    stop = page.locator(".st-key-status").get_by_role("button", name="Stop")
    if stop.evaluate_all("buttons => buttons.map((button) => button.click()).length"):
        expect(stop).to_have_count(0)


@pytest.fixture
def visit(browser, own_server):
    """Opens an address in a new browser profile, or in another tab of `beside`.

    Its tabs close before a test's own server ends, or a script on its way would fail to load.
    """
    pages, faults = [], []

    def open_tab(server, address="", beside=None, **options):
        page = beside.context.new_page() if beside else new_page(browser, server.url, **options)
        page.add_init_script(NO_ANIMATIONS)
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address if address.startswith("http") else server.url + address)
        pages.append(page)
        return page

    yield open_tab
    for page in pages:
        if not page.is_closed():
            stop_solving(page)
        page.context.close()
    assert not faults


@pytest.fixture
def page(visit, server):
    tab = visit(server)
    expect(button(tab, "Plan again")).to_be_visible()
    return tab
