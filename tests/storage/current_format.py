"""A state that uses every key of the trip file, and a description of the current format.

Run this file to freeze both for a new version. It never replaces a sample that exists.
"""

import datetime as dt
import inspect
import json
import string
from dataclasses import MISSING, fields, is_dataclass, replace
from pathlib import Path
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

from toplanner.checker import Pause
from toplanner.maps.files import DataFile
from toplanner.maps.search.matches import Match
from toplanner.maps.transit import Ride
from toplanner.messages import TEXT, message
from toplanner.messages.evaluation import RECORDED_VIOLATION
from toplanner.messages.impossibility import RECORDED_CAUSE
from toplanner.messages.plans import FEED_FAULT, NO_LONGER_FITS, TYPICAL_TIMES
from toplanner.messages.reading import NO_VISIT_COLUMN, ROWS_FILTERED
from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.scenario import StayCosts
from toplanner.solvers.options import Options
from toplanner.storage import schema
from toplanner.storage.document import dump
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.trips.model.itinerary import Itinerary, Solved, Stop, Tour, Violation, ViolationKind
from toplanner.trips.model.list_lines import ListLine, Suggestion, Whereabouts
from toplanner.trips.model.places import Landmark, Place, Places
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.settings import Day, Evening, Lunch, Now, Settings
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

SAMPLE = Path(__file__).parents[1] / "samples" / f"trip-v{schema.VERSION}.json"
DESCRIPTION = SAMPLE.with_name(f"trip-v{schema.VERSION}-schema.json")


def full_state():
    """Every field differs from its default somewhere. The times are invented, not solved."""
    mill = Place(
        "Old Mill",
        (50.304, 10.506),
        score=8.0,
        visit=40.0,
        role="must",
        category="museum",
        hours="Tu-Su 10:00-17:00",
        window=(30.0, 300.0),
        day=1,
        reviews=900,
        cost=12.5,
        booked_at=dt.time(10, 30),
        note="Ask for the key",
        link="https://example.org/mill",
        article="https://en.wikipedia.org/wiki/Mill",
        is_map_sight=True,
        when="morning",
        group="By the river",
        id="mill",
    )
    rows = (
        Place("Inn", (50.3, 10.5), 0.0, role="start", id="inn"),
        Place("Cafe", (50.301, 10.5), 3.0, kept_on=2, id="first-cafe"),
        Place("Cafe", (50.305, 10.5), 4.0, done=True, done_at=(1, 570.0), id="second-cafe"),
        mill,
        Place("Lodge", (50.4, 10.6), 0.0, role="hotel", cost=80.0, id="lodge"),
    )
    notes = (ROWS_FILTERED(kept=4, total=1200, columns=["town", 2]), NO_VISIT_COLUMN())
    places = Places(
        rows,
        warnings=notes,
        currency="€",
        from_osm=True,
        landmarks=(Landmark("Miller's statue", (50.302, 10.503)),),
    )
    locked = Day(dt.time(8, 30), 240.0, "Inn", (50.31, 10.51), ("Cafe", "old mill"), anyway=True)
    locked = replace(locked, between=("Lodge", (50.5, 10.7)))
    settings = Settings(
        tours=2,
        tmax=330.0,
        start="Cafe (2)",
        end="inn",
        metric="geodesic",
        speed=5.0,
        detour=1.2,
        visit="auto",
        truncate=2,
        weights={"museum": 2.0},
        date=dt.date(2031, 5, 6),
        day_start=dt.time(9, 15),
        parties=True,
        days=(locked,),
        lunch=Lunch(45.0, dt.time(12, 15), dt.time(14)),
        pace="steady",
        favour="highlights",
        spread=True,
        visit_times={"museum": 50.0},
        budget=45.0,
        at_most={"food": 3},
        at_least={"museum": 1},
        mode="transit",
        map=DataFile("altdorf.osm.pbf", "a" * 64, 1000),
        gtfs=(DataFile("altdorf.zip", "b" * 64, 2000),),
        timezone="Europe/Berlin",
        parking=7.5,
        usual_hours=True,
        kind_hours={"Museum": "11:00-16:00"},
        max_km=6.0,
        max_travel=90.0,
        evening=Evening(dt.time(19), dt.time(23)),
        meals=False,
        free_days=True,
    )
    trip = Trip(places, settings, "Altdorf")
    plane = Trip(
        Places((Place("A", (0.0, 0.0), id="a"), Place("B", (300.0, 400.0), id="b")), planar=True),
        Settings(streets=True, edge_weight_type="EUC_2D", start_scores=True, plain=True),
        "A plane",
        Matrix(("A", "B"), ((0.0, 5.5), (None, 0.0))),
    )

    inn = Site("Inn", (50.3, 10.5), 0)
    stop = Stop(3, mill.name, mill.position, 16.0, 130.0, 131.0, 171.0, meal="lunch")
    ride = Ride("bus", "7", "Weir", "Inn", "Mill", 3.0, 9.0, "t1", "r1", "s1", "s2", (0, 1), 1)
    ride = replace(ride, headway=10.0, walk_before=2.0, walk_after=1.5)
    late = RECORDED_VIOLATION(text="is booked at 10:30, 10 min before you arrive")
    tour = Tour(
        inn,
        Site("50.31, 10.51", (50.31, 10.51)),
        (replace(stop, notes=(TEXT(text="check the hours"),), note=mill.note, link=mill.link),),
        duration=250.0,
        travel=30.0,
        pause=Pause(1, 180.0, 225.0),
        path=(inn.position, mill.position),
        in_hand=(5.0, 0.0, 5.0),
        on_time=0.25,
        km=2.5,
        cost=12.5,
        locked=True,
        breaches=(Violation(ViolationKind.WINDOW, 3, 10.0, late),),
        rides=(ride,),
        rest=Pause(1, 240.0, 245.0),
        walk_km=1.25,
        night_cost=80.0,
    )
    itinerary = Itinerary(
        Status.FEASIBLE,
        score=16.0,
        bound=19.0,
        method="hand",
        seconds=0.5,
        found_by="search",
        bound_by="bp",
        tours=(tour, Tour(inn, inn, (), 0.0, 0.0, arranged=True)),
        warnings=(TYPICAL_TIMES(days_differ=True), FEED_FAULT(text=NO_LONGER_FITS())),
        obstacles={1: "no room"},
        waiting_for="Timing the plan on the timetable",
        fingerprint="c" * 32,
        favour="highlights",
        breaches=(RECORDED_VIOLATION(text="A must-see is left out: Cafe."),),
        borrowed=True,
        typical=True,
    )
    impossible = Itinerary(Status.INFEASIBLE, warnings=(RECORDED_CAUSE(text="No way leads to B."),))
    grid = Comparison(trip, (1, 2), (330.0,), {(2, 330.0): itinerary}, notes, unfinished=True)
    mill = Match(
        "Old Mill", (50.304, 10.506), "Museum", "Mill Lane", "24/7", "https://example.org", 9
    )
    now = Now(
        1, dt.time(14, 10), "Inn", has_rested=False, planned=("mill",), order=("second-cafe",)
    )
    on_the_road = Settings(
        now=replace(now, nights=("Lodge",)),
        road_trip=True,
        min_nights=2,
        nights={1: "Lodge", 2: "Neudorf", 3: (50.5, 10.7)},
        towns=True,
        night_price=95.0,
    )
    return TripState(
        trip,
        Options("search", 12.0, threads=2, seed=7, iterations=100, solver="cbc"),
        shown=Solved(trip, itinerary),
        pins={"Impossible": Solved(plane, impossible)},
        comparison=grid,
        origin=Trip(places.with_change(3, name="Old Mil"), on_the_road, "altdorf"),
        alternatives=(Alternatives(trip, ("budget",), (replace(grid, results={}),)),),
        pin_changes={"Impossible": ("plain",)},
        costs=StayCosts(80.0, 120.5),
        choices=Choices(
            columns={"score": "stars"},
            keep={"town": ["Altdorf"]},
            encoding="cp1252",
            sheet="Places",
            decimal=",",
            estimate=True,
        ),
        lines=(
            ListLine(
                7,
                Place(
                    "the mill", (0.0, 0.0), 30.0, note="Sat 11:00", id="mill-line", matched="Mill"
                ),
                "Mill Lane 1",
                "Must do",
                ("Weir",),
                (50.3, 10.5),
                (Suggestion("time", "Sat 11:00", 660.0, 2, 5, "taken"),),
                "found",
                (mill,),
                mill,
                places[3].id,
                is_added=True,
            ),
        ),
        is_reviewed=True,
        whereabouts=Whereabouts("Altdorf, Germany", (50.3, 10.5), 2.0),
        deleted=(Place("Weir", (50.294, 10.508), id="weir"),),
    )


def stored_types():
    return {name: kind for name, kind in vars(schema).items() if is_dataclass(kind)}


def default_of(field):
    return field.default if field.default_factory is MISSING else field.default_factory()


def describe_keys():
    """The type and the default of every key, in words that no version of Python changes."""
    keys = {}
    for name, kind in stored_types().items():
        hints = get_type_hints(kind)
        for field in fields(kind):
            text = _describe(hints[field.name])
            if (default := default_of(field)) is not MISSING:
                text += f" = {default!r}"
            keys[f"{name}.{field.name}"] = text
    return keys


def _describe(hint):
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is None:
        return "..." if hint is ... else hint.__name__
    if origin is Literal:
        return " | ".join(map(repr, arguments))
    if origin in (Union, UnionType):
        return " | ".join(sorted(map(_describe, arguments)))
    return f"{origin.__name__}[{', '.join(map(_describe, arguments))}]"


def describe_messages():
    """For every code, the names of the data that its template cannot do without."""
    needs = {}
    for code, template in sorted(message._TEMPLATES.items()):
        if callable(words := template._words):
            parameters = inspect.signature(words).parameters.values()
            names = {p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD}
        else:
            names = {name for _, name, _, _ in string.Formatter().parse(words) if name}
        needs[code] = sorted(names)
    return needs


if __name__ == "__main__":
    description = {"keys": describe_keys(), "messages": describe_messages()}
    for path, content in ((SAMPLE, json.loads(dump(full_state()))), (DESCRIPTION, description)):
        with path.open("x", encoding="utf-8") as file:
            file.write(json.dumps(content, indent=1, ensure_ascii=False) + "\n")
