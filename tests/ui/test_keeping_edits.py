"""The main job in a browser: no decision is undone, and an impossible trip offers a way on."""

import re

from dashboard import button, drag, enter, field, open_settings, trip_id, upload
from playwright.sync_api import expect

TOWNS = (
    "name,lat,lon,score,visit,town,role\nInn,50.000,10.000,0,0,Here,start\n"
    "{mint},50.002,10.000,9,90,Here,\nBaths,50.004,10.002,5,30,Here,\n"
    "Gate,50.001,10.004,4,30,Here,\nFar Hill,52.0,12.0,9,30,Away,\n"
)


def row(page, name):
    return page.locator(f'.tp-board [data-label="{name}"]')


def stops_of(page, day):
    return page.locator(f'.tp-days [data-day="{day}"] [data-label]')


def names_of(page, day):
    return stops_of(page, day).evaluate_all("rows => rows.map(row => row.dataset.label)")


def book(page, name, time):
    row(page, name).click()
    card = page.locator(".st-key-place-card")
    expect(card).to_contain_text(name)
    card.get_by_role("spinbutton").first.click()
    page.keyboard.type(time.replace(":", ""))
    page.keyboard.press("Enter")


def test_a_moved_stop_is_marked_and_stays_when_another_place_needs_room(page):
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    day = int("Piazza Navona" in names_of(page, 0))
    drag(page, row(page, "Piazza Navona"), stops_of(page, day).nth(1))
    mark = row(page, "Piazza Navona").get_by_role("button", name=f"Kept on day {day + 1}")
    expect(mark).to_be_visible()
    before = [names_of(page, 0), names_of(page, 1)]
    page.get_by_role("button", name="Add Baths of Caracalla").click()
    expect(page.locator('.tp-days [data-label="Baths of Caracalla"]')).to_be_visible()
    after = [names_of(page, 0), names_of(page, 1)]
    assert "Piazza Navona" in after[day]
    for old, new in zip(before, after, strict=True):
        assert [name for name in new if name in old] == [name for name in old if name in new]
    mark.click()
    expect(mark).to_have_count(0)
    expect(page.get_by_text("In your order")).to_have_count(2)
    button(page, "Plan again").click()
    expect(page.get_by_text("In your order")).to_have_count(0)


def test_a_booking_before_the_day_keeps_the_plan_and_one_click_mends_it(page):
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    book(page, "Colosseum", "09:00")
    panel = page.locator(".st-key-impossible")
    expect(panel).to_contain_text("Colosseum is booked")
    expect(row(page, "Pantheon")).to_be_visible()
    panel.get_by_role("button", name="earlier by").click()
    expect(row(page, "Colosseum")).to_contain_text(re.compile("09:00.*booked"))
    expect(panel).to_have_count(0)
    page.get_by_role("radio", name="If it fits").click()
    expect(page.get_by_text("This removed the booking of Colosseum")).to_be_visible()


def test_a_corrected_list_keeps_the_work_and_another_city_is_another_trip(page, server):
    upload(page, TOWNS.format(mint="Old Mnit").encode(), "first.csv")
    expect(row(page, "Old Mnit")).to_be_visible()
    first = trip_id(page)
    book(page, "Old Mnit", "10:00")
    expect(row(page, "Old Mnit")).to_contain_text("booked")
    upload(page, TOWNS.format(mint="Old Mint").encode(), "second.csv")
    expect(row(page, "Old Mint")).to_contain_text(re.compile("10:00.*booked"))
    expect(page.get_by_text("Old Mnit is now Old Mint")).to_be_visible()

    open_settings(page, "This trip")
    enter(page.get_by_test_id("stSidebar"), "Name", "Autumn")
    expect(page.get_by_role("heading", name="Autumn")).to_be_visible()
    button(page.locator(".st-key-tools"), "Download").click()
    with page.expect_download() as download:
        page.locator(".st-key-download-html button").click()
    assert download.value.suggested_filename == "Autumn.html"
    assert "<title>Autumn</title>" in download.value.path().read_text("utf-8")
    page.keyboard.press("Escape")

    upload(page, b"name,lat,lon\nCastle,38.71,-9.13\nTower,38.70,-9.14\n", "Lisbon.csv")
    expect(page.get_by_text("Autumn is under My trips")).to_be_visible()
    button(page, "New trip").click()
    expect(page.get_by_role("heading", name="New trip")).to_be_visible()
    expect(field(page, "Days (m)")).to_have_count(0)
    upload(page, TOWNS.format(mint="Old Mint").encode(), "third.csv")
    expect(row(page, "Old Mint")).not_to_contain_text("booked")
    button(page, "My trips").click()
    expect(page.locator(".st-key-my-trips button")).to_have_count(3)
    button(page, "Autumn").click()
    expect(row(page, "Old Mint")).to_contain_text("booked")
    assert trip_id(page) == first
