"""Adds to a plan what its source knows beyond the times: lines, and rides."""

from __future__ import annotations

from dataclasses import replace

from toplanner.plan import Status
from toplanner.travel.osrm import RoutingError
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.rides import Rider
from toplanner.trips.evaluation.violations import breach_sentences
from toplanner.trips.model.itinerary import Itinerary


def add_route_geometry(compiled: CompiledTrip, itinerary: Itinerary) -> Itinerary:
    if compiled.trip.uses_transit:
        return _on_timetable(compiled, itinerary)
    try:
        paths = [compiled.source.path(tour.points) for tour in itinerary.tours]
    except RoutingError:
        note = "The times are along streets, but the routing server gave no shapes, so lines are straight."
        return replace(itinerary, warnings=(note, *itinerary.warnings))
    tours = tuple(
        replace(tour, path=path, km=length_km(path) if len(path) > 1 else tour.km)
        for tour, path in zip(itinerary.tours, paths, strict=True)
    )
    return replace(itinerary, tours=tours)


def _on_timetable(compiled: CompiledTrip, itinerary: Itinerary) -> Itinerary:
    """What counts as broken is then what breaks on the timetable."""
    tours = tuple(
        Rider(compiled, number).timed(tour) for number, tour in enumerate(itinerary.tours)
    )
    found, outdated = replace(itinerary, tours=tours), breach_sentences(compiled.trip, itinerary)
    others = (warning for warning in itinerary.warnings if warning not in outdated)
    found = replace(found, warnings=(*breach_sentences(compiled.trip, found), *others))
    return replace(found, status=Status.FEASIBLE, bound=None) if found.is_broken else found
