"""Times a first start with nothing compiled. Run as `make benchmark-first_start`; it is not a test.

The argument is the number of starts.
"""

import sys
import tempfile
import time

from dashboard import Server, button, launch, new_page, the_map
from playwright.sync_api import expect, sync_playwright


def first_start(browser):
    """Returns the seconds from the command until the example's first plan, and until its final one."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryDirectory() as kernels:
        started = time.monotonic()
        with Server(home, NUMBA_CACHE_DIR=kernels) as server:
            page = new_page(browser, server.url)
            page.goto(server.url)
            page.locator(".tp-days [data-label]").first.wait_for()
            the_map(page).locator("path.tp-tour").first.wait_for()
            first = time.monotonic() - started
            expect(button(page, "Plan again")).to_be_visible(timeout=600_000)
            final = time.monotonic() - started
            page.context.close()
    return first, final


def main(starts="3"):
    with sync_playwright() as driver:
        browser = launch(driver)
        for _ in range(int(starts)):
            print(
                "First plan after {:.1f} s, final plan after {:.0f} s".format(*first_start(browser))
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
