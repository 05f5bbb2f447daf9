import csv
import functools
import hashlib
import http.server
import io
import threading
import zipfile

import pytest
from helpers import free_port

from toplanner import InputError, read_trip
from toplanner.benchmarks import library
from toplanner.benchmarks.catalogue import catalogue, select
from toplanner.benchmarks.runner import Experiment
from toplanner.errors import ServiceError

SET_2 = ("n 21\nm 2\ntmax 9\n" + "".join(f"{i} 0 5\n" for i in range(21))).encode()


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TOPLANNER_HOME", str(tmp_path / "home"))


@pytest.fixture
def mirror(tmp_path):
    (tmp_path / "Set2").mkdir()
    (tmp_path / "Set2/p2.2.a.txt").write_bytes(SET_2)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_catalogue_is_complete():
    assert [len(select([name])) for name in ("chao", "small", "hard", "dang", "toptw")] == [
        387,
        147,
        157,
        82,
        264,
    ]


def test_oplib_has_the_published_scores_and_counts_the_depots_own(data):
    with (data / "oplib_published.csv").open() as file:
        published = {row["instance"]: float(row["best_known_2019"]) for row in csv.DictReader(file)}
    entries = select(["oplib", "oplib-large"])
    assert (len(select(["oplib"])), len(entries)) == (90, 125)
    assert all(entry.best_known == published[entry.name] for entry in entries)
    entry = catalogue()["att48-gen2-50"]
    task = Experiment(("oplib",), time_limit=600).task(library.Library(data).trip(entry), "bc")
    plan = task(lambda _: None, lambda: False)
    assert plan.score == plan.bound == plan.trace[-1].score == entry.best_known


def test_generated_sets_equal_the_published_files(data):
    for entry in select(["5", "6"]):
        assert library.Library().trip(entry) == read_trip(data / "chao" / entry.file_name)


def test_a_folder_gives_the_other_instances(data):
    shelf = library.Library(data)
    for entry in select(["1", "2", "3", "4", "7", "dang"])[::7]:
        assert shelf.trip(entry) == read_trip(next(data.glob(f"*/{entry.file_name}")))


def test_fetching_checks_and_caches(mirror, tmp_path):
    entry, checksums = catalogue()["p2.4.k"], {"2": hashlib.sha256(SET_2).hexdigest()}
    with pytest.raises(ServiceError, match="wrong checksum"):
        library.fetch(mirror, {"2": "0" * 64})
    assert not library.Library().has(entry)
    library.fetch(mirror, checksums)
    (tmp_path / "Set2/p2.2.a.txt").unlink()
    library.fetch(mirror, checksums)
    settings = library.Library().trip(entry).settings
    assert (settings.tours, settings.tmax) == (4, entry.tmax)


def test_with_no_network_the_other_ways_are_offered():
    with pytest.raises(ServiceError, match=r"no network.*TOPLANNER_DATA.*zip"):
        library.fetch(f"http://127.0.0.1:{free_port()}")


def test_a_zip_gives_a_set_but_not_with_the_wrong_nodes():
    def zipped(name):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            archive.writestr(name, SET_2)
        return data.getvalue()

    with pytest.raises(InputError, match="does not hold"):
        library.add_zip(zipped("p1.2.a.txt"))
    library.add_zip(zipped("../../sets/p2.3.b.txt"))
    assert [path.name for path in library.cache_folder().iterdir()] == ["p2.3.b.txt"]
