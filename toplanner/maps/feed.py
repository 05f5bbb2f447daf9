"""Reads a GTFS feed's own tables: to check it, and to keep the part that serves an area.

This runs in the preparing process.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import json
import posixpath
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path

import pandas as pd

from toplanner.errors import InputError
from toplanner.maps.box import Box
from toplanner.maps.feed_index import WEEKDAYS
from toplanner.maps.files import MB, megabytes

MOST_UNPACKED_BYTES = 3_000 * MB
MOST_INNER_FEEDS = 20
ROWS_AT_ONCE = 200_000
_REQUIRED = {
    "agency": (),
    "stops": ("stop_id", "stop_lat", "stop_lon"),
    "routes": ("route_id", "route_type"),
    "trips": ("route_id", "service_id", "trip_id"),
    "stop_times": ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"),
}
_OPTIONAL = {
    "calendar": ("service_id", "start_date", "end_date"),
    "calendar_dates": ("service_id", "date", "exception_type"),
    "frequencies": ("trip_id", "start_time", "end_time", "headway_secs"),
    "transfers": ("transfer_type",),
    "shapes": ("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"),
}


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"The timetable {name} is damaged: {cause}.")


def _opened(path: Path, name: str) -> tuple[zipfile.ZipFile, list[zipfile.ZipInfo]]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        cause = "it is not a whole zip archive, as after a download that broke off"
        raise _damaged(name, cause) from None
    members = [m for m in archive.infolist() if "__MACOSX" not in m.filename]
    if (size := sum(member.file_size for member in members)) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {megabytes(size)}, and a timetable may unpack to "
            f"{megabytes(MOST_UNPACKED_BYTES)}. Use one of a smaller region."
        )
    return archive, members


def feeds_in(path: Path, name: str) -> list[Feed]:
    """Return the file's feed, or the feeds that it holds as zips, as some cities publish them."""
    archive, members = _opened(path, name)
    inner = [member for member in members if member.filename.lower().endswith(".zip")]
    if not inner or any(m.filename.lower().endswith("stop_times.txt") for m in members):
        return [Feed(path, name)]
    if len(inner) > MOST_INNER_FEEDS:
        raise InputError(
            f"{name} holds {len(inner):,} timetables, and one file may hold {MOST_INNER_FEEDS}. "
            "Unpack it, and add those of your area."
        )
    feeds = []
    for member in inner:
        copy = Path(tempfile.mkdtemp(), "feed.zip")
        try:
            with archive.open(member) as packed, copy.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise _damaged(name, "a zip within it cannot be read") from None
        feeds.append(Feed(copy, name))
    return feeds


class Feed:
    """One GTFS feed, whose tables are read as they are needed."""

    def __init__(self, path: Path, name: str) -> None:
        self.name = name
        self._zip, members = _opened(path, name)
        # Many are packed with their folder.
        self._members = {posixpath.basename(m.filename).lower(): m for m in members}
        lacking = [f"{table}.txt" for table in _REQUIRED if not self.has(table)]
        if not (self.has("calendar") or self.has("calendar_dates")):
            lacking.append("calendar.txt")
        if lacking:
            raise InputError(f"{name} is not a whole GTFS feed: it has no {', '.join(lacking)}.")

    def damaged(self, cause: str) -> InputError:
        return _damaged(self.name, cause)

    @property
    def bytes_of_calls(self) -> int:
        """The size of its largest table, which bounds the number of its stop times."""
        return self._members["stop_times.txt"].file_size

    def has(self, table: str) -> bool:
        member = self._members.get(f"{table}.txt")
        return member is not None and member.file_size > 3

    def parts(self, table: str) -> Iterator[pd.DataFrame]:
        """As text, a few rows at a time."""
        if not self.has(table):
            return
        try:
            with self._zip.open(self._members[f"{table}.txt"]) as file:
                for part in pd.read_csv(
                    file,
                    dtype=str,
                    keep_default_na=False,
                    chunksize=ROWS_AT_ONCE,
                    encoding_errors="replace",
                    skipinitialspace=True,
                    index_col=False,
                ):
                    part.columns = part.columns.str.strip()
                    if lacking := [c for c in (_REQUIRED | _OPTIONAL)[table] if c not in part]:
                        raise self.damaged(f"{table}.txt has no column {', '.join(lacking)}")
                    # The rows of a flexible service name an area, and have no stop.
                    yield part[part.stop_id.str.strip() != ""] if table == "stop_times" else part
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise self.damaged(f"{table}.txt cannot be read ({str(error).strip()[:120]})") from None

    def table(self, table: str) -> pd.DataFrame:
        empty = pd.DataFrame(columns=(_REQUIRED | _OPTIONAL)[table], dtype=str)
        return pd.concat(list(self.parts(table)) or [empty], ignore_index=True)

    def stops_in(self, box: Box) -> set[str]:
        stops = self.table("stops")
        lat, lon = (
            pd.to_numeric(stops[f"stop_{axis}"], errors="coerce") for axis in ("lat", "lon")
        )
        return set(
            stops.stop_id[lat.between(box.south, box.north) & lon.between(box.west, box.east)]
        )

    def write_serving(self, box: Box, dates: Collection[dt.date], folder: Path) -> int:
        """Write the whole runs that stop in the box twice or more, and return their stop times' count.

        If any `dates` are given, only the runs on those are written.
        """
        stops = self.stops_in(box)
        calls = [p.trip_id[p.stop_id.isin(stops)].value_counts() for p in self.parts("stop_times")]
        counts = pd.concat(calls).groupby(level=0).sum()
        trips = self.table("trips")
        trips = trips[trips.trip_id.isin(counts.index[counts > 1])]
        if dates:
            trips = trips[trips.service_id.isin(self._services_on(dates))]
        if trips.empty:
            return 0
        folder.mkdir()
        trips.to_csv(folder / "trips.txt", index=False)
        for table in ("agency", "stops", "routes"):
            self._copy(table, folder)
        # Under another name, as the router has no use for them and may refuse their newer forms.
        self.table("transfers").to_csv(folder / "changes.txt", index=False)
        for table in ("calendar", "calendar_dates"):
            self._copy(table, folder, "service_id", set(trips.service_id))
        self._copy("shapes", folder, "shape_id", set(trips.get("shape_id", ())))
        self._copy("frequencies", folder, "trip_id", set(trips.trip_id))
        return self._copy("stop_times", folder, "trip_id", set(trips.trip_id))

    def _services_on(self, dates: Collection[dt.date]) -> set[str]:
        weekly, single = self.table("calendar"), self.table("calendar_dates")
        weekly = weekly.reindex(columns=[*_OPTIONAL["calendar"], *WEEKDAYS], fill_value="0")
        found: set[str] = set()
        for date in dates:
            text = f"{date:%Y%m%d}"
            is_on = (weekly.start_date <= text) & (weekly.end_date >= text)
            usual = set(weekly.service_id[is_on & (weekly[WEEKDAYS[date.weekday()]] == "1")])
            today = single[single.date.str.strip() == text]
            is_added = today.exception_type.str.strip() == "1"
            found |= (usual - set(today.service_id[~is_added])) | set(today.service_id[is_added])
        return found

    def _copy(self, table: str, folder: Path, column: str = "", kept: Collection[str] = ()) -> int:
        rows = 0
        for number, part in enumerate(self.parts(table)):
            part = part[part[column].isin(kept)] if column else part
            part.to_csv(folder / f"{table}.txt", index=False, header=number == 0, mode="a")
            rows += len(part)
        return rows


def survey(source: Path, name: str, folder: Path) -> None:
    """Save the dates that a file covers, and its size. Of large tables, only the start is checked."""
    feeds = feeds_in(source, name)
    firsts, lasts, busy = zip(*map(_dates, feeds), strict=True)
    dates = (min(firsts), max(lasts), min(max(busy), max(lasts)))
    found = [*(day.date().isoformat() for day in dates), sum(f.bytes_of_calls for f in feeds)]
    (folder / "survey.json").write_text(json.dumps(found), "utf-8")


def _dates(feed: Feed) -> tuple[pd.Timestamp, pd.Timestamp, pd.Timestamp]:
    for table in _REQUIRED:
        with contextlib.closing(feed.parts(table)) as parts:  # type: ignore[type-var]
            if next(parts).empty:
                raise feed.damaged(f"{table}.txt has no rows")
    weekly, single = feed.table("calendar"), feed.table("calendar_dates")
    added = single.date[single.exception_type.str.strip() == "1"]
    texts = pd.concat([weekly.start_date, weekly.end_date, added], ignore_index=True).str.strip()
    dates = pd.to_datetime(texts, format="%Y%m%d", errors="coerce")
    if dates.isna().any():
        raise feed.damaged(f"its calendar has the date '{texts[dates.isna()].iloc[0][:20]}'")
    if dates.empty:
        raise feed.damaged("its calendar has no day on which anything runs")
    return dates.min(), dates.max(), _first_busy_day(feed, dates.min())


def _first_busy_day(feed: Feed, first: pd.Timestamp) -> pd.Timestamp:
    """Many feeds begin with weeks in which only a few lines run."""
    runs = feed.table("trips").service_id.value_counts()
    weekly, single = feed.table("calendar"), feed.table("calendar_dates")
    weekly = weekly.reindex(columns=[*_OPTIONAL["calendar"], *WEEKDAYS], fill_value="0")
    signs = single.exception_type.str.strip().map({"1": 1, "2": -1}).astype(float)
    usual, added = (table.service_id.map(runs).astype(float) for table in (weekly, single))
    changes, counts = (added * signs).groupby(single.date.str.strip()).sum(), {}
    for day in pd.date_range(first, periods=400):
        text = f"{day:%Y%m%d}"
        is_on = (weekly.start_date <= text) & (weekly.end_date >= text)
        counts[day] = usual[is_on & (weekly[WEEKDAYS[day.weekday()]] == "1")].sum()
        counts[day] += changes.get(text, 0)
    enough = 0.8 * max(counts.values())
    return next((day for day, count in counts.items() if count >= enough), first)
