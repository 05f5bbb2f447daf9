"""The timetables on the page, with rows that can be clicked."""

from __future__ import annotations

from toplanner.exports.timetable_html import left_out_html, timetable_html
from toplanner.trips.itinerary import Solved
from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab, widget_value


def show_timetables(tab: Tab, shown: Solved) -> None:
    def clicked() -> None:
        if (index := widget_value("timetables", {}).get("place")) is not None:
            tab.view.selected = shown.trip.places.labels[int(index)]

    days = (timetable_html(shown, number) for number in range(len(shown.itinerary.tours)))
    component("plan/timetable_view.js", '<div class="tp-list"></div>')(
        key="timetables",
        data="".join(days) + left_out_html(shown),
        on_place_change=tab.action(clicked),
    )
