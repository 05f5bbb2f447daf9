"""Measures finding destinations and names. Run as `make benchmark-lists DATA=folder`; it is not a test."""

import csv
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from dashboard import Server, button, launch, new_page, upload
from playwright.sync_api import expect, sync_playwright

from toplanner import read_map
from toplanner.maps.box import km_between
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.search.features import Feature, Standing

NAMES, RUNS = 500, 5
#: A match is right if it lies within so many km of the answer.
RIGHT_KM = 0.1


def check(file, map_file):
    """Returns the command's JSON, and its seconds from start to end."""
    started = time.monotonic()
    command = [sys.executable, "-m", "toplanner", "check", file, "--map", map_file, "--json"]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return found, time.monotonic() - started


def the_note(data, map_file):
    with (data / "names/aachen-note-answers.csv").open() as rows:
        spots = [
            (float(row["lat"]), float(row["lon"])) for row in csv.DictReader(rows) if row["lat"]
        ]
    places = check(data / "names/aachen-note.txt", map_file)[0]["places"]
    right = sum(
        any(km_between((p["lat"], p["lon"]), spot) < RIGHT_KM for spot in spots) for p in places
    )
    print(
        f"The Aachen note: {right} of {len(spots)} found with no question, {len(places) - right} wrong"
    )


def many_names(map_file, folder):
    """The map's own sights and venues, a third of them in lower case and a third with a letter missing."""
    rows = json.loads(PreparedMap(read_map(map_file)).whole().names().read_bytes())
    features = [Feature(*row) for row in rows if row[3] >= Standing.VENUE and len(row[0][0]) > 7]
    rng, typed = random.Random(0), {}
    for number, feature in enumerate(rng.sample(features, 2 * NAMES)):
        name, at = feature.names[0], rng.randrange(1, len(feature.names[0]))
        if len(typed) < NAMES:
            typed.setdefault([name, name.lower(), name[:at] + name[at + 1 :]][number % 3], feature)
    with (file := folder / "names.csv").open("w", encoding="utf-8", newline="") as table:
        csv.writer(table).writerows([["name", "category"], *([name, ""] for name in typed)])
    runs = [check(file, map_file) for _ in range(RUNS)]
    places = [place for place in runs[0][0]["places"] if place["name"] in typed]
    wrong = [p for p in places if km_between((p["lat"], p["lon"]), typed[p["name"]].position) > 0.3]
    print(
        f"{NAMES} names: {statistics.median(seconds for _, seconds in runs):.1f} s for the whole command; "
        f"{len(places)} sure, {len(wrong)} of them elsewhere than the object that the name came from"
    )
    for place in wrong:
        print(f"  {place['name']} -> {place['matched']}")


def paste_to_plan(data, map_file, folder):
    note, times = (data / "names/aachen-note.txt").read_text("utf-8"), []
    with sync_playwright() as playwright, Server(folder) as server:
        browser = launch(playwright)
        for _ in range(RUNS):
            page = new_page(browser, server.url)
            page.goto(server.url)
            upload(page, map_file.read_bytes(), map_file.name)
            expect(page.get_by_role("heading", name="Aachen", exact=True)).to_be_visible()
            expect(page.locator(".tp-days [data-label='Aachen Cathedral']")).to_be_visible()
            expect(button(page, "Plan again")).to_be_visible()
            button(page, "Paste a list").click()
            page.get_by_label("Type or paste your places").fill(note)
            started = time.monotonic()
            button(page, "Use this list").click()
            page.wait_for_function(
                "document.querySelector(\".tp-days [data-label='the cathedral']\")"
            )
            times.append(time.monotonic() - started)
            page.context.close()
    print(f"From the paste to a plan: {', '.join(f'{seconds:.1f}' for seconds in times)} s")


if __name__ == "__main__":
    shared = Path(sys.argv[1])
    aachen = shared / "streets/aachen.osm.pbf"
    with tempfile.TemporaryDirectory() as home:
        os.environ["TOPLANNER_HOME"] = home
        the_note(shared, aachen)
        many_names(aachen, Path(home))
        paste_to_plan(shared, aachen, Path(home))
