"""Travel times on foot and by public transport, from the trip's own map and timetables."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np

from toplanner.errors import InputError, ToplannerError
from toplanner.maps import raptor
from toplanner.maps.files import DataFile
from toplanner.maps.transit import WORTH_A_RIDE, Dates, Journey, Transit, dates_of, departures
from toplanner.messages import shortlist
from toplanner.messages.plans import FEED_FAULT, FEED_OUT_OF_DATES, NO_SERVICE, TYPICAL_TIMES
from toplanner.problem import Floats
from toplanner.stopping import OnWait
from toplanner.travel.position import Position
from toplanner.trips.model.settings import DETOUR, minutes
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.sources.source import TravelTimes
from toplanner.trips.sources.streets import MapStreets

#: With a limit on walking, each minute on foot beyond the first ten weighs as much as three on a
#: ride, so that a slower bus is taken where it spares a long walk.
EASY_WALK, RELUCTANCE = 10, 3


class PublicTransport(MapStreets):
    """Gives typical times for planning, and real journeys for timing a plan on the timetable."""

    max_places = 500
    title = "Times by public transport"

    def __init__(self, trip: Trip, on_wait: OnWait) -> None:
        super().__init__(trip, on_wait)
        self._journeys: dict[tuple[Position, Position, dt.datetime], Journey] = {}

    @cached_property
    def transit(self) -> Transit:
        """The trip's timetables. Raises InputError if they are lacking or do not cover its days."""
        feeds, dates = self.trip.settings.gtfs, self._dates
        if not feeds:
            raise InputError("Public transport needs a timetable: a GTFS feed of the city.")
        raptor.require()
        _ = self.prepared_map  # If files are missing, this raises an error that names them all.
        covers = "; ".join(map(self._coverage, feeds))
        if not dates:
            raise InputError(f"Public transport needs the date of the first day. {covers}.")
        for date in dates:
            if all(date in self._outside(feed) for feed in feeds):
                raise InputError(
                    f"{date.isoformat()} is outside the timetable: {covers}. Choose other days, or "
                    "another timetable."
                )
        return Transit(self.area, feeds, self.trip.speed, dates, self.on_wait)

    @property
    def scope(self) -> Hashable:
        """The departures and the warnings, both of which may change with m and Tmax."""
        return frozenset(self.days), tuple(self._warnings())

    @cached_property
    def days(self) -> list[tuple[dt.datetime, ...]]:
        """The departures to try for each tour. Days with the same services and hours share theirs."""
        trip, transit, days = self.trip, self.transit, []
        kinds: dict[Hashable, tuple[dt.datetime, ...]] = {}
        for tour in range(trip.settings.tours):
            date = trip.settings.date_of(tour)
            assert date
            hours = minutes(trip.settings.leaves_at(tour)), trip.settings.limit(tour)
            if evening := trip.in_force.evening:
                hours = hours[0], max(hours[1], minutes(evening.start) + evening.length - hours[0])
            kind = transit.services_on(date), hours
            days.append(kinds.setdefault(kind, departures(date, *hours)))
        return days

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """Return the typical times, with the warnings on the streets and the timetables."""
        found = super().times(sites, first_end)
        found.warnings += self._warnings()
        return found

    def distances(self, sites: Sequence[Site]) -> Floats:
        """Return the km on foot: all of a leg that is walked, and else those to the nearest stops.

        The timetable may use other stops, so a plan's own distance is worked out with its rides.
        """
        positions = [site.position for site in sites]
        is_ridden = self._table(positions)[0] != self.streets.table(positions)[0]
        to_stops = self.transit.km_to_stops(positions) * DETOUR
        on_foot = self.streets.kilometres(positions)
        return np.where(is_ridden, np.minimum(to_stops[:, None] + to_stops, on_foot), on_foot)

    def km_on_foot(self, origin: Position, destination: Position, journey: Journey) -> float:
        """Return how far one walks on the journey between two positions."""
        if journey.rides:
            walks = sum(ride.walk_before + ride.walk_after for ride in journey.rides)
            return walks * self.trip.speed / 60
        row = self._on_foot[0]
        return float(self._km_on_foot[row[origin], row[destination]])

    def times_of(self, tour: int, positions: Sequence[Position]) -> Floats:
        """Return the typical times on that tour's day alone."""
        return self._quickest(positions, [self.days[tour]])[0]

    def journey(self, origin: Position, destination: Position, moment: dt.datetime) -> Journey:
        """Return the journey that sets out at that moment.

        A journey on foot has no line. Where there is no way, its time is infinite.
        """
        key = origin, destination, moment
        if key not in self._journeys:
            row, on_foot = self._on_foot
            walk = float(on_foot[row[origin], row[destination]])
            ridden = walk > WORTH_A_RIDE and self.transit.journey(*key, float(self._felt(walk)))
            self._journeys[key] = ridden or Journey(walk)
        return self._journeys[key]

    def _table(self, positions: Sequence[Position]) -> tuple[Floats, Floats]:
        """Return each leg's time on its quickest day, and each position's distance from a street.

        The tours share one matrix, and with these times in it, a bound holds for all of them.
        """
        return self._quickest(positions, list(dict.fromkeys(self.days)))

    def _quickest(
        self, positions: Sequence[Position], days: list[tuple[dt.datetime, ...]]
    ) -> tuple[Floats, Floats]:
        riding = np.min(self.transit.typical(positions, days), axis=0)
        on_foot, off_street = self.streets.table(positions)
        return np.where(riding + WORTH_A_RIDE < self._felt(on_foot), riding, on_foot), off_street

    def _felt(self, walk: Floats | float) -> Floats:
        """Return the minutes that a ride may take, if it is to be preferred to such a walk."""
        if self.trip.in_force.max_km is None:
            return np.asarray(walk)
        return np.asarray(walk + (RELUCTANCE - 1) * np.maximum(walk - EASY_WALK, 0))

    def _warnings(self) -> Iterator[str]:
        yield TYPICAL_TIMES(days_differ=len(set(self.days)) > 1)
        for text in self.transit.warnings:
            yield FEED_FAULT(text=text)
        for feed in self.trip.settings.gtfs:
            if outside := self._outside(feed):
                first, last, _ = self._feed_dates[feed]
                yield FEED_OUT_OF_DATES(
                    feed=feed.name, first=str(first), last=str(last), dates=shortlist(outside)
                )
        if idle := [date for date in self._dates if not self.transit.services_on(date)]:
            yield NO_SERVICE(dates=shortlist(idle))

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

    @cached_property
    def _km_on_foot(self) -> Floats:
        return self.streets.kilometres(self.trip.positions_in_use)

    @property
    def _dates(self) -> list[dt.date]:
        dates = map(self.trip.settings.date_of, range(self.trip.settings.tours))
        return list(dict.fromkeys(filter(None, dates)))


def covered_date(trip: Trip) -> dt.date | None:
    """Return the nearest first day on which the timetables cover the whole trip, or None.

    It is on the same weekday if that can be. There is none if the trip's days are covered already.
    """
    try:
        spans = [dates_of(feed) for feed in trip.settings.gtfs]
    except ToplannerError:
        return None
    wanted, length = trip.settings.date, 0 if trip.settings.parties else trip.settings.tours - 1
    found = [
        (span.first + dt.timedelta(days=k), span.busy)
        for span in spans
        for k in range(min((span.last - span.first).days - length + 1, 1_000))
    ]
    if not found or any(date == wanted for date, _ in found):
        return None
    near = wanted or dt.date.today()

    def fit(pair: tuple[dt.date, dt.date]) -> tuple[bool, bool, dt.timedelta]:
        date, busy = pair
        return date < busy, date.weekday() != near.weekday(), abs(date - near)

    return min(found, key=fit)[0]
