"""Looks up a list's lines on a server, in the background and one at a time."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.maps.box import Box
from toplanner.maps.search.matches import Finder, Finding, Query
from toplanner.maps.search.online import OnlineFinder
from toplanner.readers.lists.lookup import look_up
from toplanner.stopping import ShouldStop, StoppedError
from toplanner.storage.trip_state import TripState
from toplanner.travel.geocoding import Geocoder
from toplanner.travel.vicinity import vicinity
from toplanner.trips.model.list_lines import ListLine
from toplanner.workspace.running.activity import Activity

#: A server is asked for what lies within so many km of a city.
CITY_KM = 25.0


def online_finder(geocoder: Geocoder, state: TripState, may_leave: bool = False) -> OnlineFinder:
    """Return a search round the trip's destination, or if it names none, round its places."""
    if whereabouts := state.whereabouts:
        return OnlineFinder(
            geocoder, whereabouts.box(CITY_KM).rounded(), whereabouts.title, may_leave
        )
    corners = vicinity([place.position for place in state.trip.places])
    return OnlineFinder(geocoder, corners and Box.around(corners), "", may_leave)


class OnlineLookup:
    """A search for some lines. What it has found stays if it is stopped, or if the server fails."""

    def __init__(self, finder: Finder, host: str, lines: Sequence[ListLine]) -> None:
        self._finder, self.host, self.lines = finder, host, lines
        #: What has become of each line so far, by its id.
        self.results: dict[str, list[ListLine]] = {}
        self.activity = Activity(self._run)

    def find(self, query: Query) -> Finding:
        """Ask the server. One line may take several requests, and Stop must not wait for them all."""
        if self._should_stop():
            raise StoppedError
        return self._finder.find(query)

    def _run(self, should_stop: ShouldStop) -> None:
        self._should_stop = should_stop
        try:
            for line in self.lines:
                self.results = {**self.results, line.id: look_up(line, self)}
        except StoppedError:
            return
