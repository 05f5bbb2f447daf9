"""A real server and a real browser that can reach nothing else."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from axe_playwright_python.sync_playwright import Axe
from helpers import eventually, free_port
from playwright.sync_api import expect

from toplanner.storage.store import Store

#: An installed `toplanner` to test in place of the checkout.
INSTALLED = os.environ.get("TOPLANNER_TEST_COMMAND")
#: Only keeps a broken test from hanging.
PATIENCE = 120_000
expect.set_options(timeout=PATIENCE)
#: With no GPU, a spinner or a fading element has the whole page drawn sixty times a second.
NO_ANIMATIONS = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important;
    transition-duration: 0s !important;
  }`);
  document.adoptedStyleSheets.push(sheet);
}"""


def chromium_path():
    """The headless shell comes first: it is the same engine, with no window to build and draw."""
    first = os.environ.get("CHROMIUM", "chromium-headless-shell")
    names = [first, "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


class Server:
    def __init__(self, home, **environment):
        self.home, self.port = Path(home), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {
            **os.environ,
            "TOPLANNER_HOME": str(home),
            "TOPLANNER_PHOTON": "",
        } | environment
        self.start()

    def start(self):
        command = [INSTALLED] if INSTALLED else [sys.executable, "-m", "toplanner"]
        self.process = subprocess.Popen(
            [*command, "--port", str(self.port), "--no-browser"],
            cwd=Path(INSTALLED).parent if INSTALLED else Path(__file__).parents[1],
            env=self.environment,
            stdout=subprocess.DEVNULL,
        )
        eventually(self._answers)

    def _answers(self):
        with contextlib.suppress(OSError):
            return urllib.request.urlopen(f"{self.url}/_stcore/health", timeout=5).status == 200

    def stored(self, page):
        """What the data folder holds of the page's trip."""
        return Store(self.home).load(trip_id(page)).revisions.state

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def restart(self, page):
        """The tab leaves first: a script that is cut off on its way counts as a page's error."""
        page.goto("about:blank")
        self.kill()
        self.start()

    def kill(self):
        self.process.kill()
        self.process.wait()


def launch(playwright):
    # The WebUI ones draw parts of a window that nobody sees, at a third of the tests' CPU time.
    unused = (
        "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PaintHolding,"
        "SpareRendererForSitePerProcess,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying"
    )
    flags = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-gpu",
        "--disable-software-rasterizer",
        f"--disable-features={unused}",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    return playwright.chromium.launch(executable_path=chromium_path(), args=flags)


def new_page(browser, allowed, **options):
    """In a profile of its own, whose further tabs are held to the same addresses."""
    # Irish English has the 24-hour clock and kilometres.
    usual = {"viewport": {"width": 1440, "height": 1000}, "locale": "en-IE"}
    context = browser.new_context(**usual | options)
    context.set_default_timeout(PATIENCE)
    context.route(re.compile(f"^(?!{re.escape(allowed)})"), lambda route: route.abort())
    return context.new_page()


def trip_id(page):
    expect(page).to_have_url(re.compile("trip="))
    return parse_qs(urlsplit(page.url).query)["trip"][0]


def as_csv(trip):
    rows = [f"{p.name},{p.position[0]},{p.position[1]},{p.score},{p.visit}" for p in trip.places]
    return "\n".join(["name,lat,lon,score,visit", *rows]).encode()


def the_map(page, number=0):
    return page.frame_locator("iframe[title*=folium]").nth(number)


def upload(page, content, name="places.csv"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator(".st-key-file-box input[type=file]").last.set_input_files(file)


def paste(page, text):
    button(page, "Paste a list").click()
    page.get_by_label("Type or paste your places").fill(text)
    button(page, "Use this list").click()


def open_settings(page, *sections):
    """Unfolds a section of the sidebar, and then those within it."""
    for title in sections:
        page.get_by_test_id("stSidebar").get_by_text(title, exact=True).click()


def figures(page):
    return page.locator(".st-key-figures")


def serious_faults(page, *selectors):
    """What axe finds serious or critical within those parts of a page or a frame."""
    found = Axe().run(page, {"include": [[selector] for selector in selectors]}).response
    return [
        (fault["id"], node["html"][:200], node["failureSummary"])
        for fault in found["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def field(page, label):
    return page.get_by_label(label, exact=True).filter(visible=True)


def enter(page, label, value):
    field(page, label).fill(str(value))
    field(page, label).press("Enter")


def choose(page, label, option):
    """Any scrolling closes a list. So its section unfolds first, and the scrolling to it ends."""
    box = page.get_by_role("combobox", name=label, exact=True)
    box.evaluate("""async node => {
      const frame = () => new Promise(requestAnimationFrame);
      const section = node.closest("details");
      while (section?.style.height || section?.getAnimations().length) await frame();
      node.scrollIntoView({ block: "center" });
      await frame();
    }""")
    box.click()
    page.get_by_role("option", name=option).click()


def button(page, name):
    return page.get_by_role("button", name=name).locator("visible=true").first


def drag(page, row, onto):
    """With the mouse, to just above the middle of `onto`."""
    row.hover(position={"x": 20, "y": 8})
    page.mouse.down()
    for _ in range(2):  # On the way there, the list may have scrolled.
        onto.evaluate("node => node.scrollIntoView({ block: 'center' })")
        box = onto.bounding_box()
        page.mouse.move(box["x"] + 120, box["y"] + box["height"] / 4, steps=2)
    page.mouse.up()
