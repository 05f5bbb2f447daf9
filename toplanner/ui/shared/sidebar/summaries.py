"""The present answer to each of the sidebar's questions, in one line."""

from __future__ import annotations

from toplanner import wording
from toplanner.errors import InputError
from toplanner.solvers.methods import name_of
from toplanner.solvers.options import Options
from toplanner.trips.explanation.summary import way_of_travel
from toplanner.trips.explanation.timetable import date_text
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.limits import limits_of
from toplanner.units import Units


def _line(*parts: str) -> str:
    text = ", ".join(filter(None, parts))
    return text[:1].upper() + text[1:]


def when(trip: Trip, units: Units) -> str:
    settings = trip.in_force
    differ = any(day.differs for day in settings.days)
    return _line(
        date_text(settings.date) if settings.date else "no date yet",
        units.times(f"from {settings.day_start:%H:%M}"),
        "with a break" if settings.lunch else "",
        "evenings out" if settings.evening else "",
        f"not every {tour_noun(trip)} alike" if differ else "",
    )


def where(trip: Trip) -> str:
    try:
        start, end = (wording.excerpt(site.name) for site in (trip.start, trip.end))
    except InputError:
        return "Choose where to start"
    if trip.moves_on:
        return f"Moving on, from {start} {'and back' if start == end else f'to {end}'}"
    if trip.start_is_guessed and start == end:
        return "Not set, so you start in the centre"
    return start if start == end else f"From {start} to {end}"


def how(trip: Trip, units: Units) -> str:
    km, time = trip.in_force.max_km, trip.in_force.max_travel
    limits = [
        ""
        if km is None
        else wording.number(km)
        if trip.planar
        else units.times(f"{round(km, 2):g} km"),
        "" if time is None else f"{wording.duration(time, trip.planar)} on the way",
    ]
    most = " and ".join(filter(None, limits))
    return _line(_way(trip, units), most and f"up to {most} a {tour_noun(trip)}")


def _way(trip: Trip, units: Units) -> str:
    if trip.matrix:
        return "By your own table of travel times"
    if trip.uses_server:
        return "Along the streets"
    if trip.planar:
        return "In straight lines"
    if trip.uses_transit:
        return "On foot and by public transport"
    if trip.uses_map:
        return _line(way_of_travel(trip), "along the map's streets")
    return _line(f"{way_of_travel(trip)} at {units.speed(trip.speed)}", "with estimated times")


def what(trip: Trip) -> str:
    settings = trip.in_force
    return _line(
        f"{settings.pace} pace",
        "the top places" if settings.favour == "highlights" else "many good places",
        "your interests" if settings.weights else "",
        *(limit.text for limit in limits_of(trip)[:2]),
    )


def research(trip: Trip, options: Options) -> str:
    changed = _line(
        "the plain problem" if trip.settings.plain else "",
        f"the method {name_of(options.method)}" if options.method != Options.method else "",
    )
    return changed or "Solver options, for specialists"
