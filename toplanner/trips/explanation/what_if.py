"""Says what it would take to see a place that is left out."""

from __future__ import annotations

from dataclasses import replace

from toplanner import wording
from toplanner.plan import Status
from toplanner.trips.explanation.impossibility import cause_of
from toplanner.trips.model.itinerary import Itinerary, Solved
from toplanner.trips.model.trip import Trip


def requiring(trip: Trip, index: int) -> Trip:
    """Return the trip with that place as a must-see."""
    return replace(trip, places=trip.places.with_change(index, role="must"))


def price_of(index: int, before: Solved, after: Itinerary) -> str:
    """Describe what the place costs, given the plan `after` for `requiring(before.trip, index)`."""
    places, old = before.trip.places, before.itinerary
    name = places[index].name
    if after.status is Status.INFEASIBLE:
        return f"No plan can include {name}. {cause_of(after)}"
    if not after.tours:
        return f"No plan with {name} was found within the time limit."
    cost = round(old.score - after.score, 9)
    effect = (
        f"{'falls' if cost > 0 else 'rises'} by {wording.number(abs(cost))}, to"
        if cost
        else "stays at"
    )
    sentences = [
        f"With {name}, the {wording.measure(after.favour)} {effect} {wording.number(after.score)}."
    ]
    if pushed_out := sorted(old.visited - after.visited):
        sentences.append(f"It pushes out {wording.listing(places[i].name for i in pushed_out)}.")
    if brought_in := sorted(after.visited - old.visited - {index}):
        sentences.append(f"It brings in {wording.listing(places[i].name for i in brought_in)}.")
    if after.is_broken:
        sentences.append("That plan breaks a rule.")
    elif after.status is not Status.OPTIMAL:
        sentences.append("That plan is not proven to be the best.")
    return " ".join(sentences)
