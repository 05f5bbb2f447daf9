"""Times what a visitor waits for. Run as `make benchmark-responsiveness`; it is not a test.

Arguments: the names of the parts to run, by default all.
"""

import datetime as dt
import statistics
import sys
import tempfile
import threading
import time
from collections import defaultdict
from dataclasses import replace
from functools import partial

import psutil
from dashboard import (
    Server,
    as_csv,
    button,
    drag,
    enter,
    field,
    launch,
    new_page,
    the_map,
    upload,
)
from helpers import eventually, scattered
from playwright.sync_api import expect, sync_playwright

from toplanner import Evening, Now, read_places
from toplanner.benchmarks.cities import MONDAY, with_hours
from toplanner.jobs.job import Job
from toplanner.jobs.pool import Pool
from toplanner.scenarios.grid import Grid
from toplanner.solvers.options import Options
from toplanner.storage.document import dump
from toplanner.storage.trip_state import TripState
from toplanner.travel.straight import geodesic_km
from toplanner.trips.model.places import WHENS
from toplanner.trips.model.road_defaults import on_the_road
from toplanner.trips.planning.solving import plan_trip
from toplanner.workspace.editing.defaults import for_traveller

#: Seconds from the next such event until the days and the lines on the map have both changed, and
#: every day has stops. With `subject`, the map must be of the places that begin with that one.
STOPWATCH = """([event, subject]) => {
  const frame = document.querySelector("iframe[title*=folium]").contentWindow;
  const all = (root, selector, read) => [...root.querySelectorAll(selector)].map(read).join();
  const look = () => [
    all(document, ".tp-days .tp-day > p, .tp-days .tp-time", (node) => node.textContent),
    all(frame.document, "path.tp-tour", (node) => node.getAttribute("d")),
  ];
  window.waited = new Promise((done) => window.addEventListener(event, ({ timeStamp }) => {
    const before = look();
    const poll = () => requestAnimationFrame(() => {
      const days = [...document.querySelectorAll(".tp-days .tp-day")];
      const isNew = look().every((now, part) => now && now !== before[part])
        && days.every((day) => day.querySelector("[data-label]"));
      if (isNew && frame.map.tpSubject.includes(subject)) done((performance.now() - timeStamp) / 1000);
      else poll();
    });
    poll();
  }, { once: true, capture: true }));
}"""


def with_all_rules(trip):
    """Three days with hours, both limits, evenings, restaurants, times of day, groups and a late start."""
    trip = for_traveller(with_hours(trip), highlights=True)
    changes = {index: {"category": "Restaurant", "hours": "11:30-22:30"} for index in range(1, 11)}
    changes |= {11 + k: {"when": when, "hours": "24/7"} for k, when in enumerate(WHENS[2:])}
    changes |= {index: {"group": f"Group {index // 3}"} for index in range(21, 30)}
    central = next(
        i for i, place in enumerate(trip.places) if place.position == trip.start.position
    )
    changes |= {31: {"visit": 240}, central: {"done": True}}
    rows = [replace(place, **changes.get(index, {})) for index, place in enumerate(trip.places)]
    return replace(trip, places=replace(trip.places, rows=tuple(rows))).with_settings(
        tours=3,
        date=MONDAY,
        max_km=9,
        max_travel=110,
        evening=Evening(),
        now=Now(1, dt.time(11, 10), trip.start.position),
    )


def answers():
    """In Chromium, on a warm server, with the settings of a new trip."""
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as driver:
        page = new_page(launch(driver), server.url)
        page.goto(server.url)
        expect(button(page, "Plan again")).to_be_visible()
        the_map(page).locator("path.tp-tour").first.wait_for()
        waits = defaultdict(list)

        def timed(title, event, act, subject=""):
            page.wait_for_timeout(1000)
            page.evaluate(STOPWATCH, [event, subject])
            act()
            waits[title].append(page.evaluate("window.waited"))

        def stop():
            page.evaluate("document.querySelector('.st-key-stop button')?.click()")
            expect(button(page, "Stop")).to_have_count(0)

        for seed in range(5):
            trip = scattered(100, seed)
            send = partial(upload, page, as_csv(trip), f"trip{seed}.csv")
            timed("upload of 100 places", "change", send, str(trip.places[0].position[0]))
            for label, value in [
                ("Days (m)", 3),
                ("Hours a day (Tmax)", 6),
                ("Hours a day (Tmax)", 8),
            ]:
                field(page, label).fill(str(value))
                timed("changed setting", "keydown", partial(field(page, label).press, "Enter"))
            for move in range(7):
                stops = page.locator(".tp-days [data-label]")
                title = "move" if move else "move that interrupts a solve"
                timed(title, "pointerup", partial(drag, page, stops.nth(move % 2), stops.nth(4)))
            enter(page, "Days (m)", 2)
            expect(page.locator(".tp-days .tp-day")).to_have_count(2)
            stop()
        for seed in range(5, 10):
            trip = with_all_rules(scattered(100, seed))
            send = partial(upload, page, dump(TripState(trip)), f"day{seed}.json")
            timed("upload with all rules", "change", send, str(trip.places[0].position[0]))
            stop()
    for title, times in waits.items():
        print(
            f"{title}, {len(times)} times: median {statistics.median(times):.2f} s, "
            f"{min(times):.2f} to {max(times):.2f} s"
        )


def road_trip(seed):
    """Seven days by car with 200 sights and 30 hotels, in a square of 400 km."""
    trip = scattered(230, seed)

    def moved(place):
        lat, lon = place.position
        return replace(place, position=(45 + 80 * (lat - 48.1), 5 + 80 * (lon - 11.5)))

    rows = [moved(place) for place in trip.places]
    rows[200:] = (replace(place, role="hotel", cost=3 * place.score + 50) for place in rows[200:])
    trip = for_traveller(replace(trip, places=replace(trip.places, rows=tuple(rows))), True)
    trip = on_the_road(trip.with_settings(tours=7, start=rows[200].name, date=MONDAY))
    return with_hours(trip).with_settings(min_nights=2, budget=700) if seed % 2 else trip


def road_trips():
    """In Chromium, on a warm server. Every second trip has hours, a budget and a shortest stay."""
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as driver:
        page, times = new_page(launch(driver), server.url), []
        page.goto(server.url)
        expect(button(page, "Plan again")).to_be_visible()
        for trip in map(road_trip, range(6)):
            page.wait_for_timeout(2000)
            page.evaluate(STOPWATCH, ["change", str(trip.places[0].position[0])])
            upload(page, dump(TripState(trip)), f"road{len(times)}.json")
            times.append(page.evaluate("window.waited"))
            page.evaluate("document.querySelector('.st-key-stop button')?.click()")
    print(
        f"upload of a road trip, 6 times: median {statistics.median(times):.2f} s, "
        f"{min(times):.2f} to {max(times):.2f} s"
    )


def watch(pool, job):
    """The worker's peak memory in MB, and the seconds to the first plan."""
    peak = first = 0
    while not job.wait(0.02):
        for worker in list(pool.workers):
            if worker.process.poll() is None:
                peak = max(peak, psutil.Process(worker.process.pid).memory_info().rss)
        first = first or (job.elapsed if job.latest and job.latest.score else 0)
    return peak / 2**20, first


def limits():
    for count, tours, method, has_hours in [
        (50, 7, "auto", False),
        (150, 3, "auto", False),
        (150, 3, "abf", False),
        (400, 1, "auto", False),
        (400, 1, "auto", True),
        (500, 7, "auto", False),
        (500, 7, "auto", True),
        (5000, 7, "auto", False),
        (5000, 7, "auto", True),
    ]:
        pool, trip = Pool(1), scattered(count, tours=tours)
        trip = with_hours(trip).with_settings(date=MONDAY) if has_hours else trip
        task = partial(plan_trip, trip, Options(method, time_limit=10))
        job = pool.submit(Job(task, 10))
        peak, first = watch(pool, job)
        total = job.elapsed
        stopped = pool.submit(Job(task, 10))
        eventually(lambda job=stopped: job.started_at)
        threading.Timer(3, stopped.stop).start()
        stopped.wait()
        after = f"{time.monotonic() - stopped.stopped_at:.2f} s" if stopped.stopped_at else "-"
        print(
            f"{count} places{' with hours' * has_hours}, {tours} tours, {method}: "
            f"first plan {first:.2f} s, ended {total:.2f} s of 10, "
            f"{after} after Stop, peak {peak:.0f} MB, {job.latest.verdict}"
        )
        pool.close()


def grid():
    started, full = time.monotonic(), []

    def note(comparison):
        # Cells borrow plans at once, so wait until each has had a search of its own.
        if run.sweep.done == run.sweep.steps and len(comparison.planned) == 24:
            full.append(time.monotonic() - started)

    run, pool = Grid(scattered(100), range(1, 5), range(240, 541, 60)), Pool(2)
    run.run(pool, Options(), note, lambda: bool(full))
    pool.close()
    print(
        f"4 x 6 grid on 100 places, workers' start included: every cell planned in {full[0]:.1f} s"
    )


def matrices():
    import numpy as np

    world = np.random.default_rng(0).uniform((-80, -180), (80, 180), (1000, 2))
    for name, points in [("a city", scattered(1000).places.positions), ("the globe", world)]:
        started = time.monotonic()
        geodesic_km(points)
        print(f"geodesic matrix, 1,000 places over {name}: {time.monotonic() - started:.2f} s")


def reading():
    for rows in (25_000, 50_000, 100_000):
        lines = (
            f"Place {i},{48 + i / 1e6},{11 + i % 999 / 1e4},{i % 50},30,{'x' * 380}"
            for i in range(rows)
        )
        data = "\n".join(["name,lat,lon,score,visit,notes", *lines]).encode()
        started = time.monotonic()
        read_places(data)
        print(
            f"reading {rows:,} rows, {len(data) / 2**20:.0f} MB: {time.monotonic() - started:.1f} s"
        )


if __name__ == "__main__":
    for part in (matrices, reading, answers, road_trips, grid, limits):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
