"""The Compare page's menus for the cost of the stay, and for the downloads."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner.exports import comparison_tables
from toplanner.exports.formats import FORMATS
from toplanner.exports.report import to_report
from toplanner.scenarios.scenario import Scenario
from toplanner.scenarios.study import Study
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import file_name, plain
from toplanner.workspace.editing import named_scenarios

_COST_HELP = {"day": "Such as food, transport or a guide", "night": "Such as the hotel"}


def costs_menu(tab: Tab) -> None:
    """Draw the fields for what a day and a night cost."""
    currency = tab.space.trip.places.currency

    def change(name: str, amount: float | None) -> None:
        tab.edit(named_scenarios.stay_cost(name, amount))

    with st.popover("Costs", icon=":material/payments:"):
        st.caption(
            "With these, each scenario gets a price, and you see what an extra day buys for it."
        )
        for name, amount in vars(tab.space.history.state.costs).items():
            st.number_input(
                f"Cost of a {name}{f' ({plain(currency)})' if currency else ''}",
                min_value=0.0,
                step=10.0,
                format="%g",
                placeholder=_COST_HELP[name],
                **tab.bind(f"cost-of-{name}", amount, partial(change, name)),
            )


def download_menu(tab: Tab, study: Study, chosen: list[Scenario]) -> None:
    """Draw the buttons for the report, the workbook and the table."""
    writers = {
        "html": ("Report to send or print", partial(to_report, study, chosen, tab.units)),
        "xlsx": ("Workbook with all settings and stops", partial(comparison_tables.to_xlsx, study)),
        "csv": ("Table of scenarios as CSV", partial(comparison_tables.to_csv, study)),
    }
    with st.popover("Download", icon=":material/download:", disabled=not study.scenarios):
        with st.container(gap=None, key="downloads"):
            for extension, (label, write) in writers.items():
                st.download_button(
                    label,
                    write,
                    file_name(f"{study.trip.name} compared", extension),
                    FORMATS[extension].mime,
                    key=f"download-{extension}",
                    on_click="ignore",
                    type="tertiary",
                )
        st.caption(
            "The report shows the recommended plan in full, and those that you have clicked."
        )
