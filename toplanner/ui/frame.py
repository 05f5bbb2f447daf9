"""What every page has: the menu, the visitor's workspace, and a net under errors."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Iterator
from typing import Any

import streamlit as st

from toplanner.errors import ToplannerError, describe
from toplanner.exports import timetable_html
from toplanner.ui.services import example_workspace, find_workspace
from toplanner.ui.text import plain
from toplanner.ui.workspace import Workspace

PAGES = [
    ("app.py", "Plan", ":material/route:"),
    ("pages/compare.py", "Compare", ":material/grid_on:"),
    ("pages/instance.py", "Instance", ":material/science:"),
    ("pages/batch.py", "Benchmarks", ":material/leaderboard:"),
]
STYLE = """
[data-testid="stMainBlockContainer"] { padding: 2.6rem clamp(1rem, 3vw, 2.5rem) 3rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: .65rem; }
[data-testid="stSidebarUserContent"] [data-testid="stPageLink"] { min-width: 8rem; }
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
        with st.sidebar.container(horizontal=True, gap=None):
            for path, label, icon in PAGES:
                st.page_link(
                    path,
                    label=label,
                    icon=icon,
                    query_params={"trip": trip_id} if trip_id else None,
                )
        show_complaint()
        yield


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


def bound(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Keywords for a widget that shows a value kept elsewhere. Its own state dies with its page."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        # Streamlit also calls back for a widget that has just left the page, with its old value.
        if st.session_state.get(key, value) != value:
            on_change(st.session_state[key])

    return {"key": key, "on_change": action(changed)}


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
