"""The choice of a clock and of a unit of distance. It is the browser's, and no part of the trip."""

from __future__ import annotations

from dataclasses import replace

from toplanner.ui.shared import widgets
from toplanner.ui.shared.tab import Tab


def clock_control(tab: Tab) -> None:
    _control(tab, "Clock", "twelve_hour", {"24-hour": False, "12-hour (am, pm)": True})


def distance_control(tab: Tab) -> None:
    _control(tab, "Distances", "miles", {"Kilometres": False, "Miles": True})


def _control(tab: Tab, label: str, name: str, choices: dict[str, bool]) -> None:
    def choose(choice: str) -> None:
        tab.chosen_units = replace(tab.units, **{name: choices[choice]})

    current = next(text for text, value in choices.items() if value == getattr(tab.units, name))
    widgets.segments(
        label, choices, required=True, width="stretch", **tab.bind(name, current, choose)
    )
