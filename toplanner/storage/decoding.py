"""Turns the stored types into a TripState. `encoding` is the way back."""

from __future__ import annotations

import math
from operator import attrgetter
from typing import Any

from toplanner.checker import Pause
from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.maps.search.matches import Match
from toplanner.maps.transit import Ride
from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import MAX_CELLS
from toplanner.scenarios.scenario import StayCosts
from toplanner.solvers.options import Options
from toplanner.storage import schema
from toplanner.storage.coded_messages import decode_message, decode_messages
from toplanner.storage.copying import copy_all_as, copy_as, field_names
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Itinerary, Solved, Stop, Tour, Violation, ViolationKind
from toplanner.trips.model.list_lines import ListLine, Suggestion, Whereabouts
from toplanner.trips.model.places import Landmark, Place, Places
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.settings import TABLE, Anchor, Day, Evening, Lunch, Now, Settings
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

_MISSING_PART = "It refers to a part that it lacks."


def decode(document: schema.Document) -> TripState:
    """Return the state that the document holds, or raise an InputError that names its fault."""
    place_lists = _place_lists(document.place_lists)
    matrices = copy_all_as(Matrix, document.matrices)

    def trip(stored: schema.Trip) -> Trip:
        try:
            places = place_lists[stored.places]
            matrix = None if stored.matrix is None else matrices[stored.matrix]
        except IndexError:
            raise InputError(_MISSING_PART) from None
        settings = _settings(stored.settings, places)
        # A file must never make the dashboard call a server, so it cannot hold `osrm`.
        return copy_as(Trip, stored, places=places, settings=settings, matrix=matrix, osrm=None)

    def plan(stored: schema.Plan) -> Solved:
        return Solved(trip(stored.trip), _itinerary(stored.itinerary))

    def comparison(stored: schema.Comparison) -> Comparison:
        if max(len(stored.tours) * len(stored.tmax), len(stored.results) / 10) > MAX_CELLS:
            raise InputError("It compares too many scenarios.")
        grid = copy_as(
            Comparison,
            stored,
            trip=trip(stored.trip),
            results={
                (found.m, found.tmax): _itinerary(found.itinerary) for found in stored.results
            },
            warnings=decode_messages(stored.warnings),
        )
        for cell in {*grid.cells, *grid.results}:
            grid.trip_for(cell)  # This refuses values that are out of range.
        return grid

    def alternatives(stored: schema.Alternatives) -> Alternatives:
        if len(stored.grids) > MAX_CELLS:
            raise InputError("It compares too many alternatives.")
        grids = tuple(map(comparison, stored.grids))
        if any(grid.cells != grids[0].cells for grid in grids):
            raise InputError("Its alternatives differ in size.")
        return copy_as(Alternatives, stored, trip=trip(stored.trip), grids=grids)

    for name, changed in document.pin_changes.items():
        if name not in document.pins or not TABLE.keys() >= set(changed):
            raise InputError(_MISSING_PART)
    if len({found.topics for found in document.alternatives}) < len(document.alternatives):
        raise InputError("It asks one question twice.")
    return copy_as(
        TripState,
        document,
        trip=trip(document.trip),
        options=copy_as(Options, document.options, alone=False),
        shown=document.plan and plan(document.plan),
        pins={name: plan(stored) for name, stored in document.pins.items()},
        comparison=document.comparison and comparison(document.comparison),
        origin=document.origin and trip(document.origin),
        alternatives=tuple(map(alternatives, document.alternatives)),
        costs=copy_as(StayCosts, document.costs),
        choices=copy_as(Choices, document.choices),
        lines=tuple(map(_line, document.lines)),
        whereabouts=document.whereabouts and copy_as(Whereabouts, document.whereabouts),
        deleted=copy_all_as(Place, document.deleted),
    )


def _place_lists(stored_lists: list[schema.Places]) -> list[Places]:
    """Return the lists. They mostly have the same rows, and those are made and checked only once."""
    values_of = attrgetter(*field_names(Place))
    known: dict[tuple[Any, ...], Place] = {}

    def place(values: tuple[Any, ...]) -> Place:
        if (found := known.get(values)) is None:
            found = known[values] = Place(*values)
        return found

    def places(stored: schema.Places) -> Places:
        rows = tuple(map(place, map(values_of, stored.rows)))
        warnings, landmarks = (
            decode_messages(stored.warnings),
            copy_all_as(Landmark, stored.landmarks),
        )
        return copy_as(Places, stored, rows=rows, warnings=warnings, landmarks=landmarks)

    return list(map(places, stored_lists))


def _line(stored: schema.ListLine) -> ListLine:
    return copy_as(
        ListLine,
        stored,
        place=copy_as(Place, stored.place),
        suggestions=copy_all_as(Suggestion, stored.suggestions),
        candidates=copy_all_as(Match, stored.candidates),
        match=stored.match and copy_as(Match, stored.match),
    )


def _settings(stored: schema.Settings, places: Places) -> Settings:
    def label(reference: schema.Reference) -> str:
        if isinstance(reference, str):
            return reference
        if reference.id not in places.index_by_id:
            raise InputError(_MISSING_PART)
        return places.labels[places.index_by_id[reference.id]]

    def anchor(anchor: schema.Reference | Position | None) -> Anchor | None:
        return label(anchor) if isinstance(anchor, schema.PlaceId) else anchor

    def day(day: schema.Day) -> Day:
        stops = None if day.stops is None else tuple(map(label, day.stops))
        start, end, between = anchor(day.start), anchor(day.end), tuple(map(anchor, day.between))
        return copy_as(Day, day, start=start, end=end, stops=stops, between=between)

    return copy_as(
        Settings,
        stored,
        start=anchor(stored.start),
        end=anchor(stored.end),
        days=tuple(map(day, stored.days)),
        lunch=stored.lunch and copy_as(Lunch, stored.lunch),
        evening=stored.evening and copy_as(Evening, stored.evening),
        now=stored.now
        and copy_as(
            Now, stored.now, at=anchor(stored.now.at), nights=tuple(map(anchor, stored.now.nights))
        ),
        nights={number: anchor(night) for number, night in stored.nights.items()},
        map=stored.map and copy_as(DataFile, stored.map),
        gtfs=copy_all_as(DataFile, stored.gtfs),
    )


def _itinerary(stored: schema.Itinerary) -> Itinerary:
    return copy_as(
        Itinerary,
        stored,
        status=Status(stored.status),
        tours=tuple(map(_tour, stored.tours)),
        warnings=decode_messages(stored.warnings),
        breaches=decode_messages(stored.breaches),
        objective=None,
        trip=None,
    )


def _tour(stored: schema.Tour) -> Tour:
    start, end = copy_all_as(Site, (stored.start, stored.end))
    return copy_as(
        Tour,
        stored,
        start=start,
        end=end,
        stops=tuple(copy_as(Stop, s, notes=decode_messages(s.notes)) for s in stored.stops),
        pause=stored.pause and Pause(*stored.pause),
        rest=stored.rest and Pause(*stored.rest),
        breaches=tuple(map(_violation, stored.breaches)),
        rides=copy_all_as(Ride, stored.rides),
    )


def _violation(stored: schema.Violation) -> Violation:
    return copy_as(
        Violation,
        stored,
        kind=ViolationKind(stored.kind),
        amount=math.inf if stored.amount is None else stored.amount,
        text=decode_message(stored.text),
    )
