"""The panel for a trip that has no plan: the rules that clash, and changes that are known to help."""

from __future__ import annotations

import streamlit as st

from toplanner.trips.explanation.impossibility import cause_of
from toplanner.trips.planning.diagnosis import Diagnosis
from toplanner.ui.shared.compiling import after_compiling
from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

REFRESH_SECONDS = 0.4


def impossible_panel(tab: Tab) -> None:
    space = tab.space
    job, failure, trip = space.planner.diagnosis(), space.planner.failure, space.trip
    if job is None:
        return
    if is_searching := job.active:
        tab.watch(REFRESH_SECONDS)
    found: Diagnosis = job.latest or Diagnosis()
    cause = cause_of(failure) if failure else ""
    if not (cause or found.clashes or found.remedies):
        return

    def worded(text: str) -> str:
        return plain(tab.in_units(text))

    with st.container(border=True, gap="xsmall", key="impossible"):
        component("shared/reveal.js")(
            key="reveal", data={"subject": "", "target": ".st-key-status"}
        )
        for number, clash in enumerate(found.clashes):
            if len(clash) == 1:
                st.markdown(worded(cause if cause and not found.clashes[1:] else clash[0]))
                continue
            st.markdown("**Nor can these:**" if number else "**These rules cannot all be kept:**")
            st.markdown("\n".join(f"- {worded(sentence)}" for sentence in clash))
        if not (found.clashes or is_searching):
            st.markdown(worded(cause))
        # The buttons come all at once, so that none moves away under the pointer.
        if is_searching:
            doing = after_compiling(space.pool, "Checking which changes would help…")
            st.caption(f":material/hourglass_top: {doing}")
            return
        st.markdown(
            "**Each of these gives a plan:**"
            if found.remedies
            else "No simple change was found that gives a plan."
        )
        with st.container(horizontal=True, gap="xsmall", key="remedies"):
            for remedy in found.remedies:
                take = tab.action(tab.take_remedy, trip, remedy)
                st.button(worded(remedy.text), key=f"remedy-{remedy.text}", on_click=take)
            if space.history.revisions.past:
                st.button(
                    "Take back my last change",
                    key="remedy-undo",
                    type="tertiary",
                    help=worded(space.history.revisions.revision.label),
                    on_click=tab.action(tab.undo),
                )
