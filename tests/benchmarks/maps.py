"""The figures of docs/maps.md: `make benchmark-maps DATA=FOLDER`.

The folder has aachen, monaco and newport as .osm.pbf, and newport-gtfs.zip.
"""

import contextlib
import datetime as dt
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import osmium
import psutil
import real_osrm
from dashboard import Server, button, launch, new_page, upload
from essentials import ESSENTIALS, missed_essentials, statues_in, two_days
from feed_check import FeedCheck
from playwright.sync_api import expect, sync_playwright

import toplanner
from toplanner.maps.prepared_map import PreparedMap

ROUNDS = 5


def osrm(folder, scratch):
    for city in ("monaco", "aachen"):
        for mode in ("walk", "cycle", "drive"):
            off = 100 * real_osrm.deviations(folder / f"{city}.osm.pbf", mode, scratch)
            median, most = np.percentile(abs(off), [50, 90], method="nearest")
            print(
                f"{city}, {mode}: {len(off)} pairs, median {median:.1f}%, 9 in 10 within {most:.1f}%"
            )


def rides(folder, _):
    feed, rng = folder / "newport-gtfs.zip", random.Random(0)
    trip = toplanner.read_trip(
        folder / "newport.osm.pbf", mode="transit", gtfs=[toplanner.read_gtfs(feed)], tours=2
    )
    check, positions = FeedCheck(feed), [place.position for place in trip.places]
    count = repaired = broken = 0
    for _ in range(30):
        date = dt.date(2023, 6, 12) + dt.timedelta(days=rng.randrange(7))
        own = trip.with_settings(
            date=date,
            start=rng.choice(positions),
            tmax=rng.choice([240, 360, 480]),
            pace=rng.choice(["packed", "steady"]),
            favour=rng.choice(["score", "highlights"]),
            lunch=rng.choice([None, toplanner.Lunch()]),
        )
        plan = toplanner.solve(own, time_limit=2)
        count += check.check(plan.to_json(), date, positions)
        repaired += any("repaired" in warning for warning in plan.warnings)
        broken += plan.is_broken
    print(f"30 plans, {count} rides, all in the feed; {repaired} repaired, {broken} break a rule")


def tiled(source, target, count, scale=1.0):
    """So many copies of a map side by side, in rows of five. Roads join their centres."""
    box = PreparedMap(toplanner.read_map(source)).bounds
    width, height = scale * (box.east - box.west), scale * (box.north - box.south)
    shifts = [
        (k % 5 * width + (1 - scale) * box.west, k // 5 * height + (1 - scale) * box.south)
        for k in range(count)
    ]
    step, roads = 10**11, osmium.FileProcessor(source).with_locations()
    hub = min(
        (abs(node.lat - box.centre[0]) + abs(node.lon - box.centre[1]), node.ref)
        for way in roads.with_filter(osmium.filter.TagFilter(("highway", "secondary")))
        if way.is_way()
        for node in way.nodes
    )[1]
    with osmium.SimpleWriter(target) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            for k, (east, north) in enumerate(shifts):
                for item in osmium.FileProcessor(source, kind):
                    if item.is_node():
                        own = {"location": (scale * item.lon + east, scale * item.lat + north)}
                    elif item.is_way():
                        own = {"nodes": [node.ref + k * step for node in item.nodes]}
                    else:
                        own = {
                            "members": [(m.type, m.ref + k * step, m.role) for m in item.members]
                        }
                    writer.add(item.replace(id=item.id + k * step, **own))
            if kind == osmium.osm.WAY and count > 1:
                ends, tags = [hub + k * step for k in range(count)], {"highway": "secondary"}
                writer.add(osmium.osm.mutable.Way(id=count * step, nodes=ends, tags=tags))


def measured(*arguments, home):
    """Seconds, and the most MB that the command and its children held together."""
    began, most = time.monotonic(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "toplanner", *map(str, arguments)],
        env={**os.environ, "TOPLANNER_HOME": str(home)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            most = max(most, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    assert process.returncode == 0
    return f"{time.monotonic() - began:.1f} s, {most / 1e6:.0f} MB"


def size(folder, scratch):
    for count in (1, 3, 10):
        pbf = scratch / f"{count}.osm.pbf"
        tiled(folder / "aachen.osm.pbf", pbf, count)
        print(f"{count} times Aachen, {pbf.stat().st_size / 1e6:.1f} MB")
        print("  all sights:", measured("sights", pbf, home=scratch / f"sights-{count}"))
        print("  plan:", first_and_next_plan(pbf, scratch / f"plan-{count}"), flush=True)


def first_and_next_plan(pbf, home):
    solve = ("solve", pbf, "-m", 2, "--method", "search", "--iterations", 3000)
    return "; again: ".join(measured(*solve, home=home) for _ in range(2))


def capital(folder, scratch):
    """A stand-in for a capital, as loose as a real one and with its 120 MB squeezed into 20 km."""
    for scale in (0.8, 0.5):
        pbf = scratch / f"capital-{scale}.osm.pbf"
        tiled(folder / "aachen.osm.pbf", pbf, 35, scale)
        plans = first_and_next_plan(pbf, scratch / f"home-{scale}")
        print(f"35 times Aachen at {scale:.0%}: {plans}", flush=True)


def essentials(folder, _):
    for city, patterns in ESSENTIALS.items():
        plan = two_days(folder / f"{city}.osm.pbf", time_limit=10)
        missed, small = missed_essentials(plan, patterns), statues_in(plan)
        stops = len(plan.itinerary.visited)
        print(f"{city}: misses {missed} of {len(patterns)}; {small} statues in {stops} stops")


STOPWATCH = """() => {
  const isDrawn = () => {
    const map = document.querySelector("iframe[title*=folium]")?.contentDocument;
    const lines = [...(map?.querySelectorAll("path.tp-tour") ?? [])];
    const bends = lines.map((line) => line.getAttribute("d").split("L").length);
    return document.querySelector(".tp-days [data-label='Aachen Cathedral']")
      && map?.querySelector(".tp-scenery canvas") && bends.length === 2 && Math.max(...bends) > 25;
  };
  window.seconds = new Promise((done) => addEventListener("change", () => {
    const began = performance.now();
    setInterval(() => isDrawn() && done((performance.now() - began) / 1000), 50);
  }, { capture: true, once: true }));
}"""


def browser(folder, scratch):
    """From the upload to two days with the cathedral, on the streets and their background."""
    content, times = (folder / "aachen.osm.pbf").read_bytes(), []
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        for number in range(ROUNDS):
            with Server(scratch / f"server-{number}") as server:
                for _ in ("first", "again"):
                    page = new_page(chromium, server.url)
                    page.goto(server.url)
                    expect(button(page, "Plan again")).to_be_visible()
                    page.evaluate(STOPWATCH)
                    upload(page, content, "aachen.osm.pbf")
                    times.append(page.evaluate("window.seconds"))
                    expect(button(page, "Plan again")).to_be_visible()
                    page.context.close()
    for title, own in (("first", times[::2]), ("again", times[1::2])):
        print(f"{title}: median {np.median(own):.1f} s, of {np.round(sorted(own), 1)}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (essentials, osrm, rides, size, capital, browser)}
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["TOPLANNER_HOME"] = temporary
        for name in sys.argv[2:] or parts:
            parts[name](Path(sys.argv[1]), Path(temporary))
