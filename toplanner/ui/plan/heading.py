"""The trip's name, buttons and figures. All are there with or without a plan, so nothing moves."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.plan import Status
from toplanner.solvers.methods import METHODS
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Solved
from toplanner.trips.rules.locks import locks_of
from toplanner.ui.plan.add_menu import add_menu
from toplanner.ui.plan.downloads import download_menu
from toplanner.ui.plan.trip_button import trip_button
from toplanner.ui.shared.history_buttons import history_buttons
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain

PRIMARY = "background: #0072B2 !important; border-color: #0072B2; color: #fff !important;"


def heading(tab: Tab, planned: Solved | None, solving: bool) -> None:
    with st.container(key="heading", horizontal=True, vertical_alignment="center"):
        st.title(plain(tab.space.trip.name), anchor=False, width="stretch")
        with st.container(
            key="tools", horizontal=True, vertical_alignment="center", width="content"
        ):
            trip_button(tab)
            history_buttons(tab)
            add_menu(tab)
            _pin_menu(tab, planned)
            download_menu(planned, tab.space.trip.name)
            _plan_button(tab, solving)


def _plan_button(tab: Tab, solving: bool) -> None:
    """A press on it sends a number that was being typed, and the answer can come before the release.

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

    st.button(label, key="solve", icon=":material/route:", width=160, on_click=tab.action(plan))
    st.html(f"<style>.st-key-solve button {{ {PRIMARY * is_due} }}</style>")


def _pin_menu(tab: Tab, planned: Solved | None) -> None:
    with st.popover("Pin", icon=":material/keep:"):
        st.caption("A pinned plan keeps its own places and settings, and joins the Compare page.")
        with st.form("pin", border=False, clear_on_submit=True):
            st.text_input(
                "Name of this plan",
                key="pin-name",
                max_chars=60,
                placeholder="Hotel by the station",
            )
            st.form_submit_button(
                "Pin this plan",
                disabled=planned is None,
                on_click=tab.action(lambda: tab.pin(widget_value("pin-name", ""))),
            )
        for name, pin in tab.space.history.state.pins.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"{name} (score {wording.number(pin.itinerary.total)})", width="stretch")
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


def figures(planned: Solved | None, is_superseded: bool) -> None:
    """With `is_superseded`, the trip has no plan any more, and this is its last one."""
    values = _values(planned) if planned else [None] * 3
    with st.container(key="figures", horizontal=True, gap="medium", wrap=False):
        for label, value in zip(("Score", "Places visited", "Time used"), values, strict=True):
            st.metric(label, value, width="content")
        if planned and (cost := _cost(planned)):
            st.metric("Cost", cost, width="content")
        if planned is None:
            st.metric("Proof", None, width="content")
            return
        if is_superseded:
            st.metric("Proof", "The last plan that worked", width="content")
            return
        itinerary = planned.itinerary
        colour = "red" if itinerary.is_broken else "green" * (itinerary.status is Status.OPTIMAL)
        bound = "" if itinerary.bound is None else wording.number(itinerary.bound)
        st.metric(
            "Proven" if bound else "Proof",
            f":{colour}[{itinerary.verdict}]" if colour else itinerary.verdict,
            width="content",
            help=_aim(itinerary, bound) + _origin(itinerary),
        )


def _origin(itinerary: Itinerary) -> str:
    locks = "That is with the locked stops as they are. " * any(t.locked for t in itinerary.tours)
    if itinerary.method == BY_HAND:
        return "You arranged this plan by hand."
    if itinerary.status.proven and (method := METHODS.get(itinerary.method)):
        return f"{locks}Proved by {method.prover}, in {itinerary.seconds:.1f} s."
    return f"{locks}Method: {itinerary.method}, after {itinerary.seconds:.1f} s."


def _aim(itinerary: Itinerary, bound: str) -> str:
    if itinerary.favour == "score":
        return f"No plan can score more than {bound}. " * bool(bound)
    return (
        "What is maximised is a highlight score, which counts the best places for much more than "
        f"your own scores do. This plan has {wording.number(itinerary.score)}"
        + (f", and no plan has more than {bound}. " if bound else ". ")
    )


def _cost(planned: Solved) -> str:
    trip, cost = planned.trip, planned.itinerary.cost
    amounts = [a for a in (cost, trip.in_force.budget) if a is not None and cost is not None]
    texts = [plain(wording.money(amount, trip.places.currency)) for amount in amounts]
    return f"{texts[0]} :gray[:small[of {texts[1]}]]" if len(texts) > 1 else "".join(texts)


def _values(planned: Solved) -> list[str | None]:
    trip, itinerary = planned.trip, planned.itinerary
    used = sum(tour.duration for tour in itinerary.tours)
    allowed = sum(map(trip.settings.limit, range(trip.settings.tours)))
    shares = [
        (wording.number(itinerary.total), wording.number(trip.total_score)),
        (f"{len(itinerary.visited):,}", f"{len(trip.candidates):,}"),
        (wording.duration(used, trip.planar), wording.duration(allowed, trip.planar)),
    ]
    return [f"{value} :gray[:small[of {whole}]]" for value, whole in shares]
