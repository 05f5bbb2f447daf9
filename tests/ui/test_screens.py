"""The pages on every size of screen, for every reader."""

import re

import pytest
from dashboard import button, enter, figures, open_settings, serious_faults, the_map, upload
from playwright.sync_api import expect

SIZES = [(360, 740), (667, 375), (768, 1024), (844, 390), (932, 430), (1024, 768), (1440, 900)]
#: The words of the timetable and the buttons that are broken across lines, cut off or too small.
UNREADABLE = """() => {
  const faults = [];
  const parts = ".tp-days, .tp-news, .st-key-top, .st-key-welcome, .st-key-above-map";
  for (const part of document.querySelectorAll(parts)) {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const node = texts.currentNode, holder = node.parentElement;
      if (!holder.checkVisibility() || holder.closest("[data-testid=stIconMaterial], [role=img]")) continue;
      for (const word of node.data.matchAll(/\\p{L}+/gu)) {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        const [box, ...others] = range.getClientRects();
        let isCut = others.length > 0 || parseFloat(getComputedStyle(holder).fontSize) < 11;
        for (let outer = holder; outer; outer = outer.parentElement) {
          const { overflowX } = getComputedStyle(outer);
          if (overflowX !== "visible") isCut ||= box.right > outer.getBoundingClientRect().right + 1;
        }
        if (isCut) faults.push(word[0]);
      }
    }
  }
  return faults;
}"""
SCROLLS_SIDEWAYS = """() => [...document.querySelectorAll("html, [data-testid=stMain], .tp-days, .tp-rows")]
  .some((box) => box.scrollWidth > box.clientWidth + 1)"""
IS_ON_TOP = """node => {
  node.scrollIntoView({ block: "center" });
  const { x, y, width, height } = node.getBoundingClientRect();
  return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""
OURS = (".st-key-top", ".st-key-welcome", ".st-key-result", ".st-key-questions")


def stops_of(page, day):
    return page.locator(f'.tp-days [data-day="{day}"] [data-label]')


def names_of(page, day):
    return stops_of(page, day).evaluate_all("rows => rows.map(row => row.dataset.label)")


def drag_by_grip(page, row, onto):
    grip = row.locator(".tp-grip")
    assert grip.evaluate(IS_ON_TOP)
    grip.hover()
    page.mouse.down()
    box = onto.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 4, steps=3)
    page.mouse.up()


@pytest.mark.parametrize("size", SIZES, ids=lambda size: f"{size[0]}x{size[1]}")
def test_names_are_readable_a_stop_can_be_moved_and_nothing_scrolls_sideways(visit, server, size):
    # American English has the widest times, and a touch screen the widest buttons.
    viewport = {"width": size[0], "height": size[1]}
    page = visit(server, viewport=viewport, locale="en-US", has_touch=size[0] < 1400)
    expect(button(page, "Plan again")).to_be_visible()
    expect(button(page, "New trip")).to_be_visible()
    expect(button(page, "Settings")).to_be_visible(visible=size[0] < 1400)
    assert page.evaluate(UNREADABLE) == []
    assert not page.evaluate(SCROLLS_SIDEWAYS)
    assert stops_of(page, 0).first.locator(".tp-name").bounding_box()["width"] > 140

    first, second, *others = names_of(page, 1)
    drag_by_grip(page, stops_of(page, 1).nth(1), stops_of(page, 1).first)
    expect(page.get_by_text("In your order")).to_be_visible()
    assert names_of(page, 1) == [second, first, *others]
    assert page.evaluate(UNREADABLE) == []
    assert not page.evaluate(SCROLLS_SIDEWAYS)


def test_on_a_phone_nothing_covers_the_timetable_and_the_settings_show_progress(visit, server):
    page = visit(server, viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    expect(button(page, "Plan again")).to_be_visible()
    button(page, "Settings").tap()
    open_settings(page, "What do you like?")
    progress = page.locator(".st-key-settings-heading p")
    expect(progress).to_contain_text("The plan has")
    before = progress.text_content()
    page.get_by_role("radio", name="Packed").tap()
    expect(page.locator(".tp-news")).to_contain_text("Gained")
    # The sidebar is drawn after the days, so it may still speak of the plan before.
    expect(progress).not_to_have_text(before)
    expect(progress).to_contain_text("The plan has")
    assert progress.evaluate(IS_ON_TOP)
    button(page, "Done").tap()

    stop = stops_of(page, 1).last
    stop.locator(".tp-name > span").tap()
    card = page.locator(".st-key-place-card")
    expect(card).to_be_in_viewport()
    box = card.bounding_box()
    assert box["y"] + box["height"] <= page.locator(".tp-board").bounding_box()["y"]
    button(card, "Close").tap()
    expect(stop).to_be_in_viewport()

    upload(page, b"not a map", "town.osm.pbf")
    notice = page.locator(".st-key-notice-box")
    expect(notice).to_be_visible()
    page.wait_for_function(
        """notice => document.querySelector("[data-testid=stMain]").getBoundingClientRect().bottom
          <= notice.getBoundingClientRect().top + 1""",
        arg=notice.element_handle(),
    )


def test_the_clock_and_the_miles_follow_the_language_until_the_visitor_chooses(visit, server):
    page = visit(server, locale="en-US")
    day = page.locator(".tp-days .tp-day").first
    expect(day).to_contain_text(re.compile(r"\d mi on foot.*9:00\sam"))
    expect(the_map(page).locator(".leaflet-control-scale")).to_contain_text(re.compile("ft|mi"))
    open_settings(page, "When are you going?")
    page.get_by_role("radio", name="24-hour").click()
    expect(day).to_contain_text(re.compile(r"\d mi on foot.*09:00"))
    expect(button(page, "Undo")).to_be_disabled()
    page.reload()
    expect(day).to_contain_text(re.compile(r"\d mi on foot.*09:00"))
    button(page, "Download").click()
    with page.expect_download() as download:
        page.locator(".st-key-download-html button").click()
    assert " mi on foot" in download.value.path().read_text("utf-8")


def test_plan_and_compare_show_the_same_score(page):
    expect(figures(page)).to_contain_text(re.compile(r"\d of the top \d.*Best possible plan", re.S))
    score = re.search(r"Highlight score \d+", figures(page).inner_text())[0]
    page.get_by_role("link", name="Compare").click()
    card = page.locator('.tp-card[data-name="2 days of 8 h"]')
    expect(card).to_contain_text(score.replace("Highlight score", "Score"))


def test_axe_finds_nothing_serious(page):
    enter(page, "Days (m)", 4)
    expect(the_map(page).locator("path.tp-tour")).to_have_count(4)
    stops_of(page, 0).first.press("ArrowRight")
    expect(page.locator(".tp-trouble")).to_be_visible()
    stops_of(page, 2).first.press("Enter")
    expect(page.locator(".st-key-place-card")).to_be_visible()
    assert serious_faults(page, *OURS) == []
    the_frame = page.locator("iframe[title*=folium]").element_handle().content_frame()
    assert serious_faults(the_frame, ".leaflet-container") == []
    button(page, "New trip").click()
    expect(button(page, "Back to the example")).to_be_visible()
    assert serious_faults(page, ".st-key-page-Plan") == []
