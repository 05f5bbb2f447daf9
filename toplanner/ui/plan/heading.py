"""The trip's name and buttons. All are there with or without a plan, so nothing moves."""

from __future__ import annotations

import streamlit as st

from toplanner.trips.explanation.summary import score_text
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.rules.locks import locks_of
from toplanner.ui.plan.add_menu import add_menu
from toplanner.ui.plan.downloads import download_menu
from toplanner.ui.shared.history_buttons import history_buttons
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.registry import example_trip

PRIMARY = "background: #0072B2 !important; border-color: #0072B2; color: #fff !important;"


def heading(tab: Tab, planned: Solved | None, solving: bool) -> None:
    with st.container(key="heading", horizontal=True, vertical_alignment="center"):
        is_example = tab.view.began_on_example and tab.space.trip.name == example_trip().name
        title = f"{'Example: ' if is_example else ''}{plain(tab.space.trip.name)}"
        st.title(title, anchor=False, width="stretch")
        with st.container(
            key="tools", horizontal=True, vertical_alignment="center", width="content"
        ):
            history_buttons(tab)
            add_menu(tab)
            _pin_menu(tab, planned)
            download_menu(tab, planned)
            _plan_button(tab, solving)


def _plan_button(tab: Tab, solving: bool) -> None:
    """Draw the button that makes a plan.

    A press on it sends a number that was being typed, and the answer can come before the release.
    So it is never disabled, and only styled anew: another `type` would replace the pressed button.
    """
    space = tab.space
    job = space.planner.current_job if solving else None
    is_due = not job and (space.history.state.shown is None or space.stale)
    if job:
        label = "Planning…"
    elif is_due:
        label = "Update the plan" if space.stale else "Plan"
    elif space.is_by_hand and locks_of(space.trip):
        label, is_due = "Plan the rest", True
    else:
        label = "Plan again"
    running = job if job and not job.stopped_at else None

    def plan() -> None:
        # Streamlit may hand over this press along with a later one on Stop, and in any order.
        if not running or running is not tab.space.planner.current_job:
            tab.plan()

    st.button(label, key="solve", icon=":material/route:", width=150, on_click=tab.action(plan))
    st.html(f"<style>.st-key-solve button {{ {PRIMARY if is_due else ''} }}</style>")


def _pin_menu(tab: Tab, planned: Solved | None) -> None:
    with st.popover("Keep to compare", icon=":material/bookmark:"):
        st.caption(
            "Keep this plan under a name, and then try something else. The Compare page says which "
            "of the two is better."
        )
        with st.form("pin", border=False, clear_on_submit=True):
            st.text_input(
                "Name of this plan",
                key="pin-name",
                max_chars=60,
                placeholder="Hotel by the station",
            )
            st.form_submit_button(
                "Keep this plan",
                disabled=planned is None,
                on_click=tab.action(lambda: tab.pin(widget_value("pin-name", ""))),
            )
        for name, pin in tab.space.history.state.pins.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                about = score_text(pin.itinerary) if pin.itinerary.tours else "no plan"
                st.text(f"{name} ({about})", width="stretch")
                st.button(
                    "Open",
                    key=f"open-{name}",
                    type="tertiary",
                    on_click=tab.action(tab.open_plan, f"“{name}”", pin),
                )
                st.button(
                    "Remove",
                    key=f"unpin-{name}",
                    type="tertiary",
                    on_click=tab.action(tab.unpin, name),
                )
