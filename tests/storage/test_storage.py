import json
import os
import sqlite3
import subprocess
import sys
import time

import pytest
from helpers import SAMPLES, frozen_store, scattered

from toplanner import InputError, Status, read_trip
from toplanner.errors import ServiceError
from toplanner.storage import revisions as histories
from toplanner.storage.document import parse
from toplanner.storage.revisions import Revision, Revisions
from toplanner.storage.schema import VERSION
from toplanner.storage.store import ConflictError, Store
from toplanner.storage.trip_state import TripState, distrusted


def sample():
    return json.loads((SAMPLES / "trip-v1.json").read_text("utf-8"))


def revisions(places):
    return Revisions(TripState(scattered(places)))


def test_the_frozen_trip_opens_whole():
    state = parse(sample())
    assert list(state.pins) == ["By bike"]
    assert state.shown.trip == state.trip
    assert len(state.comparison.planned) == 4


def test_the_frozen_store_opens_whole(tmp_path):
    assert frozen_store(tmp_path, 1).load("sample").revisions.state == parse(sample())


def test_a_store_of_the_release_is_only_changed_by_a_save_and_loses_nothing(tmp_path):
    store = frozen_store(tmp_path, 1)
    before = store.path.read_bytes()
    old = store.load("sample")
    assert [(entry.id, entry.name) for entry in store.all_trips()] == [("sample", "Vienna")]
    assert store.trips_of("anyone") == []
    assert store.path.read_bytes() == before
    store.save("new", revisions(2), None)
    assert store.load("sample") == old
    store.save("sample", old.revisions.edited(TripState(scattered(2)), Revision()), old.stamp)
    assert store.load("sample").revisions.undone().state == parse(sample())


def test_the_frozen_store_with_a_history_opens_whole(tmp_path):
    store = frozen_store(tmp_path, 2)
    revisions = store.load("sample").revisions
    assert [entry.name for entry in store.trips_of("0" * 32)] == ["Vienna in May"]
    assert revisions.revision.label == "Renamed the trip"
    assert revisions.state.origin.name == "Vienna"
    assert revisions.undone().state.pins == parse(sample()).pins
    assert revisions.undone().state.trip.name == "Vienna"
    assert revisions.redone().state.trip.settings.tours == 3


def test_the_owner_of_the_folder_finds_trips_from_the_command_line(run, tmp_path):
    frozen_store(tmp_path, 1).save("other", revisions(2), None)
    home = {"TOPLANNER_HOME": str(tmp_path)}
    assert "http://127.0.0.1:8501/?trip=sample" in run("trips", **home).stdout
    found = json.loads(run("trips", "vien", "--json", "-o", "v.json", **home).stdout)["trips"]
    assert [trip["id"] for trip in found] == ["sample"]
    assert read_trip(tmp_path / "v.json") == parse(sample()).trip
    refused = run("trips", "-o", "all.json", **home)
    assert (refused.returncode, "2 match" in refused.stderr) == (2, True)


def test_a_save_over_one_that_was_not_seen_is_refused(tmp_path):
    store = Store(tmp_path)
    first = store.save("a", revisions(2), None)
    store.save("a", revisions(3), first)
    for stamp in (first, None):
        with pytest.raises(ConflictError):
            store.save("a", revisions(4), stamp)
    assert len(store.load("a").revisions.state.trip.places) == 3


def test_the_history_is_bounded_in_steps_and_bytes_also_on_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(histories, "MAX_STEPS", 5)
    store, trip, stamp = Store(tmp_path), revisions(1), None
    for count in range(2, 12):
        trip = trip.edited(TripState(scattered(count)), Revision())
        stamp = store.save("a", trip, stamp)
    assert store.load("a").revisions == trip
    assert [len(step.unpack().trip.places) for step in trip.past] == [6, 7, 8, 9, 10]
    with sqlite3.connect(store.path) as database:
        assert database.execute("SELECT count(*) FROM snapshots").fetchone() == (5,)
    monkeypatch.setattr(histories, "MAX_BYTES", 1)
    assert len(trip.edited(TripState(scattered(1)), Revision()).past) == 1


def test_uploaded_plans_are_recomputed_and_their_claims_dropped():
    document, honest = sample(), parse(sample())
    document["plan"]["itinerary"].update(score=9999, bound=9999)
    stops = document["pins"]["By bike"]["itinerary"]["tours"][0]["stops"]
    stops.append(stops[0])
    state, faults = distrusted(parse(document))
    itinerary = state.shown.itinerary
    assert (itinerary.status, itinerary.bound) == (Status.FEASIBLE, None)
    assert itinerary.score == honest.shown.itinerary.score
    assert all(result.bound is None for result in state.comparison.results.values())
    assert not state.pins
    assert "visited twice" in faults[0]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda d: d.update(version=VERSION + 1), "newer toplanner"),
        (lambda d: d.pop("version"), "no version"),
        (lambda d: d.pop("place_lists"), "damaged at place_lists"),
        (lambda d: d["trip"].update(places=7), "a part that it lacks"),
        (lambda d: d["trip"]["settings"].update(days=3), "damaged at trip.settings.days"),
        (lambda d: d["plan"]["itinerary"].update(warnings=[1]), "plan.itinerary.warnings.0"),
        (lambda d: d["plan"]["itinerary"].update(bound=float("nan")), "finite number"),
        (lambda d: d["trip"].update(name="\ud800"), "damaged at trip.name"),
        (lambda d: d["trip"]["settings"].update(tours=0), "from 1 to 50"),
        (lambda d: d["place_lists"][0]["rows"][0].update(position=[99, 0]), "not on the globe"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(damage, cause):
    document = sample()
    damage(document)
    with pytest.raises(InputError, match=cause):
        read_trip(json.dumps(document).encode())


def test_trips_are_kept_apart_and_can_be_deleted(tmp_path):
    store = Store(tmp_path)
    secret = Revisions(TripState(scattered(2, start="Secret hotel")))
    store.save("a", secret.edited(TripState(scattered(2)), Revision()), None, ["mine"])
    store.save("b", revisions(3), None, ["theirs"])
    assert [entry.id for entry in store.trips_of("mine")] == ["a"]
    store.delete("a")
    assert store.load("a") is store.load("' OR 1=1 --") is None
    assert store.load("b").revisions.state.trip == scattered(3)
    assert store.trips_of("mine") == []
    assert secret._snapshot().packed not in store.path.read_bytes()
    assert b"theirs" not in store.path.read_bytes()


def test_a_newer_store_is_left_alone(tmp_path):
    with sqlite3.connect(tmp_path / "trips.sqlite") as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(ServiceError, match="newer"):
        Store(tmp_path).save("a", revisions(2), None)


@pytest.mark.parametrize("delay", [0.01, 0.07, 0.2])
def test_a_kill_while_saving_leaves_a_store_that_opens(tmp_path, delay):
    script = (
        "import sys, pathlib; from helpers import scattered\n"
        "from toplanner.storage import store, trip_state, document, revisions\n"
        "book = trip_state.TripState(scattered(9000)); text = document.dump(book)\n"
        "document.dump = lambda _: text  # so that nearly all the time is spent in SQLite\n"
        "trips, trip, stamp = store.Store(pathlib.Path(sys.argv[1])), revisions.Revisions(book), None\n"
        "while True: stamp = trips.save('a', trip, stamp); print(flush=True)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE, env=environment
    ) as saver:
        saver.stdout.readline()
        time.sleep(delay)
        saver.kill()
    assert len(Store(tmp_path).load("a").revisions.state.trip.places) == 9000
