import os

import pytest
from dashboard import Server, button, chromium_path, new_page
from playwright.sync_api import expect, sync_playwright


def pytest_collection_modifyitems(items):
    """A click can miss while a page still moves, so browser tests get more than one try."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=3))


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=chromium_path(), args=flags, slow_mo=250)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server"), TOPLANNER_MAX_SECONDS="2")
    yield running
    running.kill()


@pytest.fixture
def page(browser, server):
    tab = new_page(browser, server.url)
    tab.goto(server.url)
    # Until the example's plan is there, the page still moves under the pointer.
    expect(button(tab, "Plan again")).to_be_visible(timeout=120_000)
    yield tab
    tab.close()
