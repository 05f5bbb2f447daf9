"""What the feeds say beyond their times: names, calendars, and where one may not get on or off.

`transit_build` writes it, as SQLite. Each row has the number of its feed.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import math
import re
import sqlite3
from pathlib import Path
from typing import Any, NamedTuple

from toplanner.travel.position import Position

FILE_NAME = "register.sqlite"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
TABLES = {
    "runs": ("id", "route_id", "vehicle", "line", "headsign"),
    "stops": ("id", "name", "lat", "lon", "parent"),
    # What a run's sign says at a stop, where that differs from its usual one.
    "signs": ("id", "stop_id", "headsign"),
    # The runs that have no fixed departures.
    "headways": ("id", "start_time", "end_time", "headway_secs"),
    "changes": (
        *("id", "to_stop_id", "from_route_id", "to_route_id", "from_trip_id", "to_trip_id"),
        *("transfer_type", "min_transfer_time"),
    ),
    # The time zone of the agency, in which the times are given, and that of the stops.
    "zones": ("id", "local"),
    "barred": ("id", "stop_id", "action"),
    "weekly": ("id", "start_date", "end_date", *WEEKDAYS),
    "single": ("id", "date", "exception_type"),
    "warnings": ("id",),
}


def _seconds(time: str) -> int:
    found = re.fullmatch(r"\s*(\d+):(\d\d):(\d\d)\s*", time)
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3]) if found else 0


class Run(NamedTuple):
    id: str
    route_id: str
    vehicle: str
    line: str
    headsign: str


class Stop(NamedTuple):
    id: str
    name: str
    position: Position
    #: The id of the station that it is part of, if any.
    parent: str


class FeedIndex:
    """Its keys are cafein's ids."""

    def __init__(self, folder: Path) -> None:
        self._address = f"{(folder / FILE_NAME).absolute().as_uri()}?immutable=1"

    def run(self, key: str) -> Run:
        return Run(*self._with_id("runs", key)[0])

    def stop(self, key: str) -> Stop:
        own, name, lat, lon, parent = self._with_id("stops", key)[0]
        return Stop(own, name or own, (float(lat), float(lon)), parent)

    def stop_positions(self) -> list[Position]:
        rows = self._select("SELECT * FROM stops", ())
        return [(float(lat), float(lon)) for *_, lat, lon, _ in rows if lat and lon]

    def allows(self, run: str, board: str, alight: str) -> bool:
        barred = {row[1:] for row in self._with_id("barred", run)}
        return not barred or not barred & {
            (self.stop(board).id, "on"),
            (self.stop(alight).id, "off"),
        }

    def headsign(self, run: str, board: str) -> str:
        """Return what the run's sign says at that stop."""
        stop = self.stop(board).id
        signs = (sign.strip() for _, at, sign in self._with_id("signs", run) if at == stop)
        return next(signs, self.run(run).headsign)

    def headway(self, run: str, seconds: float) -> float:
        """Return the minutes between departures at that time of day, or 0 if the run has fixed times."""
        periods = [
            (max(_seconds(start) - seconds, seconds - _seconds(end), 0), int(headway) / 60)
            for _, start, end, headway in self._with_id("headways", run)
            if headway.strip().isdecimal()
        ]
        return min(periods, default=(0, 0.0))[1]

    def change_seconds(self, first: str, alight: str, second: str, board: str) -> float | None:
        """Return the least time that the feed gives a change: infinite if forbidden, None if unsaid."""
        runs, off, on = (self.run(first), self.run(second)), self.stop(alight), self.stop(board)
        own = (runs[0].route_id, runs[1].route_id, runs[0].id, runs[1].id)
        feed = alight.removesuffix(off.id)
        rules = [
            # The most specific counts: one for runs, then for routes, and then for stops.
            (
                (sum(map(bool, only[2:])), sum(map(bool, only)), start == off.id, end == on.id),
                kind,
                least,
            )
            for key in filter(None, [alight, off.parent and feed + off.parent])
            for start, end, *only, kind, least in self._with_id("changes", key)
            if end in (on.id, on.parent or on.id)
            and all(wanted in ("", given) for wanted, given in zip(only, own, strict=True))
        ]
        _, kind, least = max(rules, default=((), "", ""))
        if kind == "2" and least.isdecimal():
            return float(least)
        # The next vehicle waits, or is the same one.
        return {"1": 0.0, "4": 0.0, "3": math.inf}.get(kind)

    def zones(self) -> list[tuple[str, str]]:
        """Return each feed's time zone, with that of its stops."""
        return self._select("SELECT id, local FROM zones", ())

    def services_on(self, date: dt.date) -> frozenset[tuple[int, str]]:
        query = f"""
            SELECT feed, id FROM weekly
                WHERE :day BETWEEN start_date AND end_date AND {WEEKDAYS[date.weekday()]} = '1'
            EXCEPT SELECT feed, id FROM single WHERE date = :day AND exception_type = '2'
            UNION SELECT feed, id FROM single WHERE date = :day AND exception_type = '1'
        """
        return frozenset(self._select(query, {"day": f"{date:%Y%m%d}"}))

    def warnings(self) -> list[str]:
        return [text for (text,) in self._select("SELECT id FROM warnings", ())]

    def _with_id(self, table: str, key: str) -> list[Any]:
        # Where feeds share an id, cafein puts the feed's number before it.
        feed, _, bare = key.partition(":")
        query = f"SELECT * FROM {table} WHERE id = ? OR (id = ? AND CAST(feed AS TEXT) = ?)"
        return [row[1:] for row in self._select(query, (key, bare, feed))]

    def _select(self, query: str, values: Any) -> list[Any]:
        with contextlib.closing(sqlite3.connect(self._address, uri=True)) as database:
            return database.execute(query, values).fetchall()
