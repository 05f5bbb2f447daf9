import datetime as dt
import gzip
import json
import os
import shutil
import tempfile

import osmium
import pytest
from helpers import SAMPLES
from servers import stand_in
from town import town_feed, town_map, town_trip

from toplanner import InputError, export, read_gtfs, read_map, read_trip, solve
from toplanner.errors import ServiceError
from toplanner.maps import downloads, extracts, files
from toplanner.maps.library import Library
from toplanner.maps.osm_files import objects_in
from toplanner.maps.prepared_map import PreparedMap
from toplanner.stopping import StoppedError, unheeded
from toplanner.storage.document import dump, load
from toplanner.trips.compiled_trip import CompiledTrip


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("TOPLANNER_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TOPLANNER_MAP_DOWNLOADS", "off")
    return tmp_path / "home"


@pytest.fixture
def mirror(monkeypatch):
    """What it answers can be changed."""
    reply = [(200, town_map(), ("Content-Length", len(town_map())))]
    with stand_in(lambda *_: reply[0]) as (address, seen):
        monkeypatch.setenv("TOPLANNER_MAP_MIRROR", f"{address}/maps/")
        monkeypatch.delenv("TOPLANNER_MAP_DOWNLOADS")
        monkeypatch.setattr(downloads, "RETRY_SECONDS", (0, 0))
        yield reply, seen


def padded(size, mark=b"a"):
    return town_map()[:64] + mark * size


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty, not an OpenStreetMap extract"),
        (gzip.compress(town_map()), "packed with gzip"),
        (town_map()[:-40], "damaged: it ends too early"),
        (town_map()[:300] + bytes(50) + town_map()[350:], "is damaged: "),
    ],
    ids=["empty", "packed", "cut", "garbled"],
)
def test_a_damaged_map_is_told_by_its_cause_and_not_kept(content, cause):
    with pytest.raises(InputError, match=cause):
        read_map(content)
    assert not Library().entries()


def test_a_file_past_the_limit_is_refused_by_its_size_alone(tmp_path):
    with (tmp_path / "planet.osm.pbf").open("wb") as file:
        file.truncate(files.MOST_BYTES["map"] + 10 * files.MB)
    with pytest.raises(InputError, match="has 2,010 MB, and a map may have up to 2,000 MB"):
        read_map(tmp_path / "planet.osm.pbf")


def test_the_quota_removes_what_is_long_unused_and_nothing_else(monkeypatch):
    monkeypatch.setenv("TOPLANNER_MAP_QUOTA", "1")
    library = Library()
    old, recent = (library.add(padded(400_000, mark), "a.pbf", "map") for mark in (b"a", b"b"))
    with pytest.raises(InputError, match="no room"):
        library.add(padded(400_000, b"c"), "c.pbf", "map")
    os.utime(library.folder_of(old) / "about.json", (0, 0))
    new = library.add(padded(400_000, b"c"), "c.pbf", "map")
    assert [bool(library.find(file)) for file in (old, recent, new)] == [False, True, True]


def test_stopping_leaves_nothing_half_made():
    file, calls = Library().add(town_map(), "town.osm.pbf", "map"), []

    def stop_soon(doing):
        calls.append(doing)
        if len(calls) > 1:
            raise StoppedError

    with pytest.raises(StoppedError):
        PreparedMap(file, stop_soon)
    assert not [path for path in Library().folder_of(file).glob("*/*") if path.is_dir()]
    assert PreparedMap(file).towns[0].name == "Gridley"


def test_a_trip_opens_whole_without_its_files_and_says_what_is_missing():
    frozen = (SAMPLES / "trip-v1-transit.json").read_bytes()
    state = load(frozen)
    assert load(dump(state)) == state
    shown = state.shown
    assert b"Bus 7 towards West End" in export(shown.trip, shown.itinerary, "html")
    with pytest.raises(InputError, match=r"town.osm.pbf \(0.1 MB\) and bus.zip .*are not here"):
        solve(read_trip(frozen))


def test_the_frozen_library_entry_is_found(home):
    entry = json.loads((SAMPLES / "map-entry-v1.json").read_bytes())
    folder = home / "maps" / entry["fingerprint"]
    folder.mkdir(parents=True)
    shutil.copy(SAMPLES / "map-entry-v1.json", folder / "about.json")
    (folder / "map.osm.pbf").write_bytes(town_map())
    (found,) = Library().entries()
    assert vars(found) == entry
    assert Library().find(found.file) == folder / "map.osm.pbf"


def test_a_map_is_found_by_fingerprint_in_the_operators_folder(tmp_path, monkeypatch):
    file = Library().add(town_map(), "town.osm.pbf", "map")
    Library().remove(file)
    (tmp_path / "renamed.osm.pbf").write_bytes(town_map())
    assert Library().find(file) is None
    monkeypatch.setenv("TOPLANNER_MAPS", str(tmp_path))
    assert Library().find(file) == tmp_path / "renamed.osm.pbf"


@pytest.mark.parametrize(
    ("text", "region"),
    [
        ("aachen", "Aachen"),
        ("Aix-la-Chapelle", "Aachen"),
        ("Rome", "an area up to 111 km"),
        ("Kyoto", "Kansai"),
        ("Malta", "Malta"),
        ("Rhode Island", "Rhode Island"),
    ],
)
def test_a_name_finds_the_smallest_extract(text, region):
    assert extracts.named(text)[0].region.startswith(region)
    assert not extracts.named(f"{text[:4]}zzqq")


def test_a_download_shows_its_size_first_and_is_made_once(mirror):
    _, seen = mirror
    extract, steps = extracts.named("Aachen")[0], []
    assert downloads.size_of(extract) == len(town_map())
    file = downloads.download(extract, steps.append)
    assert Library().path_of(file).read_bytes() == town_map()
    assert steps[-1].endswith("100%")
    assert downloads.download(extract, unheeded) == file
    path = "/maps/osm/bbbike/Aachen/Aachen.osm.pbf"
    assert [(request.command, request.path) for request in seen] == [("HEAD", path), ("GET", path)]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((404, b""), "HTTP 404"),
        (None, "cannot be reached"),
        ((200, town_map()[:99], ("Content-Length", 5000)), "broke off"),
        ((200, b"", ("Content-Length", 10**10)), "a map may have up to"),
        ((200, b"<html>Sign in"), "a web page"),
        ((302, b"", ("Location", "/again")), "points elsewhere"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failed_download_names_the_cause_and_leaves_nothing(mirror, answer, cause):
    mirror[0][0] = answer
    with pytest.raises((InputError, ServiceError), match=cause):
        downloads.download(extracts.named("Aachen")[0], unheeded)
    assert not [path for path in Library().root.iterdir() if path.is_dir()]


@pytest.mark.parametrize("has_changed", [False, True])
def test_a_download_goes_on_where_it_broke_off_unless_the_map_has_changed(monkeypatch, has_changed):
    whole, extract, is_up = town_map(), extracts.named("Aachen")[0], [True]

    def answer(*_):
        wanted, tag = seen[-1].headers, '"b"' if has_changed and len(seen) > 1 else '"a"'
        if len(seen) == 1:
            return 200, whole[:300], ("Content-Length", len(whole)), ("ETag", tag)
        if not is_up[0]:
            return 503, b""
        if wanted["If-Range"] != tag:
            return 200, whole, ("ETag", tag)
        first = int(wanted["Range"].removeprefix("bytes=").removesuffix("-"))
        return 206, whole[first:], ("Content-Range", f"bytes {first}-{len(whole) - 1}/{len(whole)}")

    with stand_in(answer) as (address, seen):
        monkeypatch.setenv("TOPLANNER_MAP_MIRROR", address)
        monkeypatch.delenv("TOPLANNER_MAP_DOWNLOADS")
        monkeypatch.setattr(downloads, "RETRY_SECONDS", (0, 0))
        is_up[0] = False
        with pytest.raises(ServiceError, match="HTTP 503"):
            downloads.download(extract, unheeded)
        is_up[0] = True
        file = downloads.download(extract, unheeded)
    assert Library().path_of(file).read_bytes() == whole
    assert [request.headers["Range"] for request in seen] == [None, *["bytes=299-"] * 3]


def test_damaged_prepared_files_are_built_again_under_short_names_in_ascii(tmp_path, monkeypatch):
    monkeypatch.setenv("TOPLANNER_HOME", str(home := tmp_path / "José"))
    feeds = [read_gtfs(town_feed())]
    trip = town_trip({"East": (10, 0.5)}, mode="transit", gtfs=feeds, date=dt.date(2023, 6, 14))
    before = CompiledTrip(trip).fingerprint
    prepared = [path for path in home.glob("maps/*/v*/**/*") if path.is_file()]
    names = [str(path.relative_to(home)) for path in prepared]
    # Windows allows 260, of which the data folder takes 43 and the user's name.
    assert max(map(len, names)) <= 170
    assert all(name.isascii() for name in names)
    walking = trip.with_settings(mode="walk")
    on_foot = CompiledTrip(walking).fingerprint
    for path in prepared:
        if path.suffix == ".npz":
            path.write_bytes(b"")
    assert CompiledTrip(walking).fingerprint == on_foot != before


def test_osmium_never_gets_a_path_with_an_accent(tmp_path, monkeypatch):
    (folder := tmp_path / "José" / "maps").mkdir(parents=True)
    (file := tmp_path / "José" / "Köln.osm.pbf").write_bytes(town_map())
    monkeypatch.chdir(folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    opened, real = [], osmium.io.File

    class Spy(real):
        def __init__(self, name, kind):
            opened.append(name)
            super().__init__(name, kind)

    monkeypatch.setattr(osmium.io, "File", Spy)
    assert sum(1 for _ in objects_in(file)) > 50
    assert [name.isascii() for name in opened] == [True]


def test_no_other_server_is_asked_and_none_at_all_when_downloads_are_off(mirror, monkeypatch):
    (reply, seen), extract = mirror, extracts.named("Aachen")[0]
    with stand_in(lambda *_: (200, town_map())) as (other, asked):
        reply[0] = (302, b"", ("Location", other))
        with pytest.raises(ServiceError, match="points elsewhere"):
            downloads.download(extract, unheeded)
    monkeypatch.setenv("TOPLANNER_MAP_DOWNLOADS", "off")
    with pytest.raises(InputError, match="turned downloads off"):
        downloads.download(extract, unheeded)
    assert (len(seen), asked) == (1, [])
