"""What every page has: the top bar, the tab and its address, and notices."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator
from typing import Any

import streamlit as st

from toplanner.exports import scenario_cards
from toplanner.exports.scripts import source
from toplanner.exports.timetable_html import STYLE_FILE
from toplanner.ui.shared.browser import (
    ask_browser,
    browser_language,
    browser_secret,
    units_at_first,
)
from toplanner.ui.shared.errors import guarded
from toplanner.ui.shared.pulse import pulse
from toplanner.ui.shared.tab import Address, Tab, explain
from toplanner.ui.shared.text import plain
from toplanner.ui.shared.top_bar import PAGES, query_of, top_bar
from toplanner.workspace.registry import registry
from toplanner.workspace.running.map_work import MapWork

STYLES = (
    "ui/shared/style.css",
    "ui/shared/top_bar.css",
    "ui/shared/sidebar/sidebar.css",
    STYLE_FILE,
    "ui/plan/board/board.css",
    "ui/plan/layout.css",
    scenario_cards.STYLE_FILE,
    "ui/compare/compare.css",
)
MAP_WORK_SECONDS = 0.3


@contextlib.contextmanager
def page(title: str, with_trip: bool = True) -> Iterator[Tab]:
    """Draw a page's frame. Every part has a container of its own, so that none moves."""
    started = time.monotonic()
    st.set_page_config(f"{title} · toplanner", "🧭", layout="wide", initial_sidebar_state=335)
    tab = _this_tab()
    st.html(f"<style>{''.join(map(source, STYLES))}{tab.style()}</style>")
    unseen, notices = st.container(key="unseen"), st.container(key="notices")
    tab.next_look, tab.waited = None, 0.0
    with unseen:
        returned_to = ask_browser(tab)
    _follow_address(tab, title, with_trip, returned_to)
    top = st.container(key="top", gap=None)
    # The bar can wait for the plan, unless its links still lead to the old address.
    if is_new_address := tab.just_sent is not None:
        with top:
            top_bar(tab, title)
    with st.container(key=f"page-{title}"), guarded():
        yield tab
    if not is_new_address:
        with top:
            top_bar(tab, title)
    with notices:
        _notices(tab)
    with unseen:
        pulse(tab, title, time.monotonic() - started - tab.waited)
    tab.destination = None  # Not sooner, as a message from the old page may still lead back.


def status_row() -> contextlib.AbstractContextManager[object]:
    """Return a line that keeps its height, for progress, Stop and short messages."""
    return st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False)


def map_work_progress(work: MapWork[Any]) -> None:
    """Show how far some work on a map is: as a bar if that is known, and else by its seconds."""
    if work.share is None:
        st.markdown(f":material/hourglass_top: {plain(work.doing)}… {work.elapsed:.0f} s")
    else:
        st.progress(work.share, plain(work.doing))


def _this_tab() -> Tab:
    if "tab" not in st.session_state:
        with guarded():
            st.session_state["tab"] = Tab(registry(), browser_secret(), units_at_first())
            st.session_state["tab"].language = browser_language()
        if "tab" not in st.session_state:  # One of the operator's settings is wrong.
            st.stop()
    tab: Tab = st.session_state["tab"]
    return tab


def _follow_address(tab: Tab, title: str, with_trip: bool, returned_to: Address | None) -> None:
    """Go where the address says if the user has changed it, and else make it follow the tab."""
    given = {name: st.query_params.get(name) for name in ("trip", "run", "instance", "trial")}
    # A message may still carry the address from before the tab's last change of it.
    leading = given if returned_to is None and given not in tab.addresses else returned_to
    if leading is not None:
        tab.notices.clear()
        tab.open(leading.get("trip"))
        tab.run = leading.get("run")
        tab.instance, tab.trial = leading.get("instance"), leading.get("trial")
        tab.addresses = [given]
    if with_trip:
        tab.look()
        _follow_map_work(tab)
    wanted = {"trip": tab.trip_id, "run": tab.run if title == "Benchmarks" else None}
    own = {"instance": tab.instance, "trial": tab.trial}
    wanted |= own if title == "Instance" else dict.fromkeys(own)
    tab.addresses = [given, wanted]
    if tab.destination not in (None, title):
        st.switch_page(PAGES[tab.destination], query_params=query_of(tab))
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
                    st.error(plain(tab.in_units(notice.text)), icon=":material/error:")
                else:
                    st.info(plain(tab.in_units(notice.text)), icon=":material/info:")
        st.button("OK", key="dismiss", type="tertiary", on_click=tab.action(tab.notices.clear))
