import gzip
import json
import os
import shutil

import pytest
from helpers import SAMPLES
from servers import stand_in
from town import town_map

from toplanner import InputError, export, read_map, read_trip, solve
from toplanner.errors import ServiceError
from toplanner.maps import downloads, extracts, files
from toplanner.maps.library import Library
from toplanner.maps.prepared_map import PreparedMap
from toplanner.stopping import StoppedError, unheeded
from toplanner.storage.document import dump, load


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
        ("Newport, United Kingdom", "Wales"),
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
