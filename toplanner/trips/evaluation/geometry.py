"""Adds to a plan what its source of travel times also knows: lines on the map, and rides."""

from __future__ import annotations

from dataclasses import replace

from toplanner.messages import is_about
from toplanner.messages.evaluation import NO_SHAPES
from toplanner.plan import Status
from toplanner.travel.osrm import RoutingError
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evenings import joined, split
from toplanner.trips.evaluation.rides import TimetableEvaluator
from toplanner.trips.evaluation.tours import tour_of
from toplanner.trips.evaluation.violations import violation_sentences
from toplanner.trips.model.itinerary import Itinerary, Tour


def add_route_geometry(compiled: CompiledTrip, itinerary: Itinerary) -> Itinerary:
    """Return the plan with its ways along the streets, and by public transport, its rides."""
    if compiled.trip.uses_transit:
        return _on_timetable(compiled, itinerary)
    try:
        paths = [compiled.source.path(tour.points) for tour in itinerary.tours]
    except RoutingError:
        return replace(itinerary, warnings=(NO_SHAPES(), *itinerary.warnings))
    # A limited distance is known already, and must be the one that the limit was held to.
    is_known = compiled.trip.in_force.max_km is not None
    tours = tuple(
        replace(tour, path=path, km=tour.km if is_known or len(path) < 2 else length_km(path))
        for tour, path in zip(itinerary.tours, paths, strict=True)
    )
    return replace(itinerary, tours=tours)


def _on_timetable(compiled: CompiledTrip, itinerary: Itinerary) -> Itinerary:
    """Return the plan timed on the timetable, whose violations replace those on typical times."""
    nodes = split(compiled, itinerary.tours) if itinerary.tours else ()
    compiled = compiled.with_nights(itinerary.nights) if itinerary.tours else compiled

    def retimed(day: int, tour: Tour) -> Tour:
        parts = [
            TimetableEvaluator(compiled, k, nodes).retimed(tour_of(compiled, k, nodes[k], nodes))
            for k in compiled.tours_on(day + 1)
        ]
        return replace(joined(compiled, day, parts), arranged=tour.arranged)

    tours = tuple(retimed(*pair) for pair in enumerate(itinerary.tours))
    found = replace(itinerary, tours=tours)
    others = (warning for warning in itinerary.warnings if not is_about(warning, "violation"))
    found = replace(found, warnings=(*violation_sentences(compiled.trip, found), *others))
    return replace(found, status=Status.FEASIBLE, bound=None) if found.is_broken else found
