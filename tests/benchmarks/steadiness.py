"""Counts blank pages and lost actions. Run as `make benchmark-steadiness`; it is not a test."""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil
from dashboard import (
    Server,
    as_csv,
    launch,
    new_page,
    the_map,
    upload,
)
from helpers import scattered
from playwright.sync_api import Error, expect, sync_playwright
from soak import Soak

from toplanner.solvers.options import cores

PLAN_ROUNDS, COMPARE_ROUNDS, VISITORS = 300, 50, 10


@contextlib.contextmanager
def busy_cores(count):
    burners = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for burner in burners:
            burner.kill()


def rounds(title, soak, one_round, count):
    blank = lost = 0
    server, started = psutil.Process(soak.server.process.pid), time.monotonic()
    before = server.memory_info().rss
    for number in range(count):
        try:
            one_round()
        except (AssertionError, Error) as error:
            is_blank = not soak.page.locator("h1").count()
            blank, lost = blank + is_blank, lost + (not is_blank)
            print(f"  round {number}: {error}", flush=True)
            soak.faults.clear()
            soak.page.reload()
            expect(soak.status).to_be_visible()
    print(
        f"{title}: {count} rounds in {time.monotonic() - started:.0f} s, {blank} blank pages, "
        f"{lost} lost actions or moved buttons; the server went from {before / 2**20:.0f} to "
        f"{server.memory_info().rss / 2**20:.0f} MB",
        flush=True,
    )


def soak(browser, burners):
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        page = new_page(browser, server.url)
        page.goto(server.url)
        session = Soak(page, server, seed=burners)
        with busy_cores(burners):
            load = f"{burners} busy processes beside it"
            rounds(f"Plan, {load}", session, session.plan_round, PLAN_ROUNDS)
            session.open_compare()
            rounds(f"Compare, {load}", session, session.compare_round, COMPARE_ROUNDS)
        page.context.close()


def crowd(browser):
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        pages = [new_page(browser, server.url) for _ in range(VISITORS)]
        for page in pages:
            page.goto(server.url)
            expect(page.get_by_text("Best possible plan")).to_be_visible()
        started = time.monotonic()
        for seed, page in enumerate(pages):
            upload(page, as_csv(scattered(100, seed)), f"trip{seed}.csv")
        for seed, page in enumerate(pages):
            expect(page.get_by_role("heading", name=f"trip{seed}", exact=True)).to_be_visible()
            expect(page.locator(".tp-name", has_text="P1").first).to_be_attached()
            expect(the_map(page).locator("path.tp-tour")).to_have_count(2)
        planned = time.monotonic() - started
        for page in pages:
            expect(page.get_by_role("button", name="Plan again")).to_be_visible()
        print(
            f"{VISITORS} visitors upload 100 places each: all have a plan after {planned:.0f} s, "
            f"and their final one after {time.monotonic() - started:.0f} s"
        )
        for page in pages:
            page.context.close()


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        crowd(chromium)
        soak(chromium, 0)
        soak(chromium, cores())
