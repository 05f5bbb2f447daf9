"""Undo and Redo, and the warning that edits are not saved."""

from __future__ import annotations

import streamlit as st

from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain


def history_buttons(tab: Tab) -> None:
    revisions = tab.space.history.revisions
    steps = {
        "Undo": (tab.undo, revisions.revision if revisions.past else None),
        "Redo": (tab.redo, revisions.future[0].revision if revisions.future else None),
    }
    for word, (step, revision) in steps.items():
        st.button(
            word,
            key=word.lower(),
            icon=f":material/{word.lower()}:",
            type="tertiary",
            disabled=revision is None,
            help=f"{word}: {plain(tab.in_units(revision.label))}"
            if revision
            else f"Nothing to {word.lower()}",
            on_click=tab.action(step),
        )


def save_warning(tab: Tab) -> None:
    with st.container():
        if error := tab.space.history.save_error:
            tab.watch(3)
            st.warning(
                f"{plain(error)} Saving is being tried again. To be safe, download the trip "
                "under **This trip** in the settings.",
                icon=":material/cloud_off:",
            )
