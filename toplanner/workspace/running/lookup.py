"""Searches for addresses in the background, so that a slow server holds up no page."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from toplanner.maps.search import MapFinder
from toplanner.readers.draft import Draft
from toplanner.travel.geocoding import Geocoder, Match
from toplanner.travel.position import Position
from toplanner.trips.model.trip import Trip
from toplanner.workspace.running.activity import Activity

ROWS_AT_ONCE = 100


def queries_of(draft: Draft) -> dict[int, str]:
    """Return what to search for, by row number, for the next rows that have no position."""
    return dict(list(draft.unlocated.items())[:ROWS_AT_ONCE])


def finder_for(trip: Trip, geocoder: Geocoder | None) -> Geocoder | MapFinder | None:
    """Return a search of the trip's map if it has one, or else the geocoder."""
    file = trip.settings.map
    return MapFinder(file, trip.positions_in_use, geocoder) if file else geocoder


class Lookup:
    """A search for the positions of some rows.

    It searches near the trip's places or, if there is no trip yet, near its own first match.
    """

    def __init__(
        self, finder: Geocoder | MapFinder, queries: dict[int, str], trip: Trip | None
    ) -> None:
        self.queries, self._finder = queries, finder
        self.matches: dict[int, list[Match]] = {}
        near = [place.position for place in trip.places] if trip and not trip.planar else []
        self.activity = Activity(partial(self._run, near))

    def _run(self, near: list[Position], should_stop: Callable[[], bool]) -> None:
        for row, query in self.queries.items():
            if should_stop():
                return
            found = self._finder.search(query, near)
            self.matches = {**self.matches, row: found}
            near = near or [match.position for match in found[:1]]
