"""Joins feeds and an area's streets into a router. This runs in the preparing process."""

from __future__ import annotations

import contextlib
import sqlite3
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.box import Box
from toplanner.maps.feed import Feed

#: Of all feeds together, in the runs that serve the area.
MOST_STOP_TIMES = 6_000_000
#: By GTFS's `route_type`, and by the hundreds of its extended types.
_VEHICLES = {
    0: "Tram",
    1: "Metro",
    2: "Train",
    3: "Bus",
    4: "Ferry",
    5: "Cable car",
    6: "Cable car",
}
_VEHICLES |= {7: "Funicular", 11: "Trolleybus", 12: "Monorail", 100: "Train", 200: "Coach"}
_VEHICLES |= {300: "Train", 400: "Metro", 700: "Bus", 800: "Trolleybus", 900: "Tram", 1000: "Ferry"}
_VEHICLES |= {1200: "Ferry", 1300: "Cable car", 1400: "Funicular"}


def build_transit(
    sources: Sequence[tuple[Path, str]], pbf: Path, box: Box, speed: float, folder: Path
) -> None:
    parts, total = list[Path](), 0
    for path, name in sources:
        parts.append(Path(tempfile.gettempdir(), f"feed-{len(parts)}"))
        count = Feed(path, name).write_serving(box, parts[-1])
        if not count:
            raise InputError(f"Nothing in {name} runs in the trip's area. Is it another city's?")
        if (total := total + count) > MOST_STOP_TIMES:
            raise InputError(
                f"The timetables have over {MOST_STOP_TIMES:,} stop times in the trip's area, the "
                "most that can be prepared. Use fewer feeds, or places closer together."
            )
    try:
        raptor.build(parts, pbf, speed, folder / "router")
    except (ValueError, KeyError) as error:
        cause = str(error).replace(tempfile.gettempdir(), "").strip(" .")[:200]
        names = " or ".join(name for _, name in sources)
        raise InputError(f"The timetable {names} is damaged: {cause}.") from None
    with contextlib.closing(sqlite3.connect(folder / "names.sqlite")) as database, database:
        database.execute("CREATE TABLE runs (feed, id, route_id, vehicle, line, headsign)")
        database.execute("CREATE TABLE stops (feed, id, name, lat, lon)")
        for number, part in enumerate(parts):
            _add_names(database, number, part)
        database.execute("CREATE INDEX runs_by_id ON runs (id)")
        database.execute("CREATE INDEX stops_by_id ON stops (id)")


def _add_names(database: sqlite3.Connection, feed: int, folder: Path) -> None:
    def rows(table: str, *columns: str) -> list[tuple[str, ...]]:
        frame = pd.read_csv(folder / f"{table}.txt", dtype=str, keep_default_na=False)
        return list(frame.reindex(columns=columns, fill_value="").itertuples(index=False))

    lines = {}
    for route, kind, short, long in rows(
        "routes", "route_id", "route_type", "route_short_name", "route_long_name"
    ):
        code = int(kind) if kind.isdecimal() else -1
        vehicle = _VEHICLES.get(code if code < 100 else code // 100 * 100, "Line")
        lines[route] = vehicle, short or long
    runs = rows("trips", "trip_id", "route_id", "trip_headsign")
    database.executemany(
        "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?)",
        ((feed, run, route, *lines.get(route, ("Line", route)), sign) for run, route, sign in runs),
    )
    stops = rows("stops", "stop_id", "stop_name", "stop_lat", "stop_lon")
    database.executemany("INSERT INTO stops VALUES (?, ?, ?, ?, ?)", ((feed, *s) for s in stops))
