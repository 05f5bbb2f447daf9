"""Turns a TripState into the stored types. `decoding` is the way back."""

from __future__ import annotations

import math
import weakref
from dataclasses import replace
from typing import TypeVar

from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.storage import schema
from toplanner.storage.coded_messages import encode_message, encode_messages
from toplanner.storage.copying import copy_all_as, copy_as
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.travel.position import Position
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Itinerary, Solved, Tour, Violation
from toplanner.trips.model.list_lines import ListLine
from toplanner.trips.model.places import Places
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.settings import Anchor, Day, Settings
from toplanner.trips.model.trip import Trip

T = TypeVar("T")

#: The stored form of each list of places that is still in use, by its `id()`. A trip is saved after
#: every edit and every result, and most of those leave its lists as they were.
_encoded_places: dict[int, schema.Places] = {}


def encode(state: TripState) -> schema.Document:
    """Return the document that holds the state. Plans that share a list of places store it once."""
    place_lists: list[Places] = []
    matrices: list[Matrix] = []

    def trip(trip: Trip) -> schema.Trip:
        return schema.Trip(
            name=trip.name,
            places=_position_in(place_lists, trip.places),
            matrix=_position_in(matrices, trip.matrix) if trip.matrix else None,
            settings=_settings(trip.settings, trip.places),
        )

    def plan(solved: Solved) -> schema.Plan:
        return schema.Plan(trip(solved.trip), _itinerary(solved.itinerary))

    def comparison(grid: Comparison) -> schema.Comparison:
        results = (schema.Result(*cell, _itinerary(found)) for cell, found in grid.results.items())
        return copy_as(
            schema.Comparison,
            grid,
            trip=trip(grid.trip),
            results=tuple(results),
            warnings=encode_messages(grid.warnings),
        )

    def alternatives(found: Alternatives) -> schema.Alternatives:
        grids = tuple(map(comparison, found.grids))
        return copy_as(schema.Alternatives, found, trip=trip(found.trip), grids=grids)

    credits = (credit.of(solved.trip, solved.itinerary.tours) for solved in state.plans)
    return schema.Document(
        format=schema.FORMAT,
        version=schema.VERSION,
        credit=credit.of(state.trip) or next(filter(None, credits), None),
        trip=trip(state.trip),
        options=copy_as(schema.Options, state.options),
        plan=plan(state.shown) if state.shown else None,
        pins={name: plan(solved) for name, solved in state.pins.items()},
        comparison=comparison(state.comparison) if state.comparison else None,
        origin=trip(state.origin) if state.origin else None,
        alternatives=tuple(map(alternatives, state.alternatives)),
        pin_changes=state.pin_changes,
        costs=copy_as(schema.StayCosts, state.costs),
        choices=_choices(state.choices),
        lines=tuple(map(_line, state.lines)),
        is_reviewed=state.is_reviewed,
        whereabouts=copy_as(schema.Whereabouts, state.whereabouts) if state.whereabouts else None,
        deleted=copy_all_as(schema.Place, state.deleted),
        # These come last, because the calls above fill the two lists.
        place_lists=[_places(places) for places in place_lists],
        matrices=[copy_as(schema.Matrix, matrix) for matrix in matrices],
    )


def _position_in(pool: list[T], item: T) -> int:
    """Return the position of that very object in the pool, to which it is added if need be."""
    if not any(known is item for known in pool):
        pool.append(item)
    return next(at for at, known in enumerate(pool) if known is item)


def _places(places: Places) -> schema.Places:
    key = id(places)
    if key not in _encoded_places:
        rows, warnings = copy_all_as(schema.Place, places.rows), encode_messages(places.warnings)
        landmarks = copy_all_as(schema.Landmark, places.landmarks)
        _encoded_places[key] = copy_as(
            schema.Places, places, rows=rows, warnings=warnings, landmarks=landmarks
        )
        weakref.finalize(places, _encoded_places.pop, key, None)
    return _encoded_places[key]


def _line(line: ListLine) -> schema.ListLine:
    return copy_as(
        schema.ListLine,
        line,
        place=copy_as(schema.Place, line.place),
        suggestions=copy_all_as(schema.Suggestion, line.suggestions),
        candidates=copy_all_as(schema.Match, line.candidates),
        match=line.match and copy_as(schema.Match, line.match),
    )


def _choices(choices: Choices) -> schema.Choices:
    return copy_as(
        schema.Choices,
        choices,
        columns=dict(choices.columns),
        keep={column: list(values) for column, values in choices.keep.items()},
    )


def _settings(settings: Settings, places: Places) -> schema.Settings:
    def reference(name: str) -> schema.Reference:
        try:
            return schema.PlaceId(places[places.labels.index(name)].id)
        except ValueError:
            return name

    def anchor(anchor: Anchor | None) -> schema.Reference | Position | None:
        return reference(anchor) if isinstance(anchor, str) else anchor

    def day(day: Day) -> schema.Day:
        stops = None if day.stops is None else tuple(map(reference, day.stops))
        start, end, between = anchor(day.start), anchor(day.end), tuple(map(anchor, day.between))
        return copy_as(schema.Day, day, start=start, end=end, stops=stops, between=between)

    return copy_as(
        schema.Settings,
        settings,
        start=anchor(settings.start),
        end=anchor(settings.end),
        days=tuple(map(day, settings.days)),
        lunch=settings.lunch and copy_as(schema.Lunch, settings.lunch),
        evening=settings.evening and copy_as(schema.Evening, settings.evening),
        now=settings.now
        and copy_as(
            schema.Now,
            settings.now,
            at=anchor(settings.now.at),
            nights=tuple(map(anchor, settings.now.nights)),
        ),
        nights={number: anchor(night) for number, night in settings.nights.items()},
        map=settings.map and copy_as(schema.DataFile, settings.map),
        gtfs=copy_all_as(schema.DataFile, settings.gtfs),
    )


def _itinerary(itinerary: Itinerary) -> schema.Itinerary:
    if itinerary.objective is not None:  # Its claims are for a model that the file does not hold.
        itinerary = replace(itinerary, status=Status.FEASIBLE, bound=None, bound_by="")
    return copy_as(
        schema.Itinerary,
        itinerary,
        status=itinerary.status.value,
        tours=tuple(map(_tour, itinerary.tours)),
        warnings=encode_messages(itinerary.warnings),
        breaches=encode_messages(itinerary.breaches),
    )


def _tour(tour: Tour) -> schema.Tour:
    stops = copy_all_as(schema.Stop, tour.stops)
    for stored, stop in zip(stops, tour.stops, strict=True):
        stored.notes = encode_messages(stop.notes)
    start, end = copy_all_as(schema.Site, (tour.start, tour.end))
    return copy_as(
        schema.Tour,
        tour,
        start=start,
        end=end,
        stops=stops,
        breaches=tuple(map(_violation, tour.breaches)),
        rides=copy_all_as(schema.Ride, tour.rides),
    )


def _violation(violation: Violation) -> schema.Violation:
    return copy_as(
        schema.Violation,
        violation,
        kind=violation.kind.value,
        amount=violation.amount if math.isfinite(violation.amount) else None,
        text=encode_message(violation.text),
    )
