"""Says how the comparison is getting on, and what has gone wrong with it."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.messages.plans import UNCONFIRMED
from toplanner.plan import Status
from toplanner.scenarios.study import Question, Study
from toplanner.ui.shared.compiling import after_compiling, compiling_progress
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.workspace import Workspace


def is_at_work(space: Workspace) -> bool:
    """Return whether any scenario is being planned or checked."""
    is_solving = any(runner.active for runner in space.runners.values())
    return is_solving or space.named_runner.active or space.rechecks.checking_scenarios


def status(tab: Tab, study: Study, question: Question | None, at_work: bool) -> None:
    """Draw one line on the work and the results, with the button that goes with it."""
    space, view = tab.space, tab.view
    progress = _progress(space, view.topic) if at_work else None
    fault = "" if progress else _fault(space, study, question, view.topic)
    with st.container(width="stretch"):
        if progress:
            st.progress(*progress)
        elif fault:
            st.warning(plain(tab.in_units(fault)), icon=":material/warning:")
        else:
            st.caption(_calm(tab, question, at_work))
    if progress:
        st.button(
            "Stop", key="stop", icon=":material/stop:", on_click=tab.action(space.stop_comparing)
        )
    elif fault:
        st.button("Compare again", type="primary", on_click=tab.action(tab.comparer.compare_again))


def _progress(space: Workspace, topic: str) -> tuple[float, str] | None:
    for runner in (space.runners[topic], *space.runners.values()):
        run, activity = runner.run, runner.activity
        if run and activity and activity.active:
            sweep = run.sweep
            stage = (
                "Improving the plans and proving them" if sweep.all_searched else "Finding plans"
            )
            if space.pool.compiling and sweep.all_searched and not activity.stopping:
                return compiling_progress(space.pool, sweep.has_plans)
            text = f"{stage}… {sweep.done} of {sweep.steps}"
            return min(sweep.done / sweep.steps, 1.0), "Stopping…" if activity.stopping else text
    if names := space.named_runner.running:
        doing = plain(f"Planning {wording.joined(f'“{name}”' for name in names)}…")
        return 0.5, after_compiling(space.pool, doing)
    return None


def _fault(space: Workspace, study: Study, question: Question | None, topic: str) -> str:
    """Return what calls for comparing again, or ""."""
    if error := space.runners[topic].error or space.rechecks.scenarios_error:
        return error
    if (question and question.is_outdated) or any(s.is_outdated for s in study.kept):
        return "These results no longer match your places or settings."
    if question and question.found.unfinished:
        return (
            "This comparison was cut short, as by a restart. It shows the plans found until then."
        )
    for name, error in space.named_runner.errors.items():
        return f"“{name}” could not be planned. {error}"
    for scenario in study.kept:
        if scenario.plan.status is Status.UNKNOWN and not scenario.plan.tours:
            return f"{scenario.quoted} has no plan yet."
    return ""


def _calm(tab: Tab, question: Question | None, is_checking: bool) -> str:
    activity = tab.space.runners[tab.view.topic].activity
    if is_checking:
        return "Checking the plans against today's travel times…"
    if activity and activity.stopping:
        return "Stopped, with the best plans so far. **Compare** goes on from them."
    if question is None:
        return "Each choice is planned for the trip's own days and hours."
    if len(tab.view.chosen) == 1:
        return "Its plan is shown below. Click a second scenario to compare the two."
    return "Click a scenario to see its plan, and then a second one to compare the two."


def warnings(tab: Tab, question: Question | None) -> None:
    """Show what went wrong in planning the question, and the notes on its plans."""
    if question is None or question.is_outdated:
        return
    notes = question.warnings
    # Failures are bare texts, and all that is routine is a coded message.
    urgent = [n for n in notes if UNCONFIRMED.matches(n) or getattr(n, "code", "text") == "text"]
    for note in urgent:
        st.warning(plain(tab.in_units(note)), icon=":material/warning:")
    others = [note for note in notes if note not in urgent]
    if others:
        with st.expander(f"{wording.count(len(others), 'note')} on this comparison"):
            st.markdown("\n".join(f"- {plain(tab.in_units(note))}" for note in others))
