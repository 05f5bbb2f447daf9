"""What every page has: the menu, the visitor's workspace, and a net under errors."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from toplanner.errors import ToplannerError, describe
from toplanner.exports import timetable_html
from toplanner.ui.services import example_workspace, find_workspace
from toplanner.ui.text import plain
from toplanner.ui.workspace import Workspace

PAGES = {"Plan": "./", "Compare": "compare", "Instance": "instance", "Benchmarks": "batch"}
STYLE = """
[data-testid="stMainBlockContainer"] { padding: 2.6rem clamp(1rem, 3vw, 2.5rem) 3rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: .65rem; }
.tp-menu { display: flex; justify-content: space-between; margin-bottom: .4rem; }
.tp-menu a { padding: .35rem .45rem; color: inherit; text-decoration: none; border-bottom: 2px solid #d9dee5;
  flex: auto; text-align: center; }
.tp-menu a:hover, .tp-menu a[aria-current] { color: #0072B2; border-color: #0072B2; }
.tp-menu a[aria-current] { font-weight: 600; }
[data-testid="stMetricValue"] { font-size: 1.55rem; }
.st-key-timetable-box { overflow-y: auto; min-height: 0; }
:has(> .st-key-timetable-box) { min-height: 0; }
[data-stale="true"] { opacity: 1 !important; }
"""


@contextlib.contextmanager
def page(title: str, with_trip: bool = True) -> Iterator[None]:
    st.set_page_config(f"{title} · toplanner", "🧭", layout="wide", initial_sidebar_state=335)
    st.html(f"<style>{STYLE}{timetable_html.STYLE}</style>")
    with guarded():
        trip_id = workspace().id if with_trip else st.query_params.get("trip")
        st.sidebar.html(_menu(title, trip_id))
        show_complaint()
        yield


def _address(title: str, trip_id: str | None) -> str:
    return PAGES[title] + (f"?{urlencode({'trip': trip_id})}" if trip_id else "")


def _menu(current: str, trip_id: str | None) -> str:
    """Plain links, which load the page anew. With Streamlit's own, a live part's timer can fire
    in the middle of the change of page, and that leaves the window blank."""
    links = (
        f'<a href="{_address(title, trip_id)}" target="_self"{" aria-current=page" * (title == current)}>{title}</a>'
        for title in PAGES
    )
    return f'<nav class="tp-menu">{"".join(links)}</nav>'


def go_to(title: str, trip_id: str) -> None:
    script = f"<script>location.assign('{_address(title, trip_id)}')</script>"
    st.html(script, unsafe_allow_javascript=True)
    st.stop()


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Shows an error as one message, and lets the rest of the page go on."""
    try:
        yield
    except Exception as error:
        st.error(plain(_explain(error)), icon=":material/error:")


def action(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Callable[[], None]:
    """A widget's callback whose error is shown at the top of the page."""

    def run() -> None:
        try:
            function(*arguments, **keywords)
        except Exception as error:
            st.session_state["complaint"] = _explain(error)

    return run


def show_complaint() -> None:
    slot = st.empty()
    if complaint := st.session_state.pop("complaint", None):
        slot.error(plain(complaint), icon=":material/error:")
    elif news := st.session_state.pop("news", None):
        slot.info(plain(news), icon=":material/info:")


def live_part(draw: Callable[[], None], busy: Callable[[], bool], seconds: float) -> None:
    """Redraws part of the page while work goes on, and the whole page when it starts or ends."""
    was_busy = busy()

    def part() -> None:
        if (
            busy() != was_busy
            or st.session_state.pop("redraw", False)
            or "complaint" in st.session_state
        ):
            st.rerun()
        with guarded():
            draw()

    st.fragment(part, run_every=seconds if was_busy else None)()


def _explain(error: Exception) -> str:
    if not isinstance(error, ToplannerError):
        logging.getLogger("toplanner").exception("A page failed")
    return describe(error)


def workspace() -> Workspace:
    """The trip in the address, else this tab's last one, else a new one with the example."""
    space: Workspace | None = st.session_state.get("workspace")
    wanted = st.query_params.get("trip")
    if wanted and not (space and space.id == wanted):
        try:
            space = find_workspace(wanted)
            missing = "There is no trip at that address; it may have been deleted."
        except ToplannerError as error:
            space, missing = None, str(error)
        if space is None:
            st.session_state["news"] = f"{missing} This is a new trip."
    if space is None or space.deleted:
        space = example_workspace()
    switch_to(space)
    return space


def switch_to(space: Workspace, news: str = "") -> None:
    st.session_state["workspace"] = space
    if st.query_params.get("trip") != space.id:
        st.query_params["trip"] = space.id
    if news:
        st.session_state["news"] = news
