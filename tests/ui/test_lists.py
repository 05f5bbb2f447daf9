import re

from dashboard import button, enter, paste, the_map
from playwright.sync_api import expect
from servers import photon, stand_in
from town import town_map

NOTE = """Lisbon weekend

Must do:
- Owl Tower, 2h
If there is time
- Bean There
- <b>Atlantis</b> :smile:
- Moon Gate
"""


def test_from_a_note_to_a_plan_with_no_map(visit, own_server, tmp_path):
    places = [
        {"name": name, "osm_key": key, "osm_value": value, "lat": lat, "lon": -9.14}
        for name, key, value, lat in [
            ("Owl Tower", "tourism", "attraction", 38.71),
            ("Bean There", "amenity", "cafe", 38.715),
            ("Bean There", "amenity", "cafe", 38.72),
        ]
    ]
    with stand_in(photon(places)) as (address, seen):
        server = own_server(tmp_path, TOPLANNER_PHOTON=address)
        page = visit(server)
        paste(page, NOTE)
        expect(page.get_by_role("radiogroup", name="Your list seems to be for")).to_contain_text(
            "Portugal"
        )
        assert not seen
        button(page, f"Look up 4 names on {address.removeprefix('http://')}").click()
        expect(page.locator(".tp-days [data-label='Owl Tower']")).to_be_visible()

    page.reload()
    button(page, "Check the list").click()
    expect(page.get_by_text("Which one is Bean There?")).to_be_visible()
    the_map(page).locator(".tp-end", has_text="B").click()
    expect(page.locator(".st-key-line-card")).to_contain_text("<b>Atlantis</b>")
    button(page, "Click on the map").click()
    expect(page.get_by_text("Click on the map where")).to_be_visible()
    the_map(page).locator(".leaflet-container").click(position={"x": 150, "y": 300})
    expect(page.get_by_text("Moon Gate was not found")).to_be_visible()
    button(page, "Leave it out").click()
    page.get_by_role("radiogroup", name="Priority of Bean There").get_by_text("High").click()
    page.get_by_text("Suggestions (2)").click()
    page.get_by_text("a visit of 2 h").click()
    button(page, "Show the plan").click()
    expect(page.locator(".tp-days [data-label]")).to_have_count(3)
    expect(button(page, "Check the list")).to_have_count(0)
    tower, cafe, _ = server.stored(page).trip.places
    assert (tower.role, tower.visit, cafe.score) == ("must", None, 100)
    assert [line.status for line in server.stored(page).lines] == ["found"] * 3 + ["left"]


def test_on_a_phone_the_names_are_found_on_an_uploaded_map(visit, server):
    page = visit(server, viewport={"width": 390, "height": 844})
    paste(page, "the cathedral\nClock Musem\nAunt May")
    expect(page.get_by_role("heading", name="Where are you going?")).to_be_attached()
    expect(page.get_by_role("button", name=re.compile("Look up"))).to_have_count(0)
    file = {"name": "town.osm.pbf", "mimeType": "application/octet-stream", "buffer": town_map()}
    box = page.get_by_test_id("stFileUploader").filter(has_text="Upload a map")
    box.locator("input[type=file]").set_input_files(file)
    expect(page.locator(".tp-days [data-label='the cathedral']")).to_contain_text("Old Minster")
    button(page, "Check the list").click()
    enter(page, "Look for: name, address, map link or coordinates", "18 Mill Lane")
    button(page, "This one").click()
    expect(page.get_by_text("Found your list's 3 places.")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
