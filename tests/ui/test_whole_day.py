"""A limit on walking, a dinner, a sunset, a group and running late, in the browser."""

import re

from dashboard import button, choose, enter, figures, open_settings, serious_faults, upload
from playwright.sync_api import expect


def test_a_weekend_with_a_parent_who_walks_six_km(visit, server, data):
    def row(name):
        return page.locator(f'.tp-days [data-label="{name}"]')

    def select(name):
        page.locator(f'.tp-board [data-label="{name}"]').get_by_text(name).first.tap()
        expect(card).to_contain_text(name)

    def settled():
        """Any plan will do, as whether there is a proof within the time limit depends on the machine."""
        page.evaluate("document.querySelector('.st-key-stop button')?.click()")
        expect(button(page, "Plan again")).to_be_visible()

    page = visit(server, viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    card, first_day = page.locator(".st-key-place-card"), page.locator('.tp-days [data-day="0"]')
    expect(button(page, "Plan again")).to_be_visible()
    upload(page, (data / "streets/aachen.osm.pbf").read_bytes(), "aachen.osm.pbf")
    expect(row("Aachen Cathedral")).to_be_visible()

    button(page, "Settings").tap()
    open_settings(page, "When are you going?")
    page.get_by_role("spinbutton", name="year, First day").click()
    page.keyboard.type("20270508")
    open_settings(page, "When are you going?", "How do you get around?")
    expect(first_day).to_contain_text("Sat 8 May")
    enter(page, "Most walking in a day (km)", 6)
    button(page, "Done").tap()

    button(page, "Add a place").tap()
    enter(page, "Place: name, address, map link or coordinates", "Rose am Dom")
    button(page, "Add this one").tap()
    expect(row("Rose am Dom")).to_contain_text("Lunch")
    choose(page, "Time of day", "For dinner")
    expect(row("Rose am Dom")).to_contain_text("Dinner")
    settled()
    select("Lousberg")
    page.get_by_role("radio", name="Must see").tap()
    expect(row("Lousberg")).to_contain_text("must see")
    choose(page, "Time of day", "At sunset")
    expect(row("Lousberg")).to_contain_text(re.compile(r"20:\d\d.*The sun sets at 21:0\d"))
    settled()
    select("Domschatzkammer")
    choose(page, "Fix to a day", "On day 1")
    expect(first_day.locator("tr", has_text="Domschatzkammer")).to_contain_text("must see")
    card.get_by_role("spinbutton").first.click()
    page.keyboard.type("1000")
    page.keyboard.press("Enter")
    expect(row("Domschatzkammer")).to_contain_text(re.compile("10:00.*booked"))
    settled()
    before = server.stored(page).shown.itinerary
    assert max(tour.km for tour in before.tours) <= server.stored(page).trip.settings.max_km == 6
    evenings = {stop.name for tour in before.tours for stop in tour.outings[1]}
    assert evenings == {"Rose am Dom", "Lousberg"}

    button(page, "On the day: day 1").tap()
    page.get_by_label("Done: Domschatzkammer").check()
    page.get_by_label("It is now").fill("14:10")
    button(page, "Plan from here, now").tap()
    expect(first_day.locator("[data-kind=done]")).to_contain_text(re.compile("10:00.*Domschatz"))
    expect(first_day.locator("[data-kind=start]")).to_contain_text(re.compile("14:10.*From here"))
    expect(first_day.locator("[data-kind=start]")).to_be_in_viewport()
    settled()
    expect(row("Rose am Dom")).to_contain_text("Dinner")
    expect(first_day.locator(".tp-now")).to_contain_text(re.compile("No longer today.*day 2"))
    button(page, "Undo").tap()
    expect(row("Domschatzkammer")).to_contain_text(re.compile("10:00.*booked"))
    assert server.stored(page).shown.itinerary.indices == before.indices


def test_a_group_is_made_on_the_card_and_what_no_longer_fits_is_offered_for_another_day(page):
    def row(name):
        return page.locator(f'.tp-days [data-label="{name}"]')

    # With this on day 2, that day cannot take over all of day 1, so some stop is left to offer.
    row("Vatican Museums").click()
    choose(page, "Fix to a day", "On day 2")
    expect(page.locator('[data-day="1"] tr', has_text="Vatican Museums")).to_contain_text(
        "must see"
    )
    expect(button(page, "Plan again")).to_be_visible()
    row("Colosseum").click()
    expect(page.locator(".st-key-place-card")).to_contain_text("Colosseum")
    choose(page, "Visit together with", "Arch of Constantine")
    expect(row("Arch of Constantine")).to_contain_text("2 of 2 in a group")
    page.keyboard.press("Escape")
    expect(figures(page)).to_contain_text("Best possible plan")
    button(page, "On the day: day 1").click()
    page.get_by_label("It is now").fill("16:50")
    assert not serious_faults(page, ".tp-days")
    button(page, "Plan from here, now").click()
    expect(figures(page)).to_contain_text(re.compile("to go.*Best possible plan", re.S))
    offer = page.get_by_role("button", name="Add to day 2").first
    name = offer.get_attribute("aria-label").removeprefix("Add to day 2: ")
    offer.click()
    expect(page.locator(f'.tp-days [data-day="1"] [data-label="{name}"]')).to_be_visible()
    button(page, "Plan the whole trip again").click()
    expect(page.get_by_text("From here, now")).to_have_count(0)
