import math
import time
from itertools import combinations

from dashboard import button, drag, enter, field, figures, the_map, upload
from playwright.sync_api import expect

#: Two tours of 30 hold A and B to the east, and C and D to the west. E fits beside neither pair.
LINE = (
    b"name,x,y,score,role,close,note,link\n"
    b"Home,0,0,0,start,,,\n"
    b"A,5,0,10,,8,<b>Ring</b> *twice*,https://example.org/a_(b)\n"
    b"B,10,0,9,,,,javascript:alert(1)\n"
    b"C,-5,0,8,,8,,\nD,-10,0,7,,,,\nE,0,14,1,,,,\nFar,0,900,2,,,,\n"
)
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}


def row(page, name):
    return page.locator(f'.tp-board [data-label="{name}"]')


def day_with(page, name):
    return page.locator(".tp-days .tp-day", has=page.locator(f'[data-label="{name}"]'))


def expect_day(page, *names):
    """By their numbers too, which only the server gives."""
    day = day_with(page, names[0])
    expect(day.locator("[data-label] .tp-name > span")).to_have_text(list(names))
    expect(day.locator(".tp-mark b")).to_have_text([str(n + 1) for n in range(len(names))])


def open_line(page):
    upload(page, LINE, "line.csv")
    expect(page.get_by_role("heading", name="line", exact=True)).to_be_visible()
    enter(page, "Time (Tmax)", 30)
    enter(page, "Tours (m)", 2)
    expect(figures(page)).to_contain_text("Score 34")
    expect(button(page, "Plan again")).to_be_visible()
    expect(page.get_by_text("Best possible plan")).to_be_visible()


def test_a_dragged_stop_breaks_a_rule_that_survives_a_reload_until_it_is_repaired(page):
    open_line(page)
    drag(page, row(page, "B"), row(page, "A"))
    expect_day(page, "B", "A")
    expect(row(page, "A")).to_contain_text("Closes 7 before you arrive")
    expect(the_map(page).locator(".tp-broken")).to_have_text("2")
    page.reload()
    expect(figures(page)).to_contain_text("Breaks a rule")
    day_with(page, "A").get_by_role("button", name="Make it fit").click()
    expect_day(page, "A", "B")
    button(page, "Undo").click()
    expect_day(page, "B", "A")
    button(page, "Undo").click()
    expect(page.get_by_text("Best possible plan")).to_be_visible()

    drag(page, row(page, "E"), day_with(page, "C").locator("[data-kind=end]"))
    expect_day(page, "C", "D", "E")
    button(page, "Make the tour longer").click()
    expect(page.get_by_text("Not proven to be the best")).to_be_visible()
    drag(page, row(page, "D"), page.locator(".tp-left h2"))
    expect(page.locator(".tp-left [data-label=D]")).to_contain_text("skipped")
    expect(page.locator(".tp-news")).to_have_text("Lost D. The score fell from 35 to 28.")


def test_keys_move_a_stop_and_a_locked_day_stays_while_the_rest_is_planned(page, server):
    open_line(page)
    is_first = day_with(page, "B").get_attribute("data-day") == "0"
    row(page, "B").get_by_role("button", name="Move B").focus()
    for key in ("ArrowRight" if is_first else "ArrowLeft", "ArrowUp", "ArrowUp", "ArrowDown"):
        page.keyboard.press(key)
    expect_day(page, "C", "B", "D")
    expect(row(page, "B").get_by_role("button", name="Move B")).to_be_focused()
    row(page, "D").press("Delete")
    expect_day(page, "C", "B")
    day_with(page, "B").get_by_role("button", name="Lock").press("Enter")
    expect(page.get_by_text("Best possible plan for the rest")).to_be_visible()
    expect_day(page, "C", "B")
    assert ("C", "B") in [day.stops for day in server.stored(page).trip.settings.days]
    page.reload()
    expect(day_with(page, "B").get_by_role("button", name="Unlock")).to_be_visible()
    button(page, "Undo").click()
    expect(button(page, "Unlock")).to_have_count(0)

    page.get_by_role("searchbox", name="Search the places that are not in the plan").fill("e ")
    expect(page.locator(".tp-left [data-label]").locator("visible=true")).to_have_count(3)
    page.get_by_role("searchbox", name="Search the places that are not in the plan").fill("SKIP")
    expect(page.locator(".tp-left .tp-name span").locator("visible=true")).to_have_text(["D"])
    button(page, "Add D").click()
    expect_day(page, "A", "D")


def test_the_map_names_and_parts_its_pins_and_follows_the_pointer(page):
    crowd = "".join(f"{name},41.9,12.5,0\n" for name in "ABC") + "D,41.905,12.51,0\n"
    upload(page, f"name,lat,lon,visit\n{crowd}".encode())
    expect(the_map(page).locator(".tp-stop")).to_have_count(4)
    expect(button(page, "Plan again")).to_be_visible()
    expect(the_map(page).locator(".tp-label")).to_have_count(4)
    centres = (
        the_map(page)
        .locator("body")
        .evaluate(
            "body => [...body.querySelectorAll('.tp-stop, .tp-end')]"
            ".map(pin => pin.getBoundingClientRect()).map(box => [box.x, box.y])"
        )
    )
    assert min(math.dist(*pair) for pair in combinations(centres, 2)) > 22
    row(page, "D").hover()
    pin = the_map(page).locator(".tp-pointed").element_handle()
    page.get_by_role("heading", name="places", exact=True).hover()
    expect(the_map(page).locator(".tp-pointed")).to_have_count(0)
    pin.hover()
    expect(page.locator(".tp-board .tp-pointed")).to_have_attribute("data-label", "D")

    the_view = the_map(page).locator(".leaflet-container")
    scale = the_map(page).locator(".leaflet-control-scale")
    before, spot = scale.inner_text(), {"x": 30, "y": 300}
    the_view.hover(position=spot)
    page.mouse.wheel(0, 100)
    page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop >= 100")
    assert scale.inner_text() == before
    the_view.click(position=spot)
    page.mouse.wheel(0, 600)
    expect(scale).not_to_have_text(before)

    button(page, "Show on map: day 2 alone").click()
    expect(the_map(page).locator("path.tp-tour")).to_have_count(1)
    the_map(page).get_by_role("button", name="Day 2").press("Enter")
    expect(the_map(page).locator("path.tp-tour")).to_have_count(2)


def test_places_come_by_link_click_and_file_and_keep_their_words(page):
    def add():
        page.locator(".st-key-tools").get_by_role("button", name="Add").click()

    add()
    link = "https://www.google.com/maps/place/Bar+X/@41.9,12.4,17z/data=!3d41.898!4d12.478"
    enter(page, "Place: map link or coordinates", link)
    expect(page.locator(".tp-days [data-label='Bar X'] a")).to_have_attribute("href", link)

    open_line(page)
    row(page, "A").locator(".tp-time").click()
    for part in (row(page, "A"), page.locator(".st-key-place-card")):
        expect(part).to_contain_text("Ring</b")
        expect(part).to_contain_text("*twice*")
        expect(part.get_by_role("link", name="example.org")).to_be_visible()
    expect(row(page, "B")).to_contain_text("javascript:alert(1)")
    expect(row(page, "B").locator("a")).to_have_count(0)
    add()
    field(page, "Its name").fill("Bench")
    button(page, "Click on the map").click()
    expect(page.get_by_text("Click on the map to add the place")).to_be_visible()
    the_map(page).locator(".leaflet-container").click(position={"x": 330, "y": 470})
    expect(page.locator(".tp-days [data-label=Bench]")).to_contain_text("must see")
    add()
    more = {
        "name": "more.csv",
        "mimeType": "text/csv",
        "buffer": b"name,x,y,score\na,5,0,9\nF,1,0,9\n",
    }
    box = page.get_by_test_id("stFileUploader").filter(has_text="places in a file")
    box.locator("input[type=file]").set_input_files(more)
    expect(page.get_by_text("Already in the trip, so not added again: a.")).to_be_visible()
    expect(page.locator(".tp-days [data-label=F]")).to_be_visible()


def test_on_a_phone_the_plan_shows_first_and_a_finger_moves_a_stop(visit, server):
    page = visit(server, **PHONE)
    expect(button(page, "Plan again")).to_be_visible()
    expect(the_map(page).locator(".tp-stop").first).to_be_visible()
    box = page.locator("iframe[title*=folium]").bounding_box()
    assert box["y"] < 600
    enter(page, "Hours a day (Tmax)", 4)
    expect(page.locator(".tp-news")).to_contain_text("Lost")
    expect(button(page, "Plan again")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    days = [page.locator(f"[data-day='{day}']") for day in (0, 1)]
    names = [day.locator("[data-label] .tp-name > span").all_text_contents() for day in days]
    grip = row(page, names[0][-1]).locator(".tp-grip")
    days[0].locator(".tp-links").evaluate("node => node.scrollIntoView({ block: 'center' })")
    finger = page.context.new_cdp_session(page)
    # It rests for half a second before it lifts. After a flick, Chromium swallows the next tap.
    earlier = time.time() - 0.5
    for kind, target in [("touchStart", grip), ("touchMove", days[1].locator("h2"))]:
        box = target.bounding_box()
        point = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 3}
        finger.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point], "timestamp": earlier}
        )
    expect(page.locator("tr.tp-target")).to_have_attribute("data-label", names[1][0])
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect_day(page, names[0][-1], *names[1])
    button(page, "Lock day 2").tap()
    expect(button(page, "Unlock day 2")).to_be_visible()
    page.reload()
    expect_day(page, names[0][-1], *names[1])
    button(page, "Undo").tap()
    expect(button(page, "Unlock day 2")).to_have_count(0)
    button(page, "Undo").tap()
    expect_day(page, *names[1])


def test_a_crowded_plane_shows_its_stops_as_dots_until_it_is_zoomed(page):
    grid = "".join(f"P{k},{k % 12},{k // 12},1\n" for k in range(120))
    upload(page, f"name,x,y,score\n{grid}".encode())
    enter(page, "Time (Tmax)", 500)
    stops, names = the_map(page).locator(".tp-stop"), the_map(page).locator(".tp-label")
    expect(stops.nth(110)).to_be_attached()
    expect(button(page, "Plan again")).to_be_visible()
    expect(stops.first).to_have_css("font-size", "0px")
    expect(names).to_have_count(0)

    box = the_map(page).locator(".leaflet-container")
    box.evaluate(
        """(box) => new MutationObserver(() => {
          box.hasGrown ||= !box.classList.contains("tp-shrunk");
        }).observe(box, { attributes: true })"""
    )
    rows = page.locator(".tp-days [data-label]")
    stops.first.evaluate("(stop) => stop.classList.add('before-the-move')")
    drag(page, rows.nth(1), rows.nth(4))
    expect(the_map(page).locator(".before-the-move")).to_have_count(0)
    assert not box.evaluate("(box) => box.hasGrown")

    the_map(page).get_by_role("button", name="Zoom in").click(modifiers=["Shift"])
    expect(stops.first).to_have_css("font-size", "12px")
    expect(names.first).to_be_visible()
