"""Walking and public transport, from the trip's own map and timetables."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.files import DataFile
from toplanner.maps.transit import WORTH_A_RIDE, Dates, Journey, Transit, dates_of, departures
from toplanner.problem import Floats
from toplanner.stopping import OnWait
from toplanner.travel.position import Position
from toplanner.trips.model.trip import Site, Trip
from toplanner.trips.sources.source import TravelTimes
from toplanner.trips.sources.streets import MapStreets

TYPICAL = (
    "The plan was chosen on typical times by public transport, and any proof is for those. The "
    "times shown are from the timetable."
)
DAYS_DIFFER = "Where the days' services differ, the proof counts each leg as on its quickest day."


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
        _ = self.prepared_map  # It names all files that are missing.
        covers = "; ".join(map(self._coverage, feeds))
        if not dates:
            raise InputError(f"Public transport needs the date of the first day. {covers}.")
        for date in dates:
            if all(date in self._outside(feed) for feed in feeds):
                raise InputError(
                    f"{date.isoformat()} is outside the timetable: {covers}. Choose other days, or "
                    "another timetable."
                )
        return Transit(self.area, feeds, self.trip.speed, self.on_wait)

    @property
    def scope(self) -> Hashable:
        return frozenset(self.days), tuple(self._warnings())

    @cached_property
    def days(self) -> list[tuple[dt.datetime, ...]]:
        """By tour, the departures to try. Days on which the same runs share theirs."""
        trip, transit, days = self.trip, self.transit, []
        kinds: dict[Hashable, tuple[dt.datetime, ...]] = {}
        for tour in range(trip.settings.tours):
            date = trip.settings.date_of(tour)
            assert date
            hours = trip.departure(tour), trip.settings.limit(tour)
            kind = transit.services_on(date), hours
            days.append(kinds.setdefault(kind, departures(date, *hours)))
        return days

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        found = super().times(sites, first_end)
        found.warnings += self._warnings()
        return found

    def times_of(self, tour: int, positions: Sequence[Position]) -> Floats:
        """Those of that tour's day alone."""
        return self._quickest(positions, [self.days[tour]])[0]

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
        """The tours share one matrix. With each leg's quickest day in it, a bound holds for all."""
        return self._quickest(positions, list(dict.fromkeys(self.days)))

    def _quickest(
        self, positions: Sequence[Position], days: list[tuple[dt.datetime, ...]]
    ) -> tuple[Floats, Floats]:
        riding = np.min(self.transit.typical(positions, days), axis=0)
        on_foot, off_street = self.streets.table(positions)
        return np.where(riding + WORTH_A_RIDE < on_foot, riding, on_foot), off_street

    def _warnings(self) -> Iterator[str]:
        yield TYPICAL + f" {DAYS_DIFFER}" * (len(set(self.days)) > 1)
        yield from self.transit.warnings
        for feed in self.trip.settings.gtfs:
            if outside := self._outside(feed):
                yield f"{self._coverage(feed)}, so none of it runs on {wording.listing(outside)}."
        if idle := [date for date in self._dates if not self.transit.services_on(date)]:
            yield f"Nothing in the timetable runs on {wording.listing(idle)}."

    def _coverage(self, feed: DataFile) -> str:
        first, last, _ = self._feed_dates[feed]
        return f"{feed.name} covers {first} to {last}"

    def _outside(self, feed: DataFile) -> list[dt.date]:
        first, last, _ = self._feed_dates[feed]
        return [date for date in self._dates if not first <= date <= last]

    @cached_property
    def _feed_dates(self) -> dict[DataFile, Dates]:
        return {feed: dates_of(feed, self.on_wait) for feed in self.trip.settings.gtfs}

    @cached_property
    def _on_foot(self) -> tuple[dict[Position, int], Floats]:
        positions = self.trip.positions_in_use
        return {at: row for row, at in enumerate(positions)}, self.streets.table(positions)[0]

    @property
    def _dates(self) -> list[dt.date]:
        dates = map(self.trip.settings.date_of, range(self.trip.settings.tours))
        return list(dict.fromkeys(filter(None, dates)))
