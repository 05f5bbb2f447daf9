"""Timetables in an area: typical times, and the journey at a given moment."""

from __future__ import annotations

import datetime as dt
import json
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from scipy.spatial import KDTree

from toplanner.maps import raptor
from toplanner.maps.builders import in_preparer
from toplanner.maps.feed_index import FeedIndex
from toplanner.maps.files import MB, DataFile
from toplanner.maps.library import Library
from toplanner.maps.prepared_map import Area
from toplanner.maps.preparing import folder_for, prepared, short_name
from toplanner.maps.streets import extent_of
from toplanner.maps.tables import Tables
from toplanner.problem import Floats
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position
from toplanner.travel.straight import in_space

#: Minutes between the departures that are tried. No usual headway divides it, so they meet a line
#: at all points of its cycle.
SAMPLE_MINUTES = 23
#: Minutes at the stop before the vehicle leaves, and that each ride must save to be worth taking.
EARLY, WORTH_A_RIDE = 1.0, 2.0
#: So many runs in a row may be passed over, as they do not let one on or off.
MOST_TRIES = 5
#: The least minutes for a change of vehicles, unless the feed says otherwise or the walk needs more.
CHANGE = 2.0
#: So many changes of one journey may be mended, as the feed forbids them or they are too quick.
MOST_MENDED = 3
#: Feeds with more bytes of stop times than this are prepared for the trip's own dates alone.
LARGE_FEED_BYTES = 100 * MB


@dataclass(frozen=True)
class Ride:
    """Times are minutes. The ids are the feed's own, and `span` is its part of a line's points."""

    vehicle: str
    line: str
    headsign: str
    board: str
    alight: str
    depart: float
    arrive: float
    trip_id: str = ""
    route_id: str = ""
    board_id: str = ""
    alight_id: str = ""
    span: tuple[int, int] = (0, 0)
    #: The leg of its tour, counted from 0.
    leg: int = 0
    #: The minutes between departures, if the line has no fixed ones. The times are then estimates.
    headway: float = 0.0
    #: The minutes on foot to the stop, and after a leg's last ride, from the stop.
    walk_before: float = 0.0
    walk_after: float = 0.0


class Journey(NamedTuple):
    """Times count from when it sets out."""

    minutes: float
    rides: tuple[Ride, ...] = ()
    line: tuple[Position, ...] = ()


class Dates(NamedTuple):
    """Those that a feed covers. `busy` is the first on which nearly everything runs."""

    first: dt.date
    last: dt.date
    busy: dt.date


def _survey(feed: DataFile, on_wait: OnWait) -> Any:
    build = partial(in_preparer, "feed", "survey", Library().path_of(feed), feed.name)
    folder = prepared(folder_for(feed) / "survey", build, [feed], "Checking the timetable", on_wait)
    return json.loads((folder / "survey.json").read_bytes())


def dates_of(feed: DataFile, on_wait: OnWait = unheeded) -> Dates:
    """Return the dates that the feed covers."""
    return Dates(*map(dt.date.fromisoformat, _survey(feed, on_wait)[:3]))


_router = lru_cache(maxsize=2)(raptor.Router)


class Transit:
    """The feeds of an area, prepared for the `dates`. All moments are on the local clock."""

    def __init__(
        self,
        area: Area,
        feeds: Sequence[DataFile],
        speed: float,
        dates: Sequence[dt.date],
        on_wait: OnWait,
    ) -> None:
        sources = [(Library().path_of(feed), feed.name) for feed in feeds]
        is_large = sum(_survey(feed, on_wait)[3] for feed in feeds) > LARGE_FEED_BYTES
        # A night's runs belong to the day before, and a day may go on past midnight.
        days = sorted(
            {date + dt.timedelta(days=k) for date in dates for k in (-1, 0, 1) if is_large}
        )
        subject = [feed.fingerprint for feed in feeds], float(speed), days
        streets = area.network("walk", False, on_wait)
        self._folder = prepared(
            area.folder / f"transit-{short_name(subject)}",
            partial(
                in_preparer,
                "transit_build",
                "build_transit",
                sources,
                streets,
                extent_of(streets),
                speed,
                days,
            ),
            [area.file, *feeds],
            "Preparing the timetable",
            on_wait,
        )
        self._router, self._on_wait = _router(self._folder / "router", speed), on_wait
        self._register = FeedIndex(self._folder)
        self.warnings = self._register.warnings()
        zones = self._register.zones()
        self._zones = zones[0]
        if (
            len({_in_feed_time(dt.datetime.combine(dates[0], dt.time(12)), *own) for own in zones})
            > 1
        ):
            self.warnings.append(
                "The timetables count their times in different time zones, and all are read as the "
                "first one does. Check the rides of the others."
            )

    def services_on(self, date: dt.date) -> Hashable:
        """Equal for days on which the same runs, and false if nothing does."""
        return self._register.services_on(date)

    def km_to_stops(self, positions: Sequence[Position]) -> Floats:
        """Return each position's straight distance from the nearest stop."""
        stops = np.array(self._register.stop_positions(), float).reshape(-1, 2)
        return np.asarray(
            KDTree(in_space(stops)).query(in_space(np.array(positions, float)))[0] / 1000
        )

    def typical(
        self, positions: Sequence[Position], days: Sequence[Sequence[dt.datetime]]
    ) -> list[Floats]:
        """For each day, the median minutes over its departures, waiting included."""
        distinct, back = np.unique(np.array(positions, float), axis=0, return_inverse=True)
        medians, done, steps = [], 0, sum(map(len, days))

        def fill(moment: dt.datetime, costs: Floats, new: np.ndarray) -> None:
            self._on_wait(f"Working out typical times, {20 * done // steps * 5}%")
            costs[:] = self._router.seconds(distinct, distinct, _in_feed_time(moment, *self._zones))

        for moments in days:
            samples = []
            for moment in moments:
                tables = Tables(self._folder, moment.isoformat())
                samples.append(tables.between(distinct, partial(fill, moment)))
                done += 1
            medians.append(np.sort(samples, axis=0)[len(samples) // 2])
        return [median[np.ix_(back, back)] / 60 + EARLY for median in medians]

    def journey(
        self, origin: Position, destination: Position, moment: dt.datetime, on_foot: float
    ) -> Journey | None:
        """None if nothing is worth taking beside a walk of `on_foot` minutes."""
        best, wait = None, EARLY
        for _ in range(MOST_TRIES):
            later = _in_feed_time(moment, *self._zones) + dt.timedelta(minutes=wait)
            found = self._search(origin, destination, later)
            worthwhile = [steps for steps in found if wait + _burden(steps) < on_foot]
            barred = [steps for steps in worthwhile if not all(map(self._is_allowed, steps))]
            if allowed := [steps for steps in worthwhile if steps not in barred]:
                steps = min(allowed, key=_burden)
                best, on_foot = self._journey(steps, wait, later), wait + _burden(steps)
            if not barred:
                break
            wait += min(map(_time_to_spare, barred)) // 60 + 1
        return best

    def _search(
        self,
        origin: Position,
        destination: Position,
        moment: dt.datetime,
        avoided: tuple[str, ...] = (),
        mends: int = MOST_MENDED,
    ) -> Iterator[list[raptor.Step]]:
        """Yield the journeys with a ride whose changes can all be made. cafein knows nothing of that."""
        pending = [(s, mends) for s in self._router.journeys(origin, destination, moment, avoided)]
        while pending:
            steps, left = pending.pop()
            at, lacking = self._bad_change(steps)
            if not lacking:
                yield from [steps] if any(step.run for step in steps) else []
            elif left and lacking == math.inf:
                also = (*avoided, steps[at].alight)
                yield from self._search(origin, destination, moment, also, left - 1)
            elif left:
                # The rest of the journey is sought again, from that stop and so much later.
                delay, stop = steps[at].arrive + lacking, self._register.stop(steps[at].alight)
                later = moment + dt.timedelta(seconds=delay)
                for rest in self._router.journeys(stop.position, destination, later, avoided):
                    shifted = (
                        s._replace(depart=s.depart + delay, arrive=s.arrive + delay) for s in rest
                    )
                    pending.append(([*steps[: at + 1], *shifted], left - 1))

    def _bad_change(self, steps: list[raptor.Step]) -> tuple[int, float]:
        """Return the ride before the first change that cannot be made, and the seconds to set out later."""
        for at, to in pairwise(k for k, step in enumerate(steps) if step.run):
            first, second = steps[at], steps[to]
            walk = sum(step.arrive - step.depart for step in steps[at + 1 : to])
            needed = self._register.change_seconds(
                first.run, first.alight, second.run, second.board
            )
            needed = max(60 * CHANGE, walk + 60 * EARLY) if needed is None else needed
            if second.depart - first.arrive < needed:
                return at, max(needed - walk, 1)
        return 0, 0

    def _is_allowed(self, step: raptor.Step) -> bool:
        """cafein boards and alights wherever a run calls."""
        return not step.run or self._register.allows(step.run, step.board, step.alight)

    def _journey(self, steps: list[raptor.Step], wait: float, moment: dt.datetime) -> Journey:
        rides, line, walked = list[Ride](), list[Position](), 0.0
        zero = 3600 * moment.hour + 60 * moment.minute
        for step in steps:
            points = step.line
            if step.run:
                run = self._register.run(step.run)
                on, off = map(self._register.stop, (step.board, step.alight))
                points = points or [on.position, off.position]
                sign = self._register.headsign(step.run, step.board)
                ride = Ride(
                    *(run.vehicle, run.line, sign, on.name, off.name),
                    *(wait + step.depart / 60, wait + step.arrive / 60),
                    *(run.id, run.route_id, on.id, off.id),
                    span=(len(line), len(line) + len(points)),
                    headway=self._register.headway(step.run, zero + step.depart),
                    walk_before=round(walked, 2),
                )
                rides.append(ride)
            walked = 0.0 if step.run else walked + (step.arrive - step.depart) / 60
            line += points
        rides[-1] = replace(rides[-1], walk_after=round(walked, 2))
        return Journey(wait + steps[-1].arrive / 60, tuple(rides), tuple(line))


def _in_feed_time(moment: dt.datetime, agency: str, local: str) -> dt.datetime:
    """Return a local moment as a feed counts it: from noon less 12 hours, in the agency's time zone."""
    try:
        zone, instant = ZoneInfo(agency), moment.replace(tzinfo=ZoneInfo(local)).timestamp()
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return moment
    date = dt.datetime.fromtimestamp(instant, zone).date()
    noon = dt.datetime.combine(date, dt.time(12))
    return noon + dt.timedelta(seconds=instant - noon.replace(tzinfo=zone).timestamp())


def _burden(steps: list[raptor.Step]) -> float:
    rides = sum(bool(step.run) for step in steps)
    return steps[-1].arrive / 60 + WORTH_A_RIDE * max(rides, 1)


def _time_to_spare(steps: list[raptor.Step]) -> float:
    """The seconds by which one could set out later, and still catch the first ride."""
    first = next(at for at, step in enumerate(steps) if step.run)
    return max(steps[first].depart - sum(step.arrive - step.depart for step in steps[:first]), 0)


def departures(date: dt.date, leaves: float, length: float) -> tuple[dt.datetime, ...]:
    """Those tried for a day. They lie on one grid, so that days of other lengths share them."""
    step = SAMPLE_MINUTES * max(1, math.ceil(length / 960)) if length >= 180 else 7
    first = math.ceil(leaves / step)
    last = max(first, math.floor((leaves + min(length, 2_880)) / step))
    midnight = dt.datetime.combine(date, dt.time())
    return tuple(midnight + dt.timedelta(minutes=step * k) for k in range(first, last + 1))
