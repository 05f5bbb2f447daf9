"""What every page has: the menu, the tab and its address, notices, and a net under errors."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from toplanner.exports.scripts import source
from toplanner.exports.timetable_html import STYLE_FILE
from toplanner.ui.shared.browser import ask_browser, browser_secret
from toplanner.ui.shared.pulse import pulse
from toplanner.ui.shared.tab import Address, Tab, explain
from toplanner.ui.shared.text import plain
from toplanner.workspace.registry import registry

STYLES = ("ui/shared/style.css", STYLE_FILE, "ui/plan/board/board.css", "ui/plan/layout.css")
MAP_WORK_SECONDS = 0.3
PAGES = {
    "Plan": "app.py",
    "Compare": "pages/compare.py",
    "Instance": "pages/instance.py",
    "Benchmarks": "pages/batch.py",
}


@contextlib.contextmanager
def page(title: str, with_trip: bool = True) -> Iterator[Tab]:
    """Every part has a container of its own, so that none moves when another comes or goes."""
    started = time.monotonic()
    st.set_page_config(f"{title} · toplanner", "🧭", layout="wide", initial_sidebar_state=335)
    tab = _this_tab()
    st.html(f"<style>{''.join(map(source, STYLES))}{tab.style()}</style>")
    unseen, notices = st.container(key="unseen"), st.container(key="notices")
    tab.next_look, tab.waited = None, 0.0
    with unseen:
        returned_to = ask_browser(tab)
    _follow_address(tab, title, with_trip, returned_to)
    menu = st.sidebar.container(key="menu", horizontal=True, gap=None, wrap=False)
    # The menu can wait for the plan, unless its links still lead to the old address.
    if is_new_address := tab.just_sent is not None:
        _menu(menu, tab, title)
    with st.container(key=f"page-{title}"), guarded():
        yield tab
    if not is_new_address:
        _menu(menu, tab, title)
    with notices:
        _notices(tab)
    with unseen:
        pulse(tab, title, time.monotonic() - started - tab.waited)
    tab.destination = None  # Not sooner, as a message from the old page may still lead back.


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Shows an error as one message, and lets the rest of the page go on."""
    try:
        yield
    except Exception as error:
        st.error(plain(explain(error)), icon=":material/error:")


def status_row() -> contextlib.AbstractContextManager[object]:
    """A line that keeps its height, for progress, Stop and short messages."""
    return st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False)


def _this_tab() -> Tab:
    if "tab" not in st.session_state:
        with guarded():
            st.session_state["tab"] = Tab(registry(), browser_secret())
        if "tab" not in st.session_state:  # One of the operator's settings is wrong.
            st.stop()
    tab: Tab = st.session_state["tab"]
    return tab


def _follow_address(tab: Tab, title: str, with_trip: bool, returned_to: Address | None) -> None:
    """The address leads when the user has changed it, and the tab otherwise."""
    given = {name: st.query_params.get(name) for name in ("trip", "run")}
    # A message may still carry the address from before the tab's last change of it.
    leading = given if returned_to is None and given not in tab.addresses else returned_to
    if leading is not None:
        tab.notices.clear()
        tab.open(leading.get("trip"))
        tab.run = leading.get("run")
        tab.addresses = [given]
    if with_trip:
        tab.look()
        _follow_map_work(tab)
    wanted = {"trip": tab.trip_id, "run": tab.run if title == "Benchmarks" else None}
    tab.addresses = [given, wanted]
    if tab.destination not in (None, title):
        st.switch_page(PAGES[tab.destination], query_params=_query(tab))
    # The old address may also mean Back, which the browser reports a moment later.
    is_on_its_way, tab.just_sent = wanted == tab.just_sent, None
    if returned_to is not None or (wanted != given and (leading is not None or not is_on_its_way)):
        tab.just_sent = wanted
        st.query_params.from_dict({name: value for name, value in wanted.items() if value})


def _follow_map_work(tab: Tab) -> None:
    if tab.space.map_work or tab.space.online_lookup:
        tab.watch(MAP_WORK_SECONDS)
    try:
        tab.list_finder.settle()
        tab.map_importer.settle()
    except Exception as error:
        tab.notices.tell(explain(error), "error")


def _query(tab: Tab) -> dict[str, str]:
    return {"trip": tab.trip_id} if tab.trip_id else {}


def _menu(menu: DeltaGenerator, tab: Tab, current: str) -> None:
    for title, script in PAGES.items():
        link = menu.container(
            key=f"link-{'current' if title == current else title}", width="content"
        )
        link.page_link(script, label=title, query_params=_query(tab))


def _notices(tab: Tab) -> None:
    notices = tab.notices.to_show()
    if not notices:
        return
    if (seconds := min(notice.seconds_left for notice in notices)) < 3600:
        tab.watch(seconds)
    with st.container(key="notice-box", horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap="xsmall"):
            for notice in notices:
                if notice.kind == "error":
                    st.error(plain(notice.text), icon=":material/error:")
                else:
                    st.info(plain(notice.text), icon=":material/info:")
        st.button("OK", key="dismiss", type="tertiary", on_click=tab.action(tab.notices.clear))
