"""Where the instances' nodes come from: a rule, a folder, a download or a zip."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path, PurePosixPath

from toplanner import config, readers
from toplanner.benchmarks.catalogue import CHAO_SETS, Entry, catalogue
from toplanner.benchmarks.cities import city_trip
from toplanner.benchmarks.random_hotels import random_trip
from toplanner.errors import InputError, ServiceError
from toplanner.readers.archive import Archive
from toplanner.readers.instances import from_nodes
from toplanner.trips.model.trip import Trip

SOURCE = (
    "https://raw.githubusercontent.com/thtran97/orienteering-cpp/"
    "80d06d19183bb67b8c7c28a3d847a99ab9d4fc75/data/top"
)
#: One file gives the nodes of a whole set.
CHECKSUMS = {
    "1": "a1abacf4540572759ed8fc73fc854203f9257dfd6e824b549d367cf7db52da7e",
    "2": "0e9e1eb97d853dcf02e1b47397d86c1c605ce847815e6a56d733517db015455d",
    "3": "ecd10b757714fcf0f81da9f8cbd573cc96e3e6b346070874aca69a5a35275b1b",
    "4": "e8ad0fb86059820afae7e33b4055f35f4a33ec7de6a33b57ce97c206bbb9e0d4",
    "7": "41120c5c23105f2380a766552b3d5b04b953290e3a70263a05fb640162b6ca38",
}
OTHER_WAYS = (
    "name a folder that holds the files with --data or TOPLANNER_DATA, or upload a zip of them"
)


def _set_5() -> list[tuple[float, float, float]]:
    odd = range(-7, 8, 2)
    return [(-0.5, 0, 0), *((x, y, 5 * max(abs(x), abs(y))) for x in odd for y in odd), (0.5, 0, 0)]


def _set_6() -> list[tuple[float, float, float]]:
    span = range(-7, 8)
    points = [(x, y) for y in span for x in span if abs(x) + abs(y) <= 7 and (x + y) % 2]
    return [(x, y, 3 * (abs(x) + 7 - abs(y))) for x, y in points]


GENERATED = {"5": _set_5, "6": _set_6}


def cache_folder() -> Path:
    return config.home() / "instances"


def _key(file_name: str) -> str:
    """Chao's files are known by their set, as they share its nodes."""
    entry = catalogue().get(file_name.removesuffix(".txt"))
    return entry.set if entry and entry.set in CHAO_SETS else file_name


def _wanted(entry: Entry) -> str:
    return _key(entry.file_name)


class Library:
    def __init__(self, folder: Path | None = None) -> None:
        named = folder or os.environ.get("TOPLANNER_DATA")
        if named and not Path(named).is_dir():
            raise InputError(f"The data folder {named} does not exist.")
        self._folders = [cache_folder(), *([Path(named)] if named else [])]

    @cached_property
    def _files(self) -> dict[str, Path]:
        paths = (
            path for folder in self._folders for path in sorted(folder.rglob("*.*"), reverse=True)
        )
        return {_key(path.name): path for path in paths}

    def has(self, entry: Entry) -> bool:
        return entry.set in GENERATED or not entry.file_name or _wanted(entry) in self._files

    def require(self, entries: Iterable[Entry]) -> None:
        if missing := sorted({entry.set for entry in entries if not self.has(entry)}):
            fetch = "Run `toplanner bench fetch`, " if set(missing) <= set(CHECKSUMS) else "Please "
            raise InputError(
                f"The files of set {', '.join(missing)} are missing. {fetch}{OTHER_WAYS}."
            )

    def trip(self, entry: Entry) -> Trip:
        self.require([entry])
        if entry.set == "city":
            return city_trip(entry.name, self._files.get(entry.file_name))
        if entry.set == "ophs-random":
            return random_trip(entry.name)
        if entry.set in GENERATED:
            return _as_listed(entry, from_nodes(GENERATED[entry.set](), 1, 0))
        return _as_listed(entry, readers.read(self._files[_wanted(entry)])[0])


def _as_listed(entry: Entry, trip: Trip) -> Trip:
    if not trip.planar or entry.nodes not in (None, len(trip.places)):
        raise InputError(f"The file for {entry.name} does not hold that instance's nodes.")
    tmax = trip.settings.tmax if entry.tmax is None else entry.tmax
    return trip.with_settings(tours=entry.m, tmax=tmax, truncate=entry.truncate)


def fetch(source: str = SOURCE, checksums: dict[str, str] = CHECKSUMS) -> list[Path]:
    """Downloads the Chao sets that are not cached yet."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    paths = []
    for number, checksum in checksums.items():
        name = f"p{number}.2.a.txt"
        try:
            downloader = pooch.HTTPDownloader(timeout=15)
            address = f"{source}/Set{number}/{name}"
            paths.append(
                Path(pooch.retrieve(address, checksum, name, cache_folder(), downloader=downloader))
            )
        except ValueError:
            raise ServiceError(
                f"The download of {name} has the wrong checksum, and was discarded."
            ) from None
        except OSError as error:
            raise ServiceError(
                f"Set {number} could not be downloaded; there may be no network "
                f"({type(error).__name__}). You can {OTHER_WAYS}."
            ) from None
    return paths


def add_zip(data: bytes) -> int:
    """Keeps the archive's instance files that are not cached yet, and counts those it has."""
    archive, wanted = Archive(data), {_wanted(entry): entry for entry in catalogue().values()}
    members = {_key(PurePosixPath(name).name): name for name in sorted(archive.names, reverse=True)}
    found = {key: name for key, name in members.items() if key and key in wanted}
    if not found:
        raise InputError("The zip holds no file of a known instance, such as p4.2.a.txt.")
    contents = {key: archive.read(name) for key, name in found.items()}
    for key, content in contents.items():
        trip = readers.read(content)[0]
        if wanted[key].set != "city":
            _as_listed(wanted[key], trip)
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        for key, content in contents.items():
            path = cache_folder() / PurePosixPath(found[key]).name
            if not path.exists():
                path.write_bytes(content)
    except OSError as error:
        raise ServiceError(
            f"The files cannot be kept in the data folder ({error.strerror})."
        ) from None
    return len(found)
