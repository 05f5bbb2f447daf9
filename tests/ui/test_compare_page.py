import io

import openpyxl
from dashboard import (
    button,
    choose,
    enter,
    field,
    new_page,
    open_settings,
    serious_faults,
    the_map,
    upload,
)
from playwright.sync_api import expect

STAR = b"name,x,y,score,role\nHome,0,0,0,start\nNorth,0,5,60,\nSouth,0,-5,30,\nEast,5,0,10,\n"
TOWN = """name,lat,lon,score,visit,cost,role
Inn,50.300,10.500,0,0,,start
<b>Abbey</b>,50.301,10.502,90,120,€12,
Tower,50.299,10.503,60,120,€5,
Weir,50.302,10.497,2,120,free,
""".encode()


def card(page, name):
    return page.locator(f'.tp-card[data-name="{name}"]')


def verdict(page):
    return page.locator(".st-key-verdict")


def compare(page, fields):
    for label, text in fields.items():
        field(page, label).fill(text)
    page.locator(".st-key-ask").get_by_role("button", name="Compare").click()


def downloaded(page, extension):
    with page.expect_download() as download:
        page.locator(f".st-key-download-{extension} button").click()
    return download.value.path().read_bytes()


def test_from_an_upload_to_a_report_for_the_client(page, browser, tmp_path):
    upload(page, TOWN, "town.csv")
    expect(page.get_by_role("heading", name="town", exact=True)).to_be_visible()
    page.get_by_role("link", name="Compare").click()
    expect(card(page, "1 day of 4 h")).to_contain_text("1 place")
    compare(page, {"Days (m)": "1-3", "Hours a day (Tmax)": "360"})
    expect(page.get_by_text("360 hours is longer than a day")).to_be_visible()
    compare(page, {"Hours a day (Tmax)": "3"})
    expect(page.get_by_role("heading", name="Recommended: 2 days of 3 h")).to_be_visible()
    expect(page.locator(".st-key-status")).to_contain_text("Click a scenario")
    expect(page.get_by_text("360 hours is longer than a day")).to_have_count(0)

    button(page, "Costs").click()
    enter(page, "Cost of a night (€)", 100)
    expect(card(page, "3 days of 3 h")).to_contain_text("€217")
    page.keyboard.press("Escape")
    card(page, "3 days of 3 h").click()
    expect(page.locator(".st-key-sides .tp-day")).to_have_count(3)
    card(page, "2 days of 3 h").press("Enter")
    expect(verdict(page)).to_contain_text("needs 1 more day and night, and buys almost nothing")
    expect(verdict(page)).to_contain_text("Only “3 days of 3 h” has Weir.")
    expect(the_map(page, 1).locator("path.tp-tour")).to_have_count(2)
    assert serious_faults(page, ".st-key-comparing") == []

    button(page.locator(".st-key-compare-tools"), "Download").click()
    assert "Stops" in openpyxl.load_workbook(io.BytesIO(downloaded(page, "xlsx")))
    (file := tmp_path / "report.html").write_bytes(downloaded(page, "html"))
    report = new_page(browser, "file:", viewport={"width": 360, "height": 740})
    report.goto(file.as_uri())
    expect(report.get_by_role("heading", name="Recommended: 2 days of 3 h")).to_be_visible()
    expect(
        report.get_by_role("heading", name="“3 days of 3 h” or “2 days of 3 h”?")
    ).to_be_visible()
    expect(report.locator(".plan svg")).to_have_count(5)
    expect(report.locator(".plan").first).to_contain_text("<b>Abbey</b>")
    assert report.evaluate("document.documentElement.scrollWidth") <= 360
    assert serious_faults(report, "body") == []
    report.context.close()


def test_on_a_phone_hotels_and_a_scenario_of_ones_own_are_compared(visit, server):
    page = visit(server, viewport={"width": 360, "height": 740}, has_touch=True)
    upload(page, STAR, "star.csv")
    enter(page, "Time (Tmax)", 8)
    page.get_by_role("link", name="Compare").click()
    page.get_by_role("radio", name="Which hotel?").click()
    page.get_by_role("combobox", name="Hotels").fill("0,4")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    button(page, "Compare hotels").click()
    expect(page.get_by_role("heading", name="Recommended: From 0, 4")).to_be_visible()

    button(page, "Add a scenario of your own").click()
    button(page, "Add and plan it").click()
    expect(page.get_by_text("Change at least one setting")).to_be_visible()
    choose(page, "Hotel", "South")
    field(page, "Time for each").fill("20")
    field(page, "Name (optional)").fill("*Long*")
    button(page, "Add and plan it").click()
    expect(card(page, "*Long*")).to_contain_text("Time per day: 20 instead of 8. Start: South")
    expect(card(page, "*Long*")).to_contain_text("Score 60")
    card(page, "From 0, 4").tap()
    expect(verdict(page)).to_contain_text("Choose “From 0, 4”. Both have the same score")
    expect(verdict(page).get_by_role("heading")).to_be_in_viewport()
    assert page.get_by_test_id("stMain").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_a_trip_survives_a_restart_until_it_is_deleted(page, server):
    upload(page, STAR, "star.csv")
    enter(page, "Time (Tmax)", 10)
    expect(the_map(page).locator(".tp-stop")).to_have_count(1)
    button(page, "Keep to compare").click()
    enter(page, "Name of this plan", "*Short*")
    expect(page.get_by_text("*Short* (score 60)")).to_be_visible()
    page.keyboard.press("Escape")

    page.get_by_role("link", name="Compare").click()
    expect(card(page, "*Short*")).to_be_visible()
    compare(page, {"Tours (m)": "1-2", "Time (Tmax)": "10, 30"})
    expect(card(page, "2 tours of 30")).to_contain_text("Beaten")
    expect(button(page, "Stop")).to_have_count(0)
    address = page.url
    server.restart(page)
    page.goto(address)
    expect(page.get_by_role("heading", name="Compare: star")).to_be_visible()
    expect(field(page, "Tours (m)")).to_have_value("1, 2")
    expect(card(page, "2 tours of 10")).to_contain_text("Score 90")
    card(page, "*Short*").click()
    expect(page.locator(".tp-side")).to_contain_text("*Short*")

    button(page, "Use this plan").click()
    expect(page.get_by_role("heading", name="star", exact=True)).to_be_visible()
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    expect(the_map(page).locator(".tp-stop")).to_have_count(1)
    open_settings(page, "This trip")
    with page.expect_download() as download:
        button(page, "Download the trip").click()
    button(page, "Delete the trip").click()
    button(page, "Yes, delete it").click()
    expect(page.get_by_role("heading", name="Rome")).to_be_visible()
    page.goto(address)
    expect(page.get_by_text("There is no trip at that address")).to_be_visible()

    upload(page, download.value.path().read_bytes(), "star.trip.json")
    expect(page.get_by_text("Not proven to be the best")).to_be_visible()
