"""The saved trip: one JSON document, for the store and for files alike.

Renaming or removing a field here, or in a class that is saved, changes the format. That needs a
new VERSION, a step in `_migrated` and a new frozen sample in the tests. A new field with a default
does not: readers pass over keys that they do not know.
"""

from __future__ import annotations

import json
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, ValidationError

from toplanner.errors import InputError
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import MAX_CELLS
from toplanner.solvers.options import Options
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Itinerary, Solved
from toplanner.trips.model.places import Places
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

FORMAT = "toplanner-trip"
VERSION = 1
T = TypeVar("T")


class _Model(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class _Trip(_Model):
    name: str
    places: NonNegativeInt  # in the document's lists, which plans share
    matrix: NonNegativeInt | None = None
    settings: Settings


class _Plan(_Model):
    trip: _Trip
    itinerary: Itinerary


class _Result(_Model):
    m: int
    tmax: float
    itinerary: Itinerary


class _Comparison(_Model):
    trip: _Trip
    tours: tuple[int, ...] = Field(min_length=1)
    tmax: tuple[float, ...] = Field(min_length=1)
    results: list[_Result]
    warnings: tuple[str, ...] = ()


class _Alternatives(_Model):
    trip: _Trip
    topics: tuple[Topic, ...] = Field(min_length=1)
    grids: list[_Comparison] = Field(min_length=1, max_length=MAX_CELLS)


class _Document(_Model):
    format: str = FORMAT
    version: int = VERSION
    #: Where some of it is from OpenStreetMap. It is for people, and never read.
    credit: str | None = None
    trip: _Trip
    options: Options = Options()
    plan: _Plan | None = None
    pins: dict[str, _Plan] = {}
    comparison: _Comparison | None = None
    origin: _Trip | None = None
    alternatives: _Alternatives | None = None
    place_lists: list[Places]
    matrices: list[Matrix] = []


def is_trip(document: Any) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def _position_in(pool: list[T], item: T) -> int:
    if not any(known is item for known in pool):
        pool.append(item)
    return next(at for at, known in enumerate(pool) if known is item)


def dump(state: TripState) -> bytes:
    lists: list[Places] = []
    matrices: list[Matrix] = []

    def trip(trip: Trip) -> _Trip:
        return _Trip(
            name=trip.name,
            places=_position_in(lists, trip.places),
            matrix=_position_in(matrices, trip.matrix) if trip.matrix else None,
            settings=trip.settings,
        )

    def plan(solved: Solved) -> _Plan:
        return _Plan(trip=trip(solved.trip), itinerary=solved.itinerary)

    def comparison(grid: Comparison) -> _Comparison:
        results = [_Result(m=m, tmax=t, itinerary=found) for (m, t), found in grid.results.items()]
        return _Comparison(
            trip=trip(grid.trip),
            tours=grid.tours,
            tmax=grid.tmax,
            results=results,
            warnings=grid.warnings,
        )

    def alternatives(found: Alternatives) -> _Alternatives:
        grids = [comparison(grid) for grid in found.grids]
        return _Alternatives(trip=trip(found.trip), topics=found.topics, grids=grids)

    credits = (credit.of(solved.trip, solved.itinerary.tours) for solved in state.plans)
    document = _Document(
        credit=credit.of(state.trip) or next(filter(None, credits), None),
        trip=trip(state.trip),
        options=state.options,
        plan=plan(state.shown) if state.shown else None,
        pins={name: plan(solved) for name, solved in state.pins.items()},
        comparison=comparison(state.comparison) if state.comparison else None,
        origin=trip(state.origin) if state.origin else None,
        alternatives=alternatives(state.alternatives) if state.alternatives else None,
        place_lists=lists,
        matrices=matrices,
    )
    return document.model_dump_json().encode()


def load(text: str | bytes) -> TripState:
    """Reads what `dump` wrote."""
    try:
        return parse(json.loads(text))
    except (json.JSONDecodeError, UnicodeDecodeError):
        raise InputError("The stored trip is damaged.") from None


def parse(document: Any) -> TripState:
    """Reads decoded JSON. Its plans are taken on trust: see `distrusted`."""
    try:
        return _trip_state(_Document.model_validate(_migrated(document)))
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise InputError(f"The saved trip is damaged at {where}: {first['msg']}.") from None
    except IndexError:
        raise InputError("The saved trip is damaged: it refers to a part that it lacks.") from None


def _migrated(document: Any) -> Any:
    version = document.get("version") if is_trip(document) else None
    if not isinstance(version, int) or version < 1:
        raise InputError("The saved trip is damaged: it has no version.")
    if version > VERSION:
        raise InputError(
            f"The trip was saved by a newer toplanner (format {version}; this one reads up to "
            f"{VERSION}). Upgrade toplanner to open it."
        )
    return document


def _trip_state(document: _Document) -> TripState:
    def trip(saved: _Trip) -> Trip:
        matrix = None if saved.matrix is None else document.matrices[saved.matrix]
        return Trip(document.place_lists[saved.places], saved.settings, saved.name, matrix)

    def plan(saved: _Plan) -> Solved:
        return Solved(trip(saved.trip), saved.itinerary)

    def comparison(saved: _Comparison) -> Comparison:
        if max(len(saved.tours) * len(saved.tmax), len(saved.results) / 10) > MAX_CELLS:
            raise InputError("The saved trip is damaged: it compares too many scenarios.")
        results = {(result.m, result.tmax): result.itinerary for result in saved.results}
        grid = Comparison(trip(saved.trip), saved.tours, saved.tmax, results, saved.warnings)
        for cell in (*grid.cells, *results):
            grid.trip_for(cell)  # Refuses values that are out of range.
        return grid

    def alternatives(saved: _Alternatives) -> Alternatives:
        grids = tuple(map(comparison, saved.grids))
        if any(grid.cells != grids[0].cells for grid in grids):
            raise InputError("The saved trip is damaged: its alternatives differ in size.")
        return Alternatives(trip(saved.trip), saved.topics, grids)

    return TripState(
        trip(document.trip),
        document.options,
        plan(document.plan) if document.plan else None,
        {name: plan(saved) for name, saved in document.pins.items()},
        comparison(document.comparison) if document.comparison else None,
        trip(document.origin) if document.origin else None,
        alternatives(document.alternatives) if document.alternatives else None,
    )
