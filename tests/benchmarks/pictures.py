"""Takes the manual's pictures, by following its walkthrough: `make benchmark-pictures DATA=FOLDER`.

The folder has aachen.osm.pbf.
"""

import io
import sys
import tempfile
from pathlib import Path

from dashboard import NO_ANIMATIONS, Server, button, enter, launch, new_page, open_settings, the_map
from PIL import Image
from playwright.sync_api import expect, sync_playwright

DOCS = Path(__file__).parents[2] / "docs"
NOTE = """Aachen trip

Must do:
- Aachen Cathedral
- Cathedral Treasury, 1h
- Town Hall
- Ponttor

Also:
- Elisenbrunnen
- Couven Museum
- Suermondt-Ludwig-Museum
- Marschiertor
- Centre Charlemagne
- Nobis, for cake
- Theater Aachen

If there is time:
- Lousberg
- Ludwig Forum
- Burg Frankenberg
- Carolus Thermen, 2h
"""


def save(page, name, **options):
    """A palette makes the file a third of the size."""
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # Nothing tells when the map's background has been painted.
    picture = Image.open(io.BytesIO(page.screenshot(**options))).convert("RGB")
    (DOCS / name).parent.mkdir(exist_ok=True)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(DOCS / name, optimize=True)


def settle(page):
    expect(button(page, "Plan again")).to_be_visible()
    expect(the_map(page).locator("path.tp-tour").first).to_be_attached()


def walk_through(browser, server, map_file):
    page = new_page(browser, server.url, viewport={"width": 1360, "height": 900})
    page.add_init_script(NO_ANIMATIONS)
    page.goto(server.url)
    settle(page)
    button(page, "Paste a list").click()
    page.get_by_label("Type or paste your places").fill(NOTE)
    page.get_by_label("Type or paste your places").evaluate("area => area.scrollTo(0, 0)")
    save(page, "pictures/1-list.png", clip={"x": 0, "y": 0, "width": 1360, "height": 560})
    button(page, "Use this list").click()
    box = page.get_by_test_id("stFileUploader").filter(has_text="Upload a map")
    box.locator("input[type=file]").set_input_files(map_file)
    button(page, "Check the list").click()
    expect(button(page, "This one")).to_be_visible()
    save(page, "pictures/2-check.png")
    button(page, "This one").click()
    expect(button(page, "This one")).to_have_count(0)
    button(page, "Show the plan").click()

    open_settings(page, "This trip")
    enter(page.get_by_test_id("stSidebar"), "Name", "Two days in Aachen")
    expect(page.get_by_role("heading", name="Two days in Aachen")).to_be_visible()
    open_settings(page, "This trip", "When are you going?")
    page.get_by_role("group", name="First day").get_by_role("spinbutton").first.click()
    page.keyboard.type("20270504")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(page.get_by_role("heading", name="Day 1, Tue 4 May 2027")).to_be_visible()
    open_settings(page, "When are you going?", "Where are you staying?")
    button(page, "Find your hotel").click()
    enter(page, "Hotel: name, address, map link or coordinates", "Novotel")
    button(page, "Start and end here").click()
    expect(page.locator("[data-kind=start]").first).to_contain_text("Novotel")
    open_settings(page, "Where are you staying?")
    settle(page)
    page.reload()
    settle(page)
    save(page, "plan.png")

    button(page.locator(".st-key-tools"), "Download").click()
    with page.expect_download() as download:
        page.locator(".st-key-download-html button").click()
    download.value.save_as(file := server.home / "plan.html")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text("Click a scenario")).to_be_visible()
    page.set_viewport_size({"width": 1360, "height": 1000})
    for name in ("2 days of 8 h", "3 days of 6 h"):
        page.locator(f'.tp-card[data-name="{name}"]').click()
    expect(page.locator(".st-key-verdict h3")).to_be_visible()
    save(page, "pictures/4-compare.png", clip={"x": 340, "y": 50, "width": 1020, "height": 930})

    phone = new_page(browser, "file:", viewport={"width": 390, "height": 844})
    phone.goto(file.as_uri())
    save(phone, "pictures/5-page.png")


if __name__ == "__main__":
    settings = {"TOPLANNER_TILES": ""}
    with (
        tempfile.TemporaryDirectory() as home,
        Server(home, **settings) as running,
        sync_playwright() as driver,
    ):
        walk_through(launch(driver), running, Path(sys.argv[1]) / "aachen.osm.pbf")
