from dashboard import button, enter, open_settings, the_map, upload
from playwright.sync_api import expect

STAR = b"name,x,y,score,role\nHome,0,0,0,start\nNorth,0,5,60,\nSouth,0,-5,30,\nEast,5,0,10,\n"


def assert_whole(page):
    expect(page.get_by_role("heading", name="Compare: star")).to_be_visible()
    expect(page.get_by_text("One more tour adds 30 to the score")).to_be_visible()
    expect(page.get_by_label("Tours (m)", exact=True)).to_have_value("1, 2")
    expect(page.get_by_role("combobox", name="Right")).to_have_value("🔖 *Short*")
    expect(the_map(page, 1).locator("path.tp-tour")).to_have_count(1)  # the pinned plan


def test_a_trip_survives_a_reload_and_a_restart_until_it_is_deleted(page, server):
    upload(page, STAR, "star.csv")
    enter(page, "Time (Tmax)", 10)
    expect(the_map(page).locator(".tp-stop")).to_have_count(1)
    button(page, "Keep to compare").click()
    enter(page, "Name of this plan", "*Short*")
    expect(page.get_by_text("*Short* (score 60)")).to_be_visible()
    page.keyboard.press("Escape")

    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text("Side by side")).to_be_visible()
    page.get_by_label("Tours (m)", exact=True).fill("1-2")
    page.get_by_label("Time (Tmax)", exact=True).fill("10, 30")
    button(page.get_by_test_id("stFormSubmitButton"), "Compare").click()
    expect(page.get_by_text("from 1 tour of 10 to 1 tour of 30")).to_be_visible()
    expect(button(page, "Stop")).to_have_count(0)
    address = page.url
    page.reload()
    assert_whole(page)
    server.restart(page)
    page.goto(address)
    assert_whole(page)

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

    page.goto(server.url)
    upload(page, download.value.path().read_bytes(), "star.trip.json")
    expect(page.get_by_text("Not proven to be the best")).to_be_visible()


def test_hotels_are_weighed_and_join_the_maps(page):
    upload(page, STAR, "star.csv")
    enter(page, "Time (Tmax)", 8)
    page.get_by_role("link", name="Compare").click()
    page.get_by_role("combobox", name="Hotels").fill("0,4")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    button(page, "Compare hotels").click()
    expect(page.get_by_text("The score is highest from 0, 4: 60.")).to_be_visible()
    expect(page.get_by_role("combobox", name="Right")).to_have_value("From Home")
    page.reload()
    expect(page.get_by_text("From Home, it is 60 less (-100.0%), without North.")).to_be_visible()
