"""What every page has: the menu, the visitor's workspace, and a net under errors."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import streamlit as st

from toplanner.errors import ToplannerError, describe
from toplanner.exports import timetable_html
from toplanner.ui.services import pool
from toplanner.ui.text import plain
from toplanner.ui.workspace import Workspace

T = TypeVar("T")
PAGES = [("app.py", "Plan", ":material/route:")]
STYLE = """
[data-testid="stMainBlockContainer"] { padding: 2.6rem clamp(1rem, 3vw, 2.5rem) 3rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: .65rem; }
[data-testid="stMetricValue"] { font-size: 1.55rem; }
[data-stale="true"] { opacity: 1 !important; }
"""


@contextlib.contextmanager
def page(title: str) -> Iterator[None]:
    st.set_page_config(f"{title} · toplanner", "🧭", layout="wide", initial_sidebar_state=335)
    st.html(f"<style>{STYLE}{timetable_html.STYLE}</style>")
    with guarded():
        with st.sidebar.container(horizontal=True, gap=None):
            for path, label, icon in PAGES:
                st.page_link(path, label=label, icon=icon)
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
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = fresh = Workspace(pool())
        fresh.solve()
    current: Workspace = st.session_state["workspace"]
    return current
