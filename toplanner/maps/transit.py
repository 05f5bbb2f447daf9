"""Timetables in an area: typical times, and the journey at a given moment."""

from __future__ import annotations

import datetime as dt
import hashlib
import json
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.feed_index import FeedIndex
from toplanner.maps.files import DataFile
from toplanner.maps.library import Library
from toplanner.maps.prepared_map import Area, in_preparer
from toplanner.maps.preparing import folder_for, prepared
from toplanner.maps.tables import Tables
from toplanner.problem import Floats
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position

#: Minutes between the departures that are tried. No usual headway divides it, so they meet a line
#: at all points of its cycle.
SAMPLE_MINUTES = 23
#: Minutes at the stop before the vehicle leaves, and that each ride must save to be worth taking.
EARLY, WORTH_A_RIDE = 1.0, 2.0
#: So many runs in a row may be passed over, as they do not let one on or off.
MOST_TRIES = 5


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


def dates_of(feed: DataFile, on_wait: OnWait = unheeded) -> Dates:
    build = partial(in_preparer, "feed", "survey", Library().path_of(feed), feed.name)
    folder = prepared(folder_for(feed) / "survey", build, [feed], "Checking the timetable", on_wait)
    return Dates(*map(dt.date.fromisoformat, json.loads((folder / "survey.json").read_bytes())))


_router = lru_cache(maxsize=2)(raptor.Router)


class Transit:
    def __init__(
        self, area: Area, feeds: Sequence[DataFile], speed: float, on_wait: OnWait
    ) -> None:
        if area.extent is None:
            raise InputError(f"{area.file.name} has no streets in this area.")
        sources = [(Library().path_of(feed), feed.name) for feed in feeds]
        subject = repr(([feed.fingerprint for feed in feeds], float(speed))).encode()
        self._folder = prepared(
            area.folder / f"transit-{hashlib.sha256(subject).hexdigest()[:20]}",
            partial(
                in_preparer, "transit_build", "build_transit", sources, area.pbf, area.extent, speed
            ),
            [area.file, *feeds],
            "Preparing the timetable",
            on_wait,
        )
        self._router, self._on_wait = _router(self._folder / "router", speed), on_wait
        self._register = FeedIndex(self._folder)
        self.warnings = self._register.warnings()

    def services_on(self, date: dt.date) -> Hashable:
        """Equal for days on which the same runs, and false if nothing does."""
        return self._register.services_on(date)

    def typical(
        self, positions: Sequence[Position], days: Sequence[Sequence[dt.datetime]]
    ) -> list[Floats]:
        """For each day, the median minutes over its departures, waiting included."""
        distinct, back = np.unique(np.array(positions, float), axis=0, return_inverse=True)
        medians, done, steps = [], 0, sum(map(len, days))

        def fill(moment: dt.datetime, costs: Floats, new: np.ndarray) -> None:
            self._on_wait(f"Working out typical times, {20 * done // steps * 5}%")
            costs[:] = self._router.seconds(distinct, distinct, moment)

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
            later = moment + dt.timedelta(minutes=wait)
            found = filter(None, self._router.journeys(origin, destination, later))
            worthwhile = [steps for steps in found if wait + _burden(steps) < on_foot]
            barred = [steps for steps in worthwhile if not all(map(self._is_allowed, steps))]
            if allowed := [steps for steps in worthwhile if steps not in barred]:
                steps = min(allowed, key=_burden)
                best, on_foot = self._journey(steps, wait), wait + _burden(steps)
            if not barred:
                break
            wait += min(map(_time_to_spare, barred)) // 60 + 1
        return best

    def _is_allowed(self, step: raptor.Step) -> bool:
        """cafein boards and alights wherever a run calls."""
        return not step.run or self._register.allows(step.run, step.board, step.alight)

    def _journey(self, steps: list[raptor.Step], wait: float) -> Journey:
        rides, line = [], list[Position]()
        for step in steps:
            points = step.line
            if step.run:
                run = self._register.run(step.run)
                on, off = map(self._register.stop, (step.board, step.alight))
                points = points or [on.position, off.position]
                names = run.vehicle, run.line, run.headsign, on.name, off.name
                times = wait + step.depart / 60, wait + step.arrive / 60
                span = len(line), len(line) + len(points)
                rides.append(Ride(*names, *times, run.id, run.route_id, on.id, off.id, span))
            line += points
        return Journey(wait + steps[-1].arrive / 60, tuple(rides), tuple(line))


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
