"""The timetables on the page, with rows that can be clicked."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from toplanner.exports.timetable_html import left_out_html, timetable_html
from toplanner.trips.itinerary import Solved
from toplanner.ui.frame import action

_SCRIPT = """
export default function ({ data, parentElement, setTriggerValue }) {
  const box = parentElement.querySelector(".tp-list");
  if (box.shown === data) return;
  box.innerHTML = box.shown = data;
  for (const row of box.querySelectorAll("[data-place]")) {
    row.tabIndex = 0;
    row.onclick = () => setTriggerValue("place", row.dataset.place);
    row.onkeydown = (event) => event.key === "Enter" && row.onclick();
  }
}
"""
_STYLE = """
[data-place] { cursor: pointer; }
[data-place]:hover { background: #eef4f9; }
"""


def show_timetables(shown: Solved, on_place: Callable[[int], None]) -> None:
    def clicked() -> None:
        if (index := st.session_state["timetables"].get("place")) is not None:
            on_place(int(index))

    days = (timetable_html(shown.trip, k, tour) for k, tour in enumerate(shown.itinerary.tours))
    component = st.components.v2.component(
        "timetables",
        html='<div class="tp-list"></div>',
        css=_STYLE,
        js=_SCRIPT,
        isolate_styles=False,
    )
    component(
        key="timetables", data="".join(days) + left_out_html(shown), on_place_change=action(clicked)
    )
