import csv
import io
import re

from dashboard import button, choose, enter, figures, open_settings, the_map, upload
from helpers import AWKWARD_NAMES, CASES
from playwright.sync_api import expect

PLANE = b"name,x,y,score,role\nHome,0,0,0,start\nEast,10,0,10,\nNorth,0,10,7,\nFar,0,900,1,\n"


def test_it_opens_on_the_solved_example(page):
    expect(the_map(page).locator("path.tp-tour")).to_have_count(2)
    expect(page.get_by_text("approximate and model-labelled")).to_be_visible()
    expect(page.locator(".tp-day").first).to_contain_text("09:00")


def test_a_real_file_gives_lines_on_the_map(page, data):
    upload(page, (data / "places/melbourne.csv").read_bytes(), "melbourne.csv")
    expect(page.locator(".tp-name", has_text="Federation Square").first).to_be_visible()
    lines = the_map(page).locator("path.tp-tour")
    expect(lines).to_have_count(2)
    expect(lines.first).to_have_attribute("d", re.compile(r"M[\d -]+(L[\d -]+){3,}"))
    expect(the_map(page).locator(".tp-other").first).to_be_attached()
    expect(the_map(page).locator(".leaflet-control-scale")).to_be_visible()


def test_names_show_as_typed(page):
    text = io.StringIO()
    rows = [(name, 41.9 + i / 500, 12.48 + i % 3 / 300) for i, name in enumerate(AWKWARD_NAMES)]
    csv.writer(text).writerows([("name", "lat", "lon"), *rows])
    upload(page, text.getvalue().encode(), "*a* $x$.csv")
    expect(page.get_by_role("heading", name="*a* $x$", exact=True)).to_be_visible()
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    stops = the_map(page).locator(".leaflet-marker-icon:has(.tp-stop)")
    expect(stops).to_have_count(len(rows))
    # In one step: the plan may still be polished, and drawing it again closes the tooltips.
    tips = stops.evaluate_all(
        """stops => {
          for (const stop of stops) stop.dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
          return [...document.querySelectorAll(".tp-tip")].map((tip) => tip.textContent);
        }"""
    )
    assert {tip.split("\n")[0] for tip in tips} == set(AWKWARD_NAMES)
    assert set(page.locator(".tp-name > span").all_text_contents()) - {"Lunch break"} == set(
        AWKWARD_NAMES
    )
    assert set(the_map(page).locator(".tp-label").all_text_contents()) == set(AWKWARD_NAMES)


def test_a_changed_setting_plans_again_unless_the_method_is_slow(page):
    upload(page, PLANE)
    expect(the_map(page).locator(".leaflet-control-scale")).to_contain_text("units")
    expect(the_map(page).locator(".tp-stop")).to_have_count(2)
    enter(page, "Time (Tmax)", 20)
    expect(page.get_by_text("Lost North. The score fell from 17 to 10.")).to_be_visible()
    expect(the_map(page).locator(".tp-stop")).to_have_count(1)
    open_settings(page, "Research")
    choose(page, "Method", "NBF")
    enter(page, "Time (Tmax)", 40)
    expect(page.get_by_text("The method “NBF” is slow, so it waits")).to_be_visible()
    button(page, "Update the plan").click()
    expect(page.get_by_text("Gained North. The score rose from 10 to 17.")).to_be_visible()
    expect(page.get_by_text("no longer matches")).to_have_count(0)


def test_the_start_is_picked_on_the_map(page):
    upload(page, PLANE)
    expect(the_map(page).locator(".tp-stop")).to_have_count(2)
    open_settings(page, "Where are you staying?")
    button(page, "Pick on map").click()
    expect(page.get_by_text("Click on the map to set the start")).to_be_visible()
    the_map(page).locator(".leaflet-container").click(position={"x": 300, "y": 200})
    expect(page.get_by_label("Start x")).to_be_visible()


def test_a_bad_file_gets_a_message_and_the_trip_stays(page):
    upload(page, b"score,visit\n5,30\n7,20\n")
    expect(page.get_by_text("No position was found")).to_be_visible()
    expect(page.get_by_text("Traceback")).to_have_count(0)
    expect(page.get_by_role("heading", name="All places (52)")).to_be_visible()
    expect(the_map(page).locator("path.tp-tour")).to_have_count(2)


def test_the_user_corrects_a_column(page):
    upload(page, b"name,lat,lon,rating,fun\nA,41.9,12.5,1,700\nB,41.901,12.5,2,77\n")
    expect(page.get_by_text("score from 'rating'")).to_be_visible()
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    choose(page, "Score", "fun")
    expect(figures(page)).to_contain_text("777")


def test_hours_are_shown_as_they_were_read(page):
    upload(page, (CASES / "afternoon-hours.csv").read_bytes())
    stop = page.locator("tr", has_text="Copper Kettle").filter(has=page.locator(".tp-note"))
    expect(stop).to_contain_text("Check the hours")
    stop.click()
    reading = "daily 12:30-14:30, 19:30-22:30 (check: am or pm is a guess)"
    expect(page.get_by_text(f"Read as: {reading}")).to_be_visible()


def test_asking_why_not_and_having_the_last_word(page):
    upload(page, PLANE)
    enter(page, "Time (Tmax)", 20)
    expect(the_map(page).locator(".tp-stop")).to_have_count(1)
    expect(button(page, "Plan again")).to_be_visible()
    page.locator(".tp-left tr", has_text="no time for it").click()
    button(page, "What would I give up for it?").click()
    expect(page.get_by_text("the score falls by 3, to 7. It pushes out East.")).to_be_visible()
    the_map(page).locator(".tp-stop").click()
    expect(page.locator(".st-key-place-card")).to_contain_text(re.compile("East.*Score 10", re.S))
    button(page, "Close").click()
    expect(page.locator(".st-key-place-card")).to_have_count(0)
    the_map(page).locator(".tp-stop").click()
    page.get_by_role("radio", name="Skip").click()
    expect(page.locator(".tp-left tr", has_text="skipped")).to_contain_text("East")
    expect(page.locator(".tp-days .tp-name > span", has_text="North")).to_be_visible()


def test_a_booking_the_pace_and_the_plain_problem(page, server):
    expect(figures(page)).to_contain_text("Best possible plan · Highlight score")
    expect(page.locator(".tp-day").first).to_contain_text(re.compile("km.*on time.*to spare"))
    expect(page.get_by_text(re.compile("Lunch break|Have lunch during this visit"))).to_have_count(
        2
    )
    page.locator(".tp-day tr", has_text="Pantheon").click()
    page.locator(".st-key-place-card").get_by_role("spinbutton").first.press_sequentially("1515")
    page.keyboard.press("Enter")
    expect(page.locator(".tp-day tr", has_text="booked")).to_contain_text(
        re.compile("15:15.*Pantheon")
    )
    open_settings(page, "Research")
    page.get_by_text("Solve the plain problem").click()
    expect(page.get_by_text("Lunch break", exact=True)).to_have_count(0)
    expect(page.get_by_text("to spare")).to_have_count(0)
    assert server.stored(page).trip.settings.pace == "steady"
