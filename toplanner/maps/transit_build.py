"""Joins feeds and an area's streets into a router. This runs in the preparing process."""

from __future__ import annotations

import contextlib
import datetime as dt
import re
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.box import Box
from toplanner.maps.feed import feeds_in
from toplanner.maps.feed_index import FILE_NAME, TABLES
from toplanner.maps.networks import write_as_map
from toplanner.travel.network import Network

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
_TIMES = ("arrival_time", "departure_time")
#: 1 forbids it, and 2 needs a call to the operator beforehand.
_BARS = {"on": "pickup_type", "off": "drop_off_type"}


def build_transit(
    sources: Sequence[tuple[Path, str]],
    streets: Path,
    box: Box,
    speed: float,
    dates: Sequence[dt.date],
    folder: Path,
) -> None:
    """Save the router and the index of the feeds. With `dates`, they have only those days' runs."""
    parts, idle, total = dict[Path, str](), list[str](), 0
    for path, name in sources:
        count = 0
        for feed in feeds_in(path, name):
            part = Path(tempfile.gettempdir(), f"feed-{len(parts)}")
            if written := feed.write_serving(box, dates, part):
                parts[part], count = name, count + written
        if not count:
            days = " on its days" if dates else ""
            idle.append(f"Nothing in {name} runs in the trip's area{days}. Is it another city's?")
        if (total := total + count) > MOST_STOP_TIMES:
            raise InputError(
                f"The timetables have over {MOST_STOP_TIMES:,} stop times in the trip's area and days, the "
                "most that can be prepared. Use fewer feeds or days, or places closer together."
            )
    if not parts:
        raise InputError(idle[0])
    # With the map itself, the router would walk through the gates that the streets' times go round.
    write_as_map(Network.load(streets), pbf := Path(tempfile.gettempdir(), "streets.osm.pbf"))
    try:
        raptor.build(list(parts), pbf, speed, folder / "router")
    except (ValueError, KeyError) as error:
        raise _damaged(str(error), parts) from None
    with contextlib.closing(sqlite3.connect(folder / FILE_NAME)) as database, database:
        for table, columns in TABLES.items():
            database.execute(f"CREATE TABLE {table} (feed, {', '.join(columns)})")
            database.execute(f"CREATE INDEX {table}_by_id ON {table} (id)")
        database.executemany("INSERT INTO warnings VALUES (NULL, ?)", zip(idle))
        for number, (part, name) in enumerate(parts.items()):
            for table, rows in _register_of(part, name).items():
                marks = ", ".join("?" * len(TABLES[table]))
                database.executemany(f"INSERT INTO {table} VALUES ({number}, {marks})", rows)


def _damaged(message: str, parts: dict[Path, str]) -> InputError:
    names = [name for part, name in parts.items() if str(part) in message] or parts.values()
    # The count of records is within the part that was kept, and so would mislead.
    cause = re.sub(
        r"^could not read GTFS feed '[^']*': |CSV deserialize error: record [^)]*\): ", "", message
    )
    return InputError(f"The timetable {' or '.join(names)} is damaged: {cause.strip(' .')[:200]}.")


def _register_of(part: Path, name: str) -> dict[str, Iterable[Sequence[str]]]:
    def table(title: str, *columns: str) -> pd.DataFrame:
        path = part / f"{title}.txt"
        if not path.exists():
            return pd.DataFrame(columns=columns, dtype=str)
        own = pd.read_csv(path, dtype=str, keep_default_na=False, usecols=lambda c: c in columns)
        return own.reindex(columns=columns, fill_value="").astype(str)

    def rows(title: str, *columns: str) -> Iterable[Sequence[str]]:
        return ([own, *map(str.strip, rest)] for own, *rest in table(title, *columns).to_numpy())

    lines = {}
    for route, kind, short, long in rows(
        "routes", "route_id", "route_type", "route_short_name", "route_long_name"
    ):
        code = int(kind) if kind.isdecimal() else -1
        lines[route] = (
            _VEHICLES.get(code if code < 100 else code // 100 * 100, "Line"),
            short or long,
        )
    runs = rows("trips", "trip_id", "route_id", "trip_headsign")
    calls = table(
        "stop_times",
        "trip_id",
        "stop_id",
        "stop_sequence",
        "stop_headsign",
        *_TIMES,
        *_BARS.values(),
    )
    signed = calls[calls.stop_headsign.str.strip() != ""]
    frequencies = table("frequencies", "trip_id", *TABLES["headways"][1:], "exact_times")
    stops = table("stops", "stop_id", "stop_timezone")
    zones = stops.stop_timezone[stops.stop_id.isin(calls.stop_id) & (stops.stop_timezone != "")]
    return {
        "runs": (
            (run, route, *lines.get(route, ("Line", route)), sign) for run, route, sign in runs
        ),
        "stops": rows("stops", "stop_id", "stop_name", "stop_lat", "stop_lon", "parent_station"),
        "signs": signed[["trip_id", "stop_id", "stop_headsign"]].to_numpy().tolist(),
        "headways": frequencies[frequencies.exact_times != "1"].iloc[:, :-1].to_numpy().tolist(),
        "changes": rows("changes", "from_stop_id", *TABLES["changes"][1:]),
        "zones": [
            (zone.strip(), zones.mode().iloc[0].strip() if len(zones) else zone.strip())
            for zone in table("agency", "agency_timezone").agency_timezone[:1]
        ],
        "barred": _barred(calls),
        "weekly": rows("calendar", "service_id", *TABLES["weekly"][1:]),
        "single": rows("calendar_dates", "service_id", *TABLES["single"][1:]),
        "warnings": zip(_faults(name, calls, frequencies)),
    }


def _barred(calls: pd.DataFrame) -> Iterator[Sequence[str]]:
    """Its last call says nothing of getting on, nor its first of getting off: a loop has both at one stop."""
    order = pd.to_numeric(calls.stop_sequence, errors="coerce")
    for action, end in (("on", "max"), ("off", "min")):
        is_end = order == order.groupby(calls.trip_id).transform(end)
        own = calls[calls[_BARS[action]].isin(("1", "2")) & ~is_end]
        yield from ((run, stop, action) for run, stop in zip(own.trip_id, own.stop_id, strict=True))


def _faults(name: str, calls: pd.DataFrame, frequencies: pd.DataFrame) -> Iterator[str]:
    """cafein leaves such runs out without a word."""
    checks = [(calls, column, r"\s*(\d+:[0-5]\d:[0-5]\d)?\s*") for column in _TIMES]
    for frame, column, pattern in (*checks, (frequencies, "headway_secs", r"\s*0*[1-9]\d*\s*")):
        bad = frame[~frame[column].str.fullmatch(pattern).astype(bool)]
        if count := bad.trip_id.nunique():
            yield (
                f"{name} is damaged in {count:,} of its runs, which may be missed: "
                f"'{bad[column].iloc[0][:20]}' is no {column}."
            )
            return
