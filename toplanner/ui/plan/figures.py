"""What the plan achieves, and how good it is proven to be."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.plan import Status
from toplanner.solvers.methods import credit_line
from toplanner.trips.explanation import summary
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Solved
from toplanner.trips.rules.limits import spent_on_nights
from toplanner.ui.shared.text import plain
from toplanner.units import Units


def figures(planned: Solved | None, is_superseded: bool, units: Units) -> None:
    """Draw the figures. With `is_superseded`, the trip has no plan any more, and this is its last one."""
    with st.container(key="figures", gap=None):
        if planned is None:
            st.markdown("**No plan yet**")
            return
        headline = f"**{summary.headline(planned)}**"
        if summary.has_headline_of_top(planned):
            headline = f":orange[★] **{summary.headline(planned)} places**"
        st.markdown(f"{headline} :small[{_facts(planned, units)}]")
        itinerary = planned.itinerary
        verdict = "The last plan that worked" if is_superseded else _verdict(itinerary)
        st.markdown(
            f"{verdict} · {summary.score_text(itinerary).capitalize()}",
            help=f"{_aim(itinerary)} {_origin(itinerary)}",
            width="content",
        )


def _facts(planned: Solved, units: Units) -> str:
    trip, itinerary = planned.trip, planned.itinerary
    facts = [summary.distance_text(trip, itinerary.tours, units)]
    if summary.has_headline_of_top(planned):
        which = "to go" if trip.settings.now else "in all"
        facts.insert(0, f"{wording.count(len(itinerary.visited), 'stop')} {which}")
    if itinerary.cost is not None:
        cost, budget, currency = itinerary.cost, trip.in_force.budget, trip.places.currency
        cost += sum(trip.places[index].cost or 0 for index in trip.done)
        cost += spent_on_nights(trip)
        limit = "" if budget is None else f" of {wording.money(budget, currency)}"
        facts.append(f"costs {wording.money(cost, currency)}{limit}")
    return plain(" · ".join(filter(None, facts))) or "&nbsp;"


def _verdict(itinerary: Itinerary) -> str:
    if itinerary.is_broken:
        return f":red[{itinerary.verdict_on_score}]"
    if itinerary.status is Status.OPTIMAL:
        return f":green[:material/check_circle: {itinerary.verdict_on_score}]"
    return itinerary.verdict_on_score


def _aim(itinerary: Itinerary) -> str:
    text = (
        "Each place has a score for how much it matters, and the plan collects as much as it can."
    )
    if itinerary.favour == "highlights":
        text += " The highlight score counts the best places for much more than the others."
    if itinerary.bound is not None:
        text += f" It is proven that no plan scores more than {wording.number(itinerary.bound)}"
        is_locked = any(tour.locked for tour in itinerary.tours)
        text += " while the locked stops stay as they are." if is_locked else "."
    return text


def _origin(itinerary: Itinerary) -> str:
    if itinerary.method == BY_HAND:
        return "You arranged this plan by hand."
    credit = credit_line(itinerary.found_by, itinerary.proved_by)
    return f"{credit} The solver worked for {itinerary.seconds:.1f} s.".strip()
