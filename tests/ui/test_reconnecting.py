"""A tab stays open while its server restarts, or forgets its session."""

import pytest
from dashboard import (
    Server,
    button,
    drag,
    enter,
    field,
    the_map,
    upload,
)
from helpers import eventually
from playwright.sync_api import expect

LINE = b"name,x,y,score,role\nHome,0,0,0,start\nA,5,0,10,\nB,10,0,9,\nC,-5,0,8,\n"
#: Lets a test cut the connection, or lose what is sent on it, as a laptop's sleep does.
SOCKET = """window.WebSocket = class extends WebSocket {
  constructor(...given) { super(...given); window.socket = this; }
  send(message) { if (this.isDead) window.lost = true; else super.send(message); }
};"""


def row(page, name):
    return page.locator(f'.tp-days [data-label="{name}"]')


def settle(page):
    """Waits until no script is on its way, and the page asks for no further drawing."""
    expect(button(page, "Plan again")).to_be_visible()
    page.wait_for_function("window.tpPulse?.due === Infinity")
    expect(the_map(page).locator(".tp-stop")).to_have_count(3)
    expect(page.get_by_test_id("data-grid-canvas").last).to_be_attached()


@pytest.fixture(scope="module")
def forgetful_server(tmp_path_factory):
    settings = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0", "TOPLANNER_WORKERS": "1"}
    with Server(tmp_path_factory.mktemp("forgetful"), **settings) as server:
        yield server


@pytest.fixture
def opened(visit, forgetful_server):
    server = forgetful_server
    page = visit(server, "/_stcore/health")
    page.add_init_script(SOCKET)
    page.goto(server.url)
    expect(button(page, "Plan again")).to_be_visible()
    upload(page, LINE, "line.csv")
    expect(page.get_by_role("heading", name="line", exact=True)).to_be_visible()
    enter(page, "Time (Tmax)", 40)
    expect(page.locator(".tp-days [data-label]")).to_have_count(3)
    settle(page)
    return server, page


def lose_session(page):
    page.evaluate("""() => new Promise((closed) => {
      socket.addEventListener("close", () => closed());
      socket.close();
    })""")


def test_the_first_edit_after_a_restart_counts_and_none_can_be_made_before(opened):
    server, page = opened
    server.kill()
    expect(page.get_by_text("Reconnecting…")).to_be_visible()
    expect(page.locator("[inert] .tp-board")).to_have_count(1)
    server.start()
    button(page, "Undo").click()
    expect(field(page, "Time (Tmax)")).not_to_have_value("40")
    expect(page.get_by_text("Reconnecting…")).to_have_count(0)
    assert server.stored(page).trip.settings.tmax != 40


def test_the_first_edit_of_any_kind_counts_after_the_session_has_expired(opened):
    server, page = opened
    lose_session(page)
    enter(page, "Time (Tmax)", 50)
    eventually(lambda: server.stored(page).trip.settings.tmax == 50)
    settle(page)

    lose_session(page)
    first, *_, last = page.locator(".tp-days [data-label] .tp-name > span").all_inner_texts()
    drag(page, row(page, last), row(page, first))
    eventually(lambda: server.stored(page).shown.itinerary.tours[0].stops[0].name == last)
    settle(page)

    lose_session(page)
    row(page, "B").hover()
    row(page, "B").locator("[data-do=take-out]").click()
    expect(row(page, "B")).to_have_count(0)

    page.get_by_role("link", name="Compare").click()
    compare = page.get_by_test_id("stBaseButton-primaryFormSubmit")
    expect(page.locator(".st-key-page-Plan")).to_have_count(0)
    expect(compare).to_be_visible()
    lose_session(page)
    compare.click()
    eventually(lambda: server.stored(page).comparison)


def test_an_edit_that_was_sent_on_a_dead_connection_is_not_shown_as_made(opened):
    server, page = opened
    page.reload()  # The next session then numbers its fields as this one does.
    settle(page)
    page.evaluate("socket.isDead = true")
    enter(page, "Time (Tmax)", 70)
    page.wait_for_function("window.lost")
    lose_session(page)
    expect(page.get_by_text("Your last change may not have arrived")).to_be_visible()
    expect(field(page, "Time (Tmax)")).to_have_value("40")
    enter(page, "Time (Tmax)", 70)
    eventually(lambda: server.stored(page).trip.settings.tmax == 70)
    expect(page.get_by_text("Your last change may not have arrived")).to_have_count(0)
