"""Sums up a plan, or one of its days, in a few words."""

from __future__ import annotations

from toplanner import wording
from toplanner.messages.reading import ESTIMATED_SCORES, EXAMPLE
from toplanner.travel.straight import length_km
from toplanner.trips.model.itinerary import Itinerary, Solved, Tour
from toplanner.trips.model.modes import mode_of
from toplanner.trips.model.trip import Trip
from toplanner.units import METRIC, Units

_BY_MODE = {"walk": "on foot", "cycle": "by bike", "drive": "by car", "transit": "on foot"}


def headline(solved: Solved) -> str:
    """Return what a plan achieves, such as `9 of your top 10` or else `18 of your 51 places`."""
    trip, visited = solved.trip, sights_seen(solved)
    is_ours = any(note.find_in(trip.places.warnings) for note in (ESTIMATED_SCORES, EXAMPLE))
    whose = "the" if trip.planar or is_ours else "your"
    wanted = len(trip.wanted_sights)
    if has_headline_of_top(solved):
        top = trip.top_places
        seen = len(visited & top)
        return f"{'All' if seen == len(top) else seen} of {whose} top {len(top)}"
    if len(visited) >= wanted > 1:
        return f"All {wanted:,} places"
    return f"{len(visited):,} of {whose} {wording.count(wanted, 'place')}"


def has_headline_of_top(solved: Solved) -> bool:
    """Return whether the headline counts the top places, and not all places."""
    trip, visited = solved.trip, sights_seen(solved)
    return bool(trip.top_places & visited) and len(visited) < len(trip.wanted_sights)


def sights_seen(solved: Solved) -> frozenset[int]:
    """Return the sights that are in the plan or done already. Meals are no sights."""
    trip = solved.trip
    return solved.itinerary.visited.union(trip.done).difference(trip.meals)


def score_text(itinerary: Itinerary) -> str:
    """Return the plan's one score with its name, such as `highlight score 893`."""
    return f"{wording.measure(itinerary.favour)} {wording.number(itinerary.score)}"


def plan_summary(solved: Solved) -> str:
    """Return a summary such as `Score 940, 18 places, cost €112`."""
    itinerary, currency = solved.itinerary, solved.trip.places.currency
    parts = [score_text(itinerary).capitalize(), wording.count(len(itinerary.visited), "place")]
    if itinerary.cost is not None:
        parts.append(f"cost {wording.money(itinerary.cost, currency)}")
    return ", ".join(parts)


def tour_summary(trip: Trip, tour: Tour) -> str:
    """Return a summary such as `6 places in 7 h 40`. On a plane it has the tour's score."""
    places, time = wording.count(len(tour.stops), "place"), wording.duration(tour.duration)
    if tour.rest and not trip.planar:
        daytime, evening = (wording.count(len(stops), "place") for stops in tour.outings)
        first = f"{daytime} in {wording.duration(tour.rest.begin)}, and " if tour.rest.after else ""
        return f"{first}{evening} in the evening"
    if not trip.planar:
        return f"{places} in {time}"
    score = f", score {wording.number(tour.score)}" if trip.in_force.favour == "score" else ""
    return f"{places}{score}, time {wording.number(tour.duration)}"


def way_of_travel(trip: Trip) -> str:
    """Return words such as `on foot`, or "" if a matrix or a server does not say how one travels."""
    if trip.planar or trip.matrix or trip.uses_server:
        return ""
    return _BY_MODE[mode_of(trip.settings)]


def distance_text(trip: Trip, tours: tuple[Tour, ...], units: Units = METRIC) -> str:
    """Return how far the tours go, such as `about 4.2 km on foot`, or "" if that is not known."""
    if (km := own_km(tours)) is None:
        return ""
    if trip.planar:
        return f"distance {wording.number(km)}"
    about = "" if any(tour.path for tour in tours) else "about "
    return f"{about}{units.distance(km)} {way_of_travel(trip)}".rstrip()


def own_km(tours: tuple[Tour, ...]) -> float | None:
    """Return how far the tours go apart from their rides, or None if that is nowhere or not known."""
    if not any(tour.km for tour in tours) or any(tour.km is None for tour in tours):
        return None
    if all(tour.walk_km is not None for tour in tours):
        return sum(tour.walk_km or 0 for tour in tours)
    ridden = sum(length_km(t.path[slice(*ride.span)]) for t in tours for ride in t.rides)
    return sum(tour.km or 0 for tour in tours) - ridden


def tour_facts(trip: Trip, tour: Tour, units: Units = METRIC) -> list[str]:
    """Return how far the tour goes, what it costs, and how likely it is to end on time."""
    facts = [distance_text(trip, (tour,), units)]
    if tour.rides:
        facts.append(wording.count(len(tour.rides), "ride"))
    if tour.cost is not None:
        is_partial = any(trip.places[stop.index].cost is None for stop in tour.stops)
        amount = wording.money(tour.cost, trip.places.currency)
        facts.append(f"{'known costs' if is_partial else 'costs'} {amount}")
    # The simulated traveller skips the spare time, and so may be in time on a day that is shown late.
    if tour.on_time is not None and not tour.breaches:
        facts.append(f"{wording.chance(tour.on_time)} likely to end on time")
    return list(filter(None, facts))
