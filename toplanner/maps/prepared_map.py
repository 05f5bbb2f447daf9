"""A map as its users see it: its towns, and the prepared areas in it."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from toplanner.errors import InputError
from toplanner.maps.box import Box
from toplanner.maps.builders import in_preparer
from toplanner.maps.files import MB, MOST_AREA_BYTES, DataFile, too_large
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
#: Cutting takes longer than preparing the streets of so many times the area.
EXCESS_WORTH_CUTTING = 3


class Town(NamedTuple):
    name: str
    position: Position


def _json(path: Path) -> Any:
    return json.loads(path.read_bytes())


@dataclass(frozen=True)
class Area:
    """A part of a map, or all of it. What is prepared from it goes in its `folder`."""

    file: DataFile
    folder: Path
    pbf: Path
    #: What was cut out, or None for the whole map.
    box: Box | None = None

    @property
    def is_small(self) -> bool:
        """Whether all of it can be prepared within seconds."""
        return self.pbf.stat().st_size <= SMALL_BYTES

    @property
    def has_details(self) -> bool:
        """Whether its names and its scenery are ready."""
        return is_intact(self.folder / "details")

    def names(self, on_wait: OnWait = unheeded) -> Path:
        """Return the file of all that has a name."""
        return self._details(on_wait) / "names.json"

    def scenery(self, on_wait: OnWait = unheeded) -> Path:
        """Return the file that its background is drawn from."""
        return self._details(on_wait) / "scenery.npz"

    def _details(self, on_wait: OnWait) -> Path:
        build = partial(in_preparer, "pbf", "read_details", self.pbf, self.file.name, self.box)
        return prepared(self.folder / "details", build, [self.file], "Reading the map", on_wait)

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

    def sights(self) -> list[Sight]:
        """Return the sights of the whole map, the best first."""
        build = partial(
            in_preparer, "sight_ranking", "collect_sights", self._source, self.file.name
        )
        doing = "Finding the map's sights"
        folder = prepared(self._folder / "sights", build, [self.file], doing, self._on_wait)
        return [Sight(row[0], tuple(row[1]), *row[2:]) for row in _json(folder / "sights.json")]

    @property
    def fits_whole(self) -> bool:
        """Whether the streets of the whole map can be prepared."""
        is_narrow = self.bounds is None or max(self.bounds.sides_km) <= LONGEST_SIDE_KM
        return self.is_small or (is_narrow and self._source.stat().st_size <= MOST_AREA_BYTES)

    def can_prepare(self, positions: Sequence[Position]) -> bool:
        """Return whether the streets between the positions are likely to be within the limits."""
        box = self._box_for(positions, MARGIN_KM)
        if self.fits_whole or box is None or self.bounds is None:
            return self.fits_whole
        share = math.prod(box.within(self.bounds).sides_km) / math.prod(self.bounds.sides_km)
        # The area may have thrice its share of the file: sights lie where streets are dense, and not at sea.
        is_light = 3 * share * self.file.size <= MOST_AREA_BYTES
        return is_light and max(box.sides_km) <= LONGEST_SIDE_KM

    def area_for(self, positions: Sequence[Position]) -> Area:
        """Return an area round those of the positions that are on the map."""
        if found := self.ready_area_for(positions):
            return found
        box = self._box_for(positions, MARGIN_KM)
        if box is None:
            raise self.nothing_on_it()
        if (side := max(box.sides_km)) > LONGEST_SIDE_KM:
            raise InputError(
                f"The places span {side:,.0f} km, and a map is prepared for up to "
                f"{LONGEST_SIDE_KM} km. Skip those that lie far from the rest."
            )
        box = box.rounded()
        build = partial(in_preparer, "pbf", "cut_area", self._source, self.file.name, box)
        folder = self._folder / f"area_{short_name(tuple(box))}"
        doing = "Cutting out the trip's area"
        return self._cut(prepared(folder, build, [self.file], doing, self._on_wait))

    def whole(self) -> Area:
        """Return the whole map as an area."""
        if self._source.stat().st_size > MOST_AREA_BYTES:
            raise too_large(self.file.name)
        return Area(self.file, self._folder / "whole", self._source)

    def ready_area_for(self, positions: Sequence[Position]) -> Area | None:
        """Return an area that needs no cutting. The oldest cut comes first, so a trip keeps its times."""
        if self.is_small:
            return self.whole()
        needed, usual = (self._box_for(positions, km) for km in (LEAST_MARGIN_KM, MARGIN_KM))
        if needed is None or usual is None:
            return None
        folders = list(filter(is_intact, self._folder.glob("area_*")))
        folders.sort(key=lambda folder: (folder / "area.json").stat().st_mtime_ns)
        size = math.prod(usual.rounded().sides_km)
        for area in map(self._cut, folders):
            assert area.box
            if area.box.covers(needed) and math.prod(area.box.sides_km) <= MOST_EXCESS * size:
                return area
        if self.fits_whole and self.bounds:
            most = MOST_EXCESS if self.whole().folder.exists() else EXCESS_WORTH_CUTTING
            if math.prod(self.bounds.sides_km) <= most * size:
                return self.whole()
        return None

    def _cut(self, folder: Path) -> Area:
        box = Box(*_json(folder / "area.json")["box"])
        return Area(self.file, folder, folder / "area.osm.pbf", box)

    def nothing_on_it(self) -> InputError:
        towns = ", ".join(dict.fromkeys(town.name for town in self.towns[:3]))
        return InputError(
            f"None of the places lies on {self.file.name}{f', which has {towns}' * bool(towns)}. "
            "Use a map of their area, or plan with estimated times."
        )

    def _box_for(self, positions: Sequence[Position], margin_km: float) -> Box | None:
        inside = [position for position in positions if self.may_hold(position)]
        return Box.around(inside).widened(margin_km) if inside else None
