from dashboard import button, enter, new_page, open_settings, the_map, upload
from playwright.sync_api import expect
from servers import stand_in
from town import AWKWARD, town_feed, town_map

from toplanner import export, read_trip, solve

#: The count of colours on a map's background.
COLOURS = """canvas => new Set(new Uint32Array(
  canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size"""


def test_from_a_citys_name_to_a_day_by_bus_from_the_hotel(visit, own_server, tmp_path):
    reply = (200, town_map(), ("Content-Length", len(town_map())))
    with stand_in(lambda *_: reply) as (mirror, seen):
        page = visit(own_server(tmp_path, TOPLANNER_MAP_MIRROR=mirror))
        expect(button(page, "Plan again")).to_be_visible()
        enter(page, "Where are you going?", "Oberbayern")
        expect(page.get_by_text("Map of Oberbayern by Geofabrik, 0.1 MB")).to_be_visible()
        assert {request.command for request in seen} == {"HEAD"}
        button(page, "Use this map").click()
        expect(page.locator(".tp-days [data-label='Old Minster']")).to_be_visible()
    expect(page.locator(".tp-days").get_by_text(AWKWARD)).to_be_visible()
    expect(the_map(page).locator(".tp-scenery canvas")).to_have_count(1)

    open_settings(page, "Where are you staying?")
    button(page, "Find your hotel").click()
    enter(page, "Hotel: name, address, map link or coordinates", "pont")
    button(page, "Start and end here").click()
    expect(page.locator("[data-kind=start]").first).to_contain_text("Hôtel du Pont")

    upload(page, town_feed(), "bus.zip")
    expect(page.locator(".tp-ride").first).to_contain_text("East <i>End</i>")
    expect(page.get_by_text("on typical times").first).to_be_visible()
    expect(the_map(page).locator("path.tp-ridden").first).to_be_attached()

    upload(page, town_map()[:-40], "cut.osm.pbf")
    expect(page.get_by_text("The map cut.osm.pbf is damaged: it ends too early")).to_be_visible()
    expect(page.locator(".tp-ride").first).to_be_visible()


def test_aachen_alone_gives_two_days_with_the_cathedral(page, data):
    upload(page, (data / "streets/aachen.osm.pbf").read_bytes(), "aachen.osm.pbf")
    expect(page.locator(".tp-days [data-label='Aachen Cathedral']")).to_be_visible()
    expect(page.locator("[data-day='1'] [data-place]").first).to_be_visible()
    expect(the_map(page).locator(".tp-scenery canvas")).to_have_count(1)
    expect(the_map(page).locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")


def test_the_exported_page_has_a_background_with_no_network(browser, tmp_path):
    trip, path = read_trip(town_map()), tmp_path / "plan.html"
    path.write_bytes(export(trip, solve(trip), "html"))
    page, faults = new_page(browser, "file:"), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator(".tp-scenery canvas").first).to_be_attached()
    page.wait_for_function(f"({COLOURS})(document.querySelector('.tp-scenery canvas')) > 4")
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    assert not faults
    page.close()
