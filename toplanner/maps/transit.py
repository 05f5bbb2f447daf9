"""Timetables in an area: typical times, and the journey at a given moment."""

from __future__ import annotations

import contextlib
import datetime as dt
import hashlib
import json
import math
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.atlas import Area, in_preparer
from toplanner.maps.files import DataFile
from toplanner.maps.library import Library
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

    def runs_on(self, date: dt.date) -> int:
        return self._router.runs_on(date)

    def typical(
        self, positions: Sequence[Position], days: Sequence[Sequence[dt.datetime]]
    ) -> Floats:
        """Minutes, waiting included: the median over a day's departures, on the slowest day."""
        distinct, back = np.unique(np.array(positions, float), axis=0, return_inverse=True)
        slowest, done, steps = np.zeros((len(distinct), len(distinct))), 0, sum(map(len, days))

        def fill(moment: dt.datetime, costs: Floats, new: np.ndarray) -> None:
            self._on_wait(f"Working out typical times, {20 * done // steps * 5}%")
            costs[:] = self._router.seconds(distinct, distinct, moment)

        for moments in days:
            samples = []
            for moment in moments:
                tables = Tables(self._folder, moment.isoformat())
                samples.append(tables.between(distinct, partial(fill, moment)))
                done += 1
            slowest = np.maximum(slowest, np.sort(samples, axis=0)[len(samples) // 2])
        return slowest[np.ix_(back, back)] / 60 + EARLY

    def journey(
        self, origin: Position, destination: Position, moment: dt.datetime, on_foot: float
    ) -> Journey | None:
        """None if nothing is worth taking beside a walk of `on_foot` minutes."""
        found = self._router.journeys(origin, destination, moment + dt.timedelta(minutes=EARLY))

        def burden(steps: list[raptor.Step]) -> float:
            rides = sum(bool(step.run) for step in steps)
            return EARLY + steps[-1].arrive / 60 + WORTH_A_RIDE * max(rides, 1)

        best = min(filter(None, found), key=burden, default=None)
        if best is None or burden(best) >= on_foot:
            return None
        rides, line = [], list[Position]()
        for step in best:
            if step.run:
                ride, ends = self._ride(step, len(line))
                rides.append(ride)
            line += step.line or (ends if step.run else [])
        return Journey(EARLY + best[-1].arrive / 60, tuple(rides), tuple(line))

    def _ride(self, step: raptor.Step, first: int) -> tuple[Ride, list[Position]]:
        address = f"{(self._folder / 'names.sqlite').absolute().as_uri()}?immutable=1"
        with contextlib.closing(sqlite3.connect(address, uri=True)) as database:

            def row(table: str, key: str) -> Any:
                # Where feeds share an id, cafein puts the feed's number before it.
                feed, _, bare = key.partition(":")
                query = f"SELECT * FROM {table} WHERE id = ? OR (id = ? AND CAST(feed AS TEXT) = ?)"
                return database.execute(query, (key, bare, feed)).fetchone()[1:]

            run, route, *words = row("runs", step.run)
            board, alight = row("stops", step.board), row("stops", step.alight)
        times = EARLY + step.depart / 60, EARLY + step.arrive / 60
        span = first, first + (len(step.line) or 2)
        names, ids = (board[1] or board[0], alight[1] or alight[0]), (board[0], alight[0])
        ride = Ride(words[0], words[1], words[2], *names, *times, run, route, *ids, span)
        return ride, [(float(stop[2]), float(stop[3])) for stop in (board, alight)]


def departures(date: dt.date, leaves: float, length: float) -> tuple[dt.datetime, ...]:
    """Those tried for a day. They lie on one grid, so that days of other lengths share them."""
    step = SAMPLE_MINUTES * max(1, math.ceil(length / 960)) if length >= 180 else 7
    first = math.ceil(leaves / step)
    last = max(first, math.floor((leaves + min(length, 2_880)) / step))
    midnight = dt.datetime.combine(date, dt.time())
    return tuple(midnight + dt.timedelta(minutes=step * k) for k in range(first, last + 1))
