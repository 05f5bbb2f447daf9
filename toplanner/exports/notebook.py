"""Results as pandas tables, and as a summary with a map for a notebook."""

from __future__ import annotations

import base64
from dataclasses import replace

import pandas as pd

from toplanner import wording
from toplanner.checker import check
from toplanner.exports.map import base_map, leaflet, map_data, plan_layer
from toplanner.exports.markup import Element, as_html, element
from toplanner.plan import Plan
from toplanner.problem import Problem
from toplanner.solvers.methods import credit_line
from toplanner.trips.explanation.timetable import time_of_day
from toplanner.trips.model.itinerary import Itinerary, Stop, Tour, json_number
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

MAP_HEIGHT = 440
_TIMES = ["arrive", "begin", "leave"]


def itinerary_frame(itinerary: Itinerary) -> pd.DataFrame:
    """Return a row for each stop. Tours and stops count from 1, and times from the tour's departure."""
    trip = itinerary.trip
    columns = ["tour", "stop", "index", "name", "score", *_TIMES]
    columns += [*trip.places.axes, *([] if trip.planar else ["time"])] if trip else []
    rows = [
        (
            *(day + 1, number, stop.index, stop.name, stop.score),
            *(stop.arrive, stop.begin, stop.leave, *stop.position),
            time_of_day(trip, day, stop.begin) if trip else "",
        )[: len(columns)]
        for day, tour in enumerate(itinerary.tours)
        for number, stop in enumerate(tour.stops, 1)
    ]
    return pd.DataFrame(rows, columns=columns)


def plan_frame(plan: Plan) -> pd.DataFrame:
    """Return a row for each stop. Its `name` is its node's number as a text."""
    if plan.problem is None:
        rows = [
            (tour, number, node, str(node))
            for tour, stops in enumerate(plan.tours, 1)
            for number, node in enumerate(stops, 1)
        ]
        return pd.DataFrame(rows, columns=["tour", "stop", "node", "name"])
    return itinerary_frame(_as_itinerary(plan, plan.problem)).rename(columns={"index": "node"})


def itinerary_html(itinerary: Itinerary) -> str:
    """Return the verdict, a line for each tour, and the map."""
    figures = [f"Score {wording.number(itinerary.score)}"] if itinerary.tours else []
    if itinerary.objective not in (None, json_number(itinerary.score)):
        figures.append(f"objective {itinerary.objective:,.10g}")
    if itinerary.bound is not None:
        figures.append(f"bound {itinerary.bound:,.10g}")
    facts = wording.sentences([", ".join([*figures, f"{itinerary.seconds:.1f} s"])])
    credit = credit_line(itinerary.found_by, itinerary.proved_by)
    parts = [
        element("p", element("b", f"{itinerary.verdict}."), f" {facts} {credit}"),
        element("ul", *(_tour_line(itinerary, day) for day in range(len(itinerary.tours)))),
        *(element("p", element("small", warning)) for warning in itinerary.warnings),
    ]
    if itinerary.trip and itinerary.tours:
        parts.append(_map(itinerary.trip, itinerary))
    return as_html(element("div", *parts))


def plan_html(plan: Plan) -> str:
    """Return what `itinerary_html` does. There is a map if the plan's problem has positions."""
    if plan.problem is None:
        return as_html(element("pre", repr(replace(plan, trace=()))))
    return itinerary_html(_as_itinerary(plan, plan.problem))


def _tour_line(itinerary: Itinerary, day: int) -> Element:
    tour, trip = itinerary.tours[day], itinerary.trip
    length = wording.duration(tour.duration, trip is None or trip.planar)
    names = " → ".join([tour.start.name, *(stop.name for stop in tour.stops), tour.end.name])
    return element("li", f"Tour {day + 1}, in {length}: {names}")


def _map(trip: Trip, itinerary: Itinerary) -> Element:
    """The map carries Leaflet with it, so that it needs no network but for its background."""

    def address(kind: str, mime: str) -> str:
        return (
            f"data:{mime};charset=utf-8;base64,{base64.b64encode(leaflet(kind).encode()).decode()}"
        )

    # Only a plan for the trip's own rules has reasons for what it leaves out.
    data = map_data(trip, itinerary, with_reasons=bool(itinerary.fingerprint))
    drawn, layer = base_map(trip.planar, ""), plan_layer(data)
    drawn.default_js = [("leaflet", address("js", "text/javascript"))]
    drawn.default_css = [("leaflet_css", address("css", "text/css"))]
    layer.show = True
    layer.add_to(drawn)
    style = f"width: 100%; height: {MAP_HEIGHT}px; border: 0"
    return element(
        "iframe", srcdoc=drawn.get_root().render(), style=style, title="Map of the tours"
    )


def _as_itinerary(plan: Plan, problem: Problem) -> Itinerary:
    """Return the plan as that of a trip whose places are named by their nodes."""
    has_positions = len(problem.positions) == problem.size
    positions = problem.positions if has_positions else ((0.0, 0.0),) * problem.size
    scores = problem.scores.tolist()
    sites = [Site(str(node), position, node) for node, position in enumerate(positions)]
    tours = tuple(
        Tour(
            sites[shift.start],
            sites[shift.end],
            tuple(
                Stop(node, str(node), positions[node], scores[node], arrive, begin, leave)
                for node, arrive, begin, leave in timetable.visits
            ),
            timetable.duration,
            timetable.travel,
        )
        for shift, timetable in zip(
            problem.shifts, check(problem, plan.tours)[1] if plan.tours else (), strict=False
        )
    )
    places = (
        Place(site.name, site.position, score) for site, score in zip(sites, scores, strict=True)
    )
    first = problem.shifts[0]
    settings = Settings(len(problem.shifts), first.limit, str(first.start), str(first.end))
    return Itinerary(
        plan.status,
        plan.score,
        plan.bound,
        plan.method,
        plan.seconds,
        tours,
        plan.notes,
        found_by=plan.found_by,
        bound_by=plan.bound_by,
        objective=plan.objective,
        trip=Trip(Places(tuple(places), planar=True), settings) if has_positions else None,
    )
