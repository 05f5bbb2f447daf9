from dashboard import button, choose, enter, field, open_settings, the_map, trip_id, upload
from helpers import eventually, frozen_store
from playwright.sync_api import expect

from toplanner.storage.store import Store

LINE = b"name,x,y,score,role\nHome,0,0,0,start\nEast,10,0,10,\nWest,-10,0,7,\n"


def heading(page, name):
    return page.get_by_role("heading", name=name, exact=True)


def test_a_trip_of_the_release_is_proved_again_and_its_history_survives_a_restart(
    visit, own_server, tmp_path
):
    store = frozen_store(tmp_path, 1)
    server = own_server(tmp_path)
    page = visit(server)
    expect(heading(page, "Example: Rome")).to_be_visible()
    assert [entry.id for entry in store.all_trips()] == ["sample"]
    page.goto(f"{server.url}/?trip=sample")
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    enter(page, "Days (m)", 3)
    expect(page.get_by_role("heading", name="Day 3")).to_be_visible()
    enter(page, "Days (m)", 4)
    expect(page.get_by_role("heading", name="Day 4")).to_be_visible()
    page.reload()
    button(page, "Undo").click()
    expect(field(page, "Days (m)")).to_have_value("3")
    server.restart(page)
    page.goto(server.url)
    button(page, "Your last trip: Vienna").click()
    expect(heading(page, "Vienna")).to_be_visible()
    button(page, "Undo").click()
    expect(field(page, "Days (m)")).to_have_value("2")
    expect(page.get_by_text("Best possible plan")).to_be_visible()
    button(page, "Redo").click()
    expect(field(page, "Days (m)")).to_have_value("3")
    button(page, "Redo").click()
    expect(the_map(page).locator("path.tp-tour").first).to_be_attached()
    expect(field(page, "Days (m)")).to_have_value("4")
    assert [entry.id for entry in store.all_trips()] == [trip_id(page)] == ["sample"]


def set_hours_of_day(page, day, hours):
    choose(page, "Day", f"Day {day}")
    expect(page.locator(f"[class*=own-tmax-{day - 1}]")).to_be_visible()
    enter(page, "Hours", hours)
    expect(page.get_by_text(f"Day {day}: for {hours} h")).to_be_visible()


def test_a_second_tab_does_not_erase_the_first_tabs_day(page, visit, server):
    enter(page, "Days (m)", 3)
    other = visit(server, f"/?trip={trip_id(page)}", beside=page)
    for tab in (page, other):
        open_settings(tab, "When are you going?", "Days that differ")
        expect(field(tab, "Hours")).to_be_visible()
    set_hours_of_day(page, 3, 4)
    enter(other, "Hours", 5)
    expect(other.get_by_text("In another tab: Changed day 3")).to_be_visible()
    expect(other.get_by_text("Day 3: for 4 h")).to_be_visible()
    assert [day.tmax for day in server.stored(page).trip.settings.days] == [300, None, 240]


def test_my_trips_are_those_of_this_browser_and_back_returns_to_one(page, visit, server):
    upload(page, LINE, "*mine*.csv")
    expect(heading(page, "*mine*")).to_be_visible()
    mine = trip_id(page)
    stranger = visit(server)
    button(stranger, "My trips").click()
    expect(stranger.get_by_text("You have no trip yet")).to_be_visible()
    expect(stranger.get_by_text("*mine*")).to_have_count(0)

    button(page, "New trip").click()
    button(page, "Back to the example").click()
    expect(heading(page, "Example: Rome")).to_be_visible()
    expect(page).to_have_url(f"{server.url}/")
    page.go_back()
    expect(heading(page, "*mine*")).to_be_visible()
    assert trip_id(page) == mine
    page.go_forward()
    expect(heading(page, "Example: Rome")).to_be_visible()
    later = visit(server, beside=page)
    page.close()
    button(later, "My trips").click()
    button(later, "*mine* 3 places").click()
    expect(heading(later, "*mine*")).to_be_visible()
    assert trip_id(later) == mine


def test_a_failed_save_is_shown_until_it_has_been_made_good(visit, own_server, tmp_path):
    (blocked := tmp_path / "home").touch()
    server = own_server(blocked)
    page = visit(server)
    enter(page, "Days (m)", 4)
    expect(page.get_by_text("Trips cannot be saved")).to_be_visible()
    blocked.unlink()
    expect(page.get_by_text("Trips cannot be saved")).to_have_count(0)
    assert eventually(Store(blocked).all_trips)[0].id == trip_id(page)
