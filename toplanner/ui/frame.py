"""What every page has: the menu, the visitor's workspace, and a net under errors."""

from __future__ import annotations

import contextlib
import logging
import time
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
#: A message outlasts the reruns that come this soon after it.
MESSAGE_SECONDS = 8
STYLE = """
[data-testid="stMainBlockContainer"] { padding: 2.6rem clamp(1rem, 3vw, 2.5rem) 3rem; }
@media (max-width: 768px) { [data-testid="stMainBlockContainer"] { padding-top: 4rem; } }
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
        st.session_state.pop("redraw", None)
        if destination := st.session_state.pop("go_to", None):
            script = f"<script>location.assign('{_address(destination, trip_id)}')</script>"
            st.html(script, unsafe_allow_javascript=True)
            st.stop()
        _show_message()
        yield


def _address(title: str, trip_id: str | None) -> str:
    return PAGES[title] + (f"?{urlencode({'trip': trip_id})}" if trip_id else "")


def _menu(current: str, trip_id: str | None) -> str:
    """Plain links, which load the page anew.

    With Streamlit's own, a live part's timer can fire in the middle of the change of page, and
    that leaves the window blank.
    """
    links = (
        f'<a href="{_address(title, trip_id)}" target="_self"'
        f"{' aria-current=page' * (title == current)}>{title}</a>"
        for title in PAGES
    )
    return f'<nav class="tp-menu">{"".join(links)}</nav>'


def go_to(title: str) -> None:
    """For a callback."""
    st.session_state["go_to"] = title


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
            _announce(_explain(error), is_error=True)
            redraw()

    return run


def redraw() -> None:
    """For a callback in a live part, after a change that the rest of the page shows too."""
    st.session_state["redraw"] = True


def _announce(text: str, is_error: bool = False) -> None:
    st.session_state["message"] = (text, is_error, time.monotonic() + MESSAGE_SECONDS)


def _show_message() -> None:
    slot = st.empty()
    text, is_error, until = st.session_state.get("message", ("", False, 0))
    if time.monotonic() < until:
        show, icon = (slot.error, "error") if is_error else (slot.info, "info")
        show(plain(text), icon=f":material/{icon}:")


def live_part(
    draw: Callable[[], None],
    busy: Callable[[], bool],
    seconds: float,
    outdated: Callable[[], bool] = bool,
) -> None:
    """Redraws part of the page while work goes on.

    The whole page is redrawn when the work starts or ends, and when it is `outdated`.
    """
    was_busy = busy()

    def part() -> None:
        if busy() != was_busy or st.session_state.pop("redraw", False) or outdated():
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
            _announce(f"{missing} This is a new trip.")
    if space is None or space.deleted:
        space = example_workspace()
    switch_to(space)
    return space


def switch_to(space: Workspace, news: str = "") -> None:
    st.session_state["workspace"] = space
    if st.query_params.get("trip") != space.id:
        st.query_params["trip"] = space.id
    if news:
        _announce(news)
