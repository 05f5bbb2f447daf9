"""A map as its users see it: its towns, and the prepared areas in it."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from toplanner.errors import InputError
from toplanner.maps.box import Box
from toplanner.maps.builders import in_preparer
from toplanner.maps.files import MB, DataFile
from toplanner.maps.library import Library
from toplanner.maps.manifest import is_intact
from toplanner.maps.preparing import folder_for, prepared, short_name
from toplanner.maps.sights import Sight
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position

#: A map up to this size is prepared whole, once for all trips.
SMALL_BYTES = 15 * MB
#: A cut reaches so far beyond the places, and serves while they stay so far within it.
MARGIN_KM, LEAST_MARGIN_KM = 3.0, 1.5
LONGEST_SIDE_KM = 300
#: A cut with more than so many times the area that a trip needs would slow that trip down.
MOST_EXCESS = 10


class Town(NamedTuple):
    name: str
    position: Position


def _json(path: Path) -> Any:
    return json.loads(path.read_bytes())


@dataclass(frozen=True)
class Area:
    """A part of a map that has been read, or all of it."""

    file: DataFile
    folder: Path

    @cached_property
    def box(self) -> Box | None:
        """What was cut out."""
        return (box := _json(self.folder / "area.json")["box"]) and Box(*box)

    @cached_property
    def extent(self) -> Box | None:
        """How far its streets reach, if it has any."""
        return (extent := _json(self.folder / "area.json")["extent"]) and Box(*extent)

    @property
    def pbf(self) -> Path:
        return self.folder / "area.osm.pbf"

    @property
    def scenery(self) -> Path:
        return self.folder / "scenery.npz"

    @property
    def names(self) -> Path:
        return self.folder / "names.json"

    def sights(self) -> list[Sight]:
        """The best first."""
        rows = _json(self.folder / "sights.json")
        return [Sight(row[0], tuple(row[1]), *row[2:]) for row in rows]

    def addresses(self, on_wait: OnWait) -> Path:
        """Return the file of its house numbers, which are read when they are first asked for."""
        build = partial(in_preparer, "search.collecting", "collect_addresses", self.pbf)
        doing = "Reading the map's addresses"
        return (
            prepared(self.folder / "addresses", build, [self.file], doing, on_wait)
            / "addresses.json"
        )

    def network(self, mode: str, by_limits: bool, on_wait: OnWait) -> Path:
        build = partial(
            in_preparer, "networks", "build_network", self.pbf, self.file.name, mode, by_limits
        )
        folder = prepared(
            self.folder / f"{mode}{'-by-limits' * by_limits}",
            build,
            [self.file],
            "Preparing the streets",
            on_wait,
        )
        return folder / "network.npz"


class PreparedMap:
    """Making one reads the file through, unless that has been done."""

    def __init__(self, file: DataFile, on_wait: OnWait = unheeded) -> None:
        self.file, self._on_wait = file, on_wait
        self._source, self._folder = Library().path_of(file), folder_for(file)
        self.is_small = self._source.stat().st_size <= SMALL_BYTES
        build = partial(in_preparer, "pbf", "survey", self._source, file.name)
        folder = prepared(self._folder / "survey", build, [file], "Checking the map", on_wait)
        survey = _json(folder / "survey.json")
        #: The largest first.
        self.towns = [Town(name, tuple(position)) for name, position in survey["towns"]]
        #: As the file states them, or else roughly.
        self.bounds: Box | None = survey["bounds"] and Box(*survey["bounds"])
        self._is_exact: bool = survey["is_exact"]

    @staticmethod
    def if_ready(file: DataFile) -> PreparedMap | None:
        """For a page, which cannot wait."""
        is_ready = is_intact(folder_for(file) / "survey") and Library().find(file)
        return PreparedMap(file) if is_ready else None

    def may_hold(self, position: Position) -> bool:
        margin = 0.1 if self._is_exact else 5
        return self.bounds is None or self.bounds.widened(margin).holds(position)

    def has_well_within(self, position: Position) -> bool:
        """Return whether the position is surely on the map, where `may_hold` allows for doubt."""
        return self.bounds is None or self.bounds.widened(0.25).holds(position)

    def area_for(self, positions: Sequence[Position]) -> Area:
        """Around those of the positions that are on the map."""
        if found := self.ready_area_for(positions):
            return found
        if self.is_small:
            return self.whole()
        box = self._box_for(positions, MARGIN_KM)
        if box is None:
            raise self.nothing_on_it()
        if (side := max(box.sides_km)) > LONGEST_SIDE_KM:
            raise InputError(
                f"The places span {side:,.0f} km, and a map is prepared for up to "
                f"{LONGEST_SIDE_KM} km. Skip those that lie far from the rest."
            )
        box = box.rounded()
        return self._read(f"area_{short_name(tuple(box))}", box)

    def whole(self) -> Area:
        return self._read("area_whole", None)

    def ready_area_for(self, positions: Sequence[Position]) -> Area | None:
        """The oldest that will do, so that a trip keeps its times when further areas are cut."""
        folders = list(filter(is_intact, self._folder.glob("area_*")))
        folders.sort(key=lambda folder: (folder / "area.json").stat().st_mtime_ns)
        areas = [Area(self.file, folder) for folder in folders]
        needed, usual = (self._box_for(positions, km) for km in (LEAST_MARGIN_KM, MARGIN_KM))
        if self.is_small or needed is None or usual is None:
            return next(iter(areas), None) if self.is_small else None
        most = MOST_EXCESS * math.prod(usual.rounded().sides_km)
        for area in areas:
            box = area.box or area.extent
            if box and (area.box is None or box.covers(needed)) and math.prod(box.sides_km) <= most:
                return area
        return None

    def nothing_on_it(self) -> InputError:
        towns = ", ".join(dict.fromkeys(town.name for town in self.towns[:3]))
        return InputError(
            f"None of the places lies on {self.file.name}{f', which has {towns}' * bool(towns)}. "
            "Use a map of their area, or plan with estimated times."
        )

    def _box_for(self, positions: Sequence[Position], margin_km: float) -> Box | None:
        inside = [position for position in positions if self.may_hold(position)]
        return Box.around(inside).widened(margin_km) if inside else None

    def _read(self, name: str, box: Box | None) -> Area:
        build = partial(in_preparer, "pbf", "read_area", self._source, self.file.name, box)
        doing = "Cutting out the trip's area" if box else "Reading the map"
        return Area(
            self.file, prepared(self._folder / name, build, [self.file], doing, self._on_wait)
        )
