import datetime as dt
import math
import re
from itertools import combinations

from dashboard import button, enter, field, new_page, open_settings, serious_faults
from helpers import AWKWARD_NAMES, awkward_trip, free_port
from playwright.sync_api import expect
from servers import nominatim, stand_in

from toplanner import export, read_trip, solve


def test_the_html_export_works_offline_on_a_phone_and_prints_a_day_to_a_page(browser, tmp_path):
    trip, path = awkward_trip(tours=2, tmax=150), tmp_path / "plan.html"
    path.write_bytes(export(trip, solve(trip), "html"))
    page = new_page(browser, "file:", viewport={"width": 375, "height": 700})
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator("path.tp-tour")).to_have_count(2)
    assert set(page.locator("[data-place] .tp-name > span").all_text_contents()) == set(
        AWKWARD_NAMES
    )
    assert page.title() == "<i>Trip</i>"
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 2
    page.emulate_media(media="print")
    expect(page.locator(".tp-picture").last).to_be_visible()
    assert not faults
    page.close()


def test_with_no_scripts_the_page_has_its_timetable_and_every_stop_on_a_picture(browser, tmp_path):
    trip, path = read_trip("example", date=dt.date(2027, 5, 4)), tmp_path / "plan.html"
    plan = solve(trip, method="search", iterations=300)
    path.write_bytes(export(trip, plan, "html"))
    page = new_page(
        browser, "file:", viewport={"width": 360, "height": 740}, java_script_enabled=False
    )
    page.goto(path.as_uri())
    for day, tour in zip(page.locator(".tp-day").all(), plan.tours, strict=True):
        frame = day.get_by_role("img", name="The route of Day").bounding_box()
        pins = [pin.bounding_box() for pin in day.locator(".tp-pin circle").all()]
        assert len(pins) == len(tour.stops)
        for pin in pins:
            assert 0 < pin["x"] - frame["x"] < frame["width"] - pin["width"]
            assert 0 < pin["y"] - frame["y"] < frame["height"] - pin["height"]
        for first, second in combinations(pins, 2):
            assert math.dist(*((p["x"], p["y"]) for p in (first, second))) > 0.8 * first["width"]
        for stop in tour.stops:
            link = day.get_by_role("link", name=f"Open {stop.name} in a map app", exact=True)
            expect(link).to_have_attribute("href", re.compile(f"query={stop.position[0]:.6f}"))
    page.close()


def test_the_exported_page_is_accessible(browser, tmp_path):
    trip, path = read_trip("example", tours=4), tmp_path / "plan.html"
    path.write_bytes(export(trip, solve(trip, method="search", iterations=50), "html"))
    page = new_page(browser, "file:")
    page.goto(path.as_uri())
    expect(page.locator("path.tp-tour")).to_have_count(4)
    assert serious_faults(page, "body") == []
    page.close()


def test_places_are_found_on_nominatim_and_a_failing_router_offers_straight_lines(
    visit, own_server, tmp_path
):
    with stand_in(nominatim) as (address, seen):
        down = f"http://127.0.0.1:{free_port()}"
        server = own_server(tmp_path, TOPLANNER_NOMINATIM=address, TOPLANNER_OSRM=down)
        page = visit(server)
        expect(button(page, "Plan again")).to_be_visible()
        open_settings(page, "Where are you staying?")
        button(page, "Find your hotel").click()
        enter(page, "Hotel: name, address, map link or coordinates", "Hotel X")
        expect(page.get_by_text("To find a name, press Search on")).to_be_visible()
        assert not seen
        button(page, "Search on 127.0.0.1").click()
        expect(page.get_by_text("<b>Rome</b>")).to_be_visible()
        button(page, "Start and end here").click()
        for end in ("start", "end"):
            expect(page.locator(f"[data-kind={end}]").first).to_contain_text("Hotel X")

        open_settings(page, "How do you get around?", "Other travel times")
        page.get_by_text("Ask the routing server").click()
        expect(page.get_by_text("The routing server cannot be reached")).to_be_visible()
        page.get_by_role("link", name="Compare").click()
        expect(page.locator(".st-key-comparing")).to_contain_text(
            "routing server cannot be reached"
        )
        page.get_by_role("link", name="Plan").click()
        button(page, "Plan with estimated times").click()
        expect(page.get_by_text("The routing server cannot be reached")).to_have_count(0)
        expect(button(page, "Plan again")).to_be_visible()

        page.locator(".st-key-tools").get_by_role("button", name="Add").click()
        field(page, "Place: name, address, map link or coordinates").fill("Bar Y")
        button(page, "Search on 127.0.0.1").click()
        button(page, "Add this one").click()
        expect(page.locator(".tp-days [data-label='Bar Y']")).to_be_visible()
