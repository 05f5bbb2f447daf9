import re

from dashboard import button, enter, field, new_page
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
    assert set(page.locator("[data-place] .tp-name span").all_text_contents()) == set(AWKWARD_NAMES)
    assert page.title() == "<i>Trip</i>"
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 2
    assert not faults
    page.close()


def test_a_printed_map_has_every_stop_and_its_number(browser, tmp_path):
    grid, path = tmp_path / "grid.csv", tmp_path / "plan.html"
    grid.write_text("name,x,y\n" + "".join(f"P{k},{k % 7},{k // 7}\n" for k in range(49)))
    trip = read_trip(grid, tmax=500)
    path.write_bytes(export(trip, solve(trip, method="search", iterations=500), "html"))
    page = new_page(browser, "file:")
    page.goto(path.as_uri())
    expect(page.locator(".tp-stop").nth(45)).to_have_css("font-size", "12px")
    page.locator(".tp-stop").nth(24).click()
    expect(page.locator(".leaflet-tooltip")).to_be_visible()
    page.evaluate(
        """() => matchMedia("print").addEventListener("change", ({ matches }) => {
          if (!matches) return;
          const map = document.querySelector(".map").getBoundingClientRect();
          const stops = [...document.querySelectorAll(".tp-stop")].map((s) => s.getBoundingClientRect());
          const isLost = (stop) => stop.width < 24 || stop.top < map.top || stop.bottom > map.bottom
            || stop.left < map.left || stop.right > map.right;
          window.unreadable = stops.filter(isLost).length;
          window.isCovered = document.querySelector(".leaflet-tooltip")?.checkVisibility();
        })"""
    )
    page.pdf(format="A4")
    assert page.evaluate("window.unreadable") == 0
    assert not page.evaluate("window.isCovered")
    page.close()


def test_places_are_found_on_nominatim_and_a_failing_router_offers_straight_lines(
    visit, own_server, tmp_path
):
    with stand_in(nominatim) as (address, seen):
        down = f"http://127.0.0.1:{free_port()}"
        server = own_server(tmp_path, TOPLANNER_NOMINATIM=address, TOPLANNER_OSRM=down)
        page = visit(server)
        expect(button(page, "Plan again")).to_be_visible()
        button(page, "Find your hotel").click()
        enter(page, "Hotel: name, address, map link or coordinates", "Hotel X")
        expect(page.get_by_text("To find a name, press Search on")).to_be_visible()
        assert not seen
        button(page, "Search on 127.0.0.1").click()
        expect(page.get_by_text("<b>Rome</b>")).to_be_visible()
        button(page, "Start and end here").click()
        for end in ("start", "end"):
            expect(page.locator(f"[data-kind={end}]").first).to_contain_text("Hotel X")

        page.get_by_text("Travel times: straight lines").click()
        page.get_by_text("Along the streets").click()
        expect(page.get_by_text("The routing server cannot be reached")).to_be_visible()
        button(page, "Plan with straight-line times").click()
        expect(page.get_by_text("The routing server cannot be reached")).to_have_count(0)
        expect(button(page, "Plan again")).to_be_visible()

        page.locator(".st-key-tools").get_by_role("button", name="Add").click()
        field(page, "Place: name, address, map link or coordinates").fill("Bar Y")
        button(page, "Search on 127.0.0.1").click()
        button(page, "Add this one").click()
        expect(page.locator(".tp-days [data-label='Bar Y']")).to_be_visible()
