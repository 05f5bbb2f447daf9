"""A list of far-flung places becomes a road trip, whose nights are changed and compared."""

from dashboard import button, choose, enter, open_settings, serious_faults, the_map, upload
from helpers import round_the_lake
from playwright.sync_api import expect


def test_from_a_list_of_sights_and_hotels_to_a_comparison_of_stays(page):
    rows = [
        (p.name, *p.position, p.score, p.visit or 0, "Hotel" if p.role == "hotel" else "", p.role)
        for p in round_the_lake().places
    ]
    lines = ["name,lat,lon,score,visit,category,role", *(",".join(map(str, row)) for row in rows)]
    upload(page, "\n".join(lines).replace("Hotel,hotel", "Hotel,").encode())
    expect(page.get_by_role("heading", name="places", exact=True)).to_be_visible()
    enter(page, "Days (m)", 4)
    button(page, "Yes, I move on").click()
    nights, stays = page.locator(".tp-night"), page.locator(".tp-stays")
    expect(nights).to_have_count(3)
    expect(button(page, "Plan again")).to_be_visible()

    page.get_by_label("Change night 2").select_option("H3")
    expect(nights.nth(1)).to_contain_text("Fixed")
    expect(page.locator('.tp-days [data-day="2"] tr').first).to_contain_text("H3")
    open_settings(page, "Where are you staying?")
    choose(page, "Stay in each place", "At least 2 nights")
    expect(stays).to_contain_text("H3 (3 nights)")
    page.reload()
    expect(stays).to_contain_text("H3 (3 nights)")
    expect(the_map(page).locator(".leaflet-marker-icon .tp-bed").first).to_be_visible()
    assert not serious_faults(page, ".tp-board")

    page.get_by_role("link", name="Compare").click()
    page.get_by_text("One base, or moving on?").click()
    button(page, "Compare stays").click()
    expect(page.get_by_test_id("stMain")).to_contain_text("Recommended: Moving on freely")
    expect(page.get_by_test_id("stMain")).to_contain_text("Fixed nights stay as they are")
