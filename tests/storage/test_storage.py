import json
import os
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import scattered

from toplanner import InputError, Status, read_trip
from toplanner.errors import ServiceError
from toplanner.storage.document import dump, parse
from toplanner.storage.notebook import Notebook, distrusted
from toplanner.storage.store import Store

SAMPLES = Path(__file__).parents[1] / "samples"


def sample():
    return json.loads((SAMPLES / "trip-v1.json").read_text("utf-8"))


def contains(whole, part):
    if isinstance(part, dict):
        return all(key in whole and contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


def test_the_frozen_trip_opens_whole():
    notebook = parse(sample())
    assert contains(json.loads(dump(notebook)), sample())
    assert list(notebook.pins) == ["By bike"]
    assert notebook.shown.trip == notebook.trip
    assert len(notebook.comparison.planned) == 4


def test_the_frozen_store_opens_whole(tmp_path):
    with sqlite3.connect(tmp_path / "trips.sqlite") as database:
        database.executescript((SAMPLES / "store-v1.sql").read_text("utf-8"))
    assert Store(tmp_path).load("sample") == parse(sample())


def test_uploaded_plans_are_recomputed_and_their_claims_dropped():
    document, honest = sample(), parse(sample())
    document["plan"]["itinerary"].update(score=9999, bound=9999)
    stops = document["pins"]["By bike"]["itinerary"]["tours"][0]["stops"]
    stops.append(stops[0])
    notebook, faults = distrusted(parse(document))
    itinerary = notebook.shown.itinerary
    assert (itinerary.status, itinerary.bound) == (Status.FEASIBLE, None)
    assert itinerary.score == honest.shown.itinerary.score
    assert all(result.bound is None for result in notebook.comparison.results.values())
    assert not notebook.pins
    assert "visited twice" in faults[0]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda d: d.update(version=2), "newer toplanner"),
        (lambda d: d.pop("version"), "no version"),
        (lambda d: d.pop("place_lists"), "damaged at place_lists"),
        (lambda d: d["trip"].update(places=7), "a part that it lacks"),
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
    store.save("a", Notebook(scattered(2)))
    store.save("b", Notebook(scattered(3)))
    store.delete("a")
    assert store.load("a") is store.load("' OR 1=1 --") is None
    assert store.load("b").trip == scattered(3)


def test_a_newer_store_is_left_alone(tmp_path):
    with sqlite3.connect(tmp_path / "trips.sqlite") as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(ServiceError, match="newer"):
        Store(tmp_path).save("a", Notebook(scattered(2)))


@pytest.mark.parametrize("delay", [0.01, 0.07, 0.2])
def test_a_kill_while_saving_leaves_a_store_that_opens(tmp_path, delay):
    script = (
        "import sys, pathlib; from helpers import scattered\n"
        "from toplanner.storage import store, notebook, document\n"
        "book = notebook.Notebook(scattered(9000)); text = document.dump(book)\n"
        "document.dump = lambda _: text  # so that nearly all the time is spent in SQLite\n"
        "while True: store.Store(pathlib.Path(sys.argv[1])).save('a', book); print(flush=True)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE, env=environment
    ) as saver:
        saver.stdout.readline()
        time.sleep(delay)
        saver.kill()
    assert len(Store(tmp_path).load("a").trip.places) == 9000
