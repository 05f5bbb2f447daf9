from dashboard import enter, open_settings, upload
from helpers import eventually
from playwright.sync_api import expect

SPAS = b"name,lat,lon,category\nA,41.9,12.48,Spa\nB,41.901,12.48,spa\nC,41.902,12.48,Park\n"


def test_one_control_serves_every_spelling_of_a_category(page, server):
    upload(page, SPAS, "spas.csv")
    expect(page.get_by_role("heading", name="spas", exact=True)).to_be_visible()
    sidebar = page.get_by_test_id("stSidebar")
    open_settings(
        page, "What do you like?", "Interests", "How long visits take", "Budget and variety"
    )
    expect(sidebar.get_by_role("slider")).to_have_count(2)
    expect(sidebar.get_by_text("Spa (2)")).to_be_visible()
    expect(sidebar.get_by_text("These usual times are model-labelled")).to_be_visible()
    enter(page, "At most", 0)
    eventually(lambda: server.stored(page).trip.settings.at_most == {"Spa": 0})
    expect(page.locator(".tp-day", has_text="1 place")).to_have_count(1)
