import contextlib

import pytest
from dashboard import Server, button, chromium_path, launch, new_page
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
    with contextlib.ExitStack() as servers:
        yield lambda home, **environment: servers.enter_context(Server(home, **environment))


@pytest.fixture
def visit(browser, own_server):
    """Opens an address in a new browser profile, or in another tab of `beside`.

    Its tabs close before a test's own server ends, or a script on its way would fail to load.
    """
    pages, faults = [], []

    def open_tab(server, address="", beside=None, **options):
        page = beside.context.new_page() if beside else new_page(browser, server.url, **options)
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address if address.startswith("http") else server.url + address)
        pages.append(page)
        return page

    yield open_tab
    for page in pages:
        page.context.close()
    assert not faults


@pytest.fixture
def page(visit, server):
    tab = visit(server)
    expect(button(tab, "Plan again")).to_be_visible()
    return tab
