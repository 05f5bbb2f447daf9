"""Walking and public transport, from the trip's own map and timetables."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.transit import WORTH_A_RIDE, Journey, Transit, dates_of, departures
from toplanner.problem import Floats
from toplanner.stopping import OnWait
from toplanner.travel.position import Position
from toplanner.trips import wording
from toplanner.trips.sources.source import TravelTimes
from toplanner.trips.sources.streets import MapStreets
from toplanner.trips.trip import Site, Trip

TYPICAL = (
    "The plan was chosen on typical times by public transport, and any proof is for those. The "
    "times shown are from the timetable."
)


class PublicTransport(MapStreets):
    most_places, what = 500, "Times by public transport"

    def __init__(self, trip: Trip, on_wait: OnWait) -> None:
        super().__init__(trip, on_wait)
        self._journeys: dict[tuple[Position, Position, dt.datetime], Journey] = {}

    @cached_property
    def transit(self) -> Transit:
        feeds, dates = self.trip.settings.gtfs, self._dates
        if not feeds:
            raise InputError("Public transport needs a timetable: a GTFS feed of the city.")
        raptor.require()
        _ = self.atlas  # It names all files that are missing.
        for feed in feeds:
            first, last, _ = dates_of(feed, self.on_wait)
            covers = f"{feed.name} covers {first.isoformat()} to {last.isoformat()}"
            if not dates:
                raise InputError(f"Public transport needs the date of the first day. {covers}.")
            if outside := [date for date in dates if not first <= date <= last]:
                raise InputError(
                    f"{outside[0].isoformat()} is outside the timetable: {covers}. Choose other "
                    "days, or another timetable."
                )
        return Transit(self.area, feeds, self.trip.speed, self.on_wait)

    @property
    def scope(self) -> Hashable:
        return tuple(self._days)

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        found = super().times(sites, first_end)
        found.warnings.append(TYPICAL)
        if idle := [date.isoformat() for date in self._dates if not self.transit.runs_on(date)]:
            found.warnings.append(f"Nothing in the timetable runs on {wording.listing(idle)}.")
        return found

    def journey(self, origin: Position, destination: Position, moment: dt.datetime) -> Journey:
        """On foot, it has no line. It takes for ever where there is no way."""
        key = origin, destination, moment
        if key not in self._journeys:
            row, on_foot = self._on_foot
            walk = float(on_foot[row[origin], row[destination]])
            ridden = walk > WORTH_A_RIDE and self.transit.journey(*key, walk)
            self._journeys[key] = ridden or Journey(walk)
        return self._journeys[key]

    def _table(self, positions: Sequence[Position]) -> tuple[Floats, Floats]:
        riding = self.transit.typical(positions, self._days)
        on_foot, off_street = self.streets.table(positions)
        return np.where(riding + WORTH_A_RIDE < on_foot, riding, on_foot), off_street

    @cached_property
    def _on_foot(self) -> tuple[dict[Position, int], Floats]:
        positions = self.trip.positions_in_use
        return {at: row for row, at in enumerate(positions)}, self.streets.table(positions)[0]

    @property
    def _dates(self) -> list[dt.date]:
        dates = map(self.trip.settings.date_of, range(self.trip.settings.tours))
        return list(dict.fromkeys(filter(None, dates)))

    @cached_property
    def _days(self) -> list[tuple[dt.datetime, ...]]:
        """The departures to try. Days with as many runs count as alike, and are tried once."""
        trip, transit = self.trip, self.transit
        kinds: dict[Hashable, tuple[dt.datetime, ...]] = {}
        for tour in range(trip.settings.tours):
            date, hours = (
                trip.settings.date_of(tour),
                (trip.departure(tour), trip.settings.limit(tour)),
            )
            assert date
            kinds.setdefault((transit.runs_on(date), hours), departures(date, *hours))
        return list(kinds.values())
