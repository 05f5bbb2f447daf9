"""What the feeds say beyond their times: names, calendars, and where one may not get on or off.

`transit_build` writes it, as SQLite. Each row has the number of its feed.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import sqlite3
from pathlib import Path
from typing import Any, NamedTuple

from toplanner.travel.position import Position

FILE_NAME = "register.sqlite"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
TABLES = {
    "runs": ("id", "route_id", "vehicle", "line", "headsign"),
    "stops": ("id", "name", "lat", "lon"),
    "barred": ("id", "stop_id", "action"),
    "weekly": ("id", "start_date", "end_date", *WEEKDAYS),
    "single": ("id", "date", "exception_type"),
    "warnings": ("id",),
}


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


class FeedIndex:
    """Its keys are cafein's ids."""

    def __init__(self, folder: Path) -> None:
        self._address = f"{(folder / FILE_NAME).absolute().as_uri()}?immutable=1"

    def run(self, key: str) -> Run:
        return Run(*self._with_id("runs", key)[0])

    def stop(self, key: str) -> Stop:
        own, name, lat, lon = self._with_id("stops", key)[0]
        return Stop(own, name or own, (float(lat), float(lon)))

    def allows(self, run: str, board: str, alight: str) -> bool:
        barred = {row[1:] for row in self._with_id("barred", run)}
        return not barred or not barred & {
            (self.stop(board).id, "on"),
            (self.stop(alight).id, "off"),
        }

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
