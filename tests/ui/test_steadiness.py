import re
from pathlib import Path

from dashboard import enter, figures, the_map, upload
from playwright.sync_api import expect
from soak import Soak

import toplanner.ui


def test_changing_planning_and_stopping_loses_nothing(visit, server):
    page = visit(server)
    soak = Soak(page, server, longest_pause=0.6)
    for way in ("click", "both"):  # Other tests send their changes with Enter alone.
        soak.plan_round(way)
    soak.open_compare()
    for _ in range(2):
        soak.compare_round()

    # Pages change in the middle of a solve, and without loading the app again.
    page.evaluate("window.sameLoad = true")
    page.get_by_role("link", name="Plan").click()
    page.locator(".st-key-solve button").click()
    expect(soak.stop).to_be_visible()
    for link, heading in [("Research", "Instance p"), ("Compare", "Compare: soak")]:
        page.get_by_role("link", name=link).click()
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
    page.get_by_role("link", name="Plan").click()
    expect(page.get_by_role("heading", name="soak", exact=True)).to_be_visible()
    soak.stop.click()
    expect(soak.status).to_contain_text("Stopped")
    assert page.evaluate("window.sameLoad")


def test_quick_steps_up_and_down_all_count(page, server):
    up, down = (page.get_by_test_id(f"stNumberInputStep{way}").first for way in ("Up", "Down"))
    for step in (up, down, up, up, down, up, up):
        step.click()
    enter(page, "Hours a day (Tmax)", 1)
    expect(the_map(page).locator("path.tp-tour")).to_have_count(5)
    assert server.stored(page).trip.settings.tours == 5


def test_a_message_from_the_old_page_does_not_undo_a_change_of_page(page):
    link = page.get_by_role("link", name="Research").element_handle()
    stop = page.locator(".tp-days [data-label]").first
    stop.evaluate("(stop, link) => { link.click(); stop.click(); }", link)
    expect(page.get_by_role("heading", name="Instance p")).to_be_visible()
    page.get_by_role("link", name="Plan").click()
    expect(page.get_by_role("heading", name="Example: Rome")).to_be_visible()
    stop.evaluate("""stop => {
      addEventListener("popstate", () => stop.click(), { once: true });
      history.back();
    }""")
    expect(page.get_by_role("heading", name="Instance p")).to_be_visible()


def test_visitors_at_once_each_get_their_own_plan(visit, server):
    pages = [visit(server) for _ in range(3)]
    for score, page in enumerate(pages, 11):
        upload(page, f"name,x,y,score\nA,0,0,{score}\nB,1,0,100\n".encode())
    for score, page in enumerate(pages, 111):
        expect(figures(page)).to_contain_text(f"Score {score}")


def test_no_page_uses_fragments_or_their_timers():
    sources = Path(toplanner.ui.__file__).parent.rglob("*.py")
    used = [p.name for p in sources if re.search(r"st\.(fragment|dialog)", p.read_text("utf-8"))]
    assert not used
