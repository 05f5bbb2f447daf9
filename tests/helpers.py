import datetime as dt
import io
import math
import os
import random
import socket
import sqlite3
import time
import zipfile
from pathlib import Path

import pytest

from toplanner import Place, Places, Problem, Settings, Trip
from toplanner.storage.store import Store

SAMPLES = Path(__file__).parent / "samples"
#: Invented files, each with a fault that real files have.
CASES = SAMPLES / "cases"
AWKWARD_NAMES = ["${1+1}", "{{7*7}}", "{%", "<b>x</b>", "=1+1", "</script>", "a,b;c", "東京"]


def plane(points, scores, tours, tmax, **more):
    times = [[math.dist(a, b) for b in points] for a in points]
    return Problem.plain(times, scores, tours, tmax, **more)


def case_a(tours):
    """Two places that one tour can just visit, for 17."""
    return plane([(0, 0), (1, 0), (0, 1), (0, 0)], [0, 10, 7, 0], tours, 4)


def scattered(count, seed=0, **settings):
    """Places in a square of about 5 km."""
    rng = random.Random(seed)
    rows = [
        Place(
            f"P{number}",
            (round(48.1 + rng.uniform(0, 0.045), 6), round(11.5 + rng.uniform(0, 0.067), 6)),
            rng.randint(1, 50),
            rng.choice([10, 20, 30, 45, 60]),
        )
        for number in range(count)
    ]
    return Trip(Places(rows), Settings(**settings))


def round_the_lake(**settings):
    """A road trip of four days on a ring of 480 km, with a hotel and two sights every 80 km."""

    def on_the_ring(turn, km=76):
        angle = math.tau * turn / 6
        return round(47 + km * math.sin(angle) / 111, 5), round(9 + km * math.cos(angle) / 76, 5)

    rows = [Place("Airport", on_the_ring(0.1), role="start")]
    for k in range(6):
        rows.append(Place(f"H{k}", on_the_ring(k), 0, role="hotel", cost=60 + 10 * k))
        rows += (Place(f"P{2 * k + i}", on_the_ring(k, 72 + 8 * i), 3 + k + i, 45) for i in (0, 1))
    usual = {"tours": 4, "tmax": 360, "speed": 60, "date": dt.date(2027, 6, 9), "road_trip": True}
    return Trip(Places(rows, currency="€"), Settings(**usual | settings), "Lake")


def awkward_trip(**settings):
    rows = [
        Place(name, (41.9 + i / 500, 12.48 + i % 3 / 400), 1 + i, 20)
        for i, name in enumerate(AWKWARD_NAMES)
    ]
    hotel = Place('Hotel "&amp;" \\ `x`', (41.899, 12.479), 0, role="start")
    return Trip(Places((hotel, *rows)), Settings(**settings), "<i>Trip</i>")


def frozen_store(folder, version):
    """A data folder as that version of the store left it, with the trip "sample"."""
    with sqlite3.connect(folder / "trips.sqlite") as database:
        database.executescript((SAMPLES / f"store-v{version}.sql").read_text("utf-8"))
    return Store(folder)


def missing(reason):
    """A developer may lack data or a tool. CI must not, or its tests would silently not run."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def eventually(condition, seconds=120):
    """Waits for a condition. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.03)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def names_by_row(draft):
    """What would be looked up for the rows that have no position: the address, or else the name."""
    return {line.row: line.address or line.name for line in draft.lines}
