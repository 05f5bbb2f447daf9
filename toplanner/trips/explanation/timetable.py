"""Presents a day of a plan as lines to read, for the page, the terminal and the exports.

`day` is a position in `Itinerary.tours`, which has one Tour for each day or party.
"""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, replace
from itertools import chain, count, repeat
from typing import Literal

from toplanner import wording
from toplanner.hours.days import WEEK
from toplanner.hours.summary import weekdays_text
from toplanner.maps.sights import words_of
from toplanner.maps.transit import Ride
from toplanner.travel.position import Position
from toplanner.trips.explanation.stays import stay_after
from toplanner.trips.model.itinerary import Solved, Stop, Tour
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.hours_notes import open_weekdays
from toplanner.trips.rules.outings import whole_day


@dataclass(frozen=True)
class Line:
    """One line of a day's timetable: the start, a visit, the break, the rest or the end.

    A visit that is done already has a line too, which comes before the start.
    """

    kind: Literal["start", "visit", "break", "rest", "end", "done"]
    name: str
    position: Position
    #: The time on the way here.
    travel: float
    arrive: float
    begin: float
    leave: float
    #: Counts the stops from 1.
    number: int | None = None
    stop: Stop | None = None
    in_hand: float = 0.0
    #: The stop's violations, or at the end, those of the tour as a whole.
    breaches: tuple[str, ...] = ()
    #: The rides on the way here.
    rides: tuple[Ride, ...] = ()
    #: The leg that leads here, counted from 0, or None if none does.
    leg: int | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        """The violations, followed by what to check before going."""
        return (*self.breaches, *(self.stop.notes if self.stop else ()))

    @property
    def wait(self) -> float:
        """The time between arriving and beginning, other than spare time."""
        return max(self.begin - self.arrive - self.in_hand, 0.0)


def lines_of(tour: Tour) -> list[Line]:
    """Return the tour's lines, from its start to its end."""
    lines = [Line("start", tour.start.name, tour.start.position, 0, 0, 0, 0)]
    legs = count()

    def arrive(line: Line) -> None:
        leg = next(legs)
        rides = tuple(ride for ride in tour.rides if ride.leg == leg)
        travel = max(line.arrive - lines[-1].leave, 0.0)
        lines.append(replace(line, travel=travel, leg=leg, rides=rides))

    def at_end(kind: Literal["rest", "end"], begin: float, leave: float) -> Line:
        spare = sum(tour.in_hand[len(lines) - 1 : len(lines)])
        return Line(kind, tour.end.name, tour.end.position, 0, begin - spare, begin, leave)

    for made, stop in enumerate([*tour.stops, None]):
        last = lines[-1]
        is_inside = last.stop is not None and last.stop.meal == "break"
        if tour.pause and tour.pause.after == made and not is_inside:
            lines.append(Line("break", "Break", last.position, 0, last.leave, *tour.pause[1:]))
        if tour.rest and tour.rest.after == made:
            arrive(at_end("rest", *tour.rest[1:]))
        if stop:
            times = (stop.arrive, stop.begin, stop.leave)
            arrive(Line("visit", stop.name, stop.position, 0, *times, made + 1, stop))
        else:
            arrive(at_end("end", tour.duration, tour.duration))
    spare = chain([0.0], tour.in_hand, repeat(0.0))
    return [
        replace(line, in_hand=time, breaches=_breaches_at(tour, line))
        for line, time in zip(lines, spare, strict=False)
    ]


def done_lines(trip: Trip, day: int) -> list[Line]:
    """Return a line for each visit that was made on the day. One whose time is not known has NaN."""
    lines = []
    for index in trip.done_on(day):
        place = trip.places[index]
        begin = place.done_at[1] - trip.departure(day) if place.done_at else math.nan
        leave = begin + trip.visit(index)
        if day == trip.today:  # It may have been ticked off sooner than it was planned.
            begin, leave = min(begin, 0.0), min(leave, 0.0)
        stop = Stop(index, place.name, place.position, trip.score(index), begin, begin, leave)
        lines.append(Line("done", place.name, place.position, 0, begin, begin, leave, stop=stop))
    return lines


def all_lines(solved: Solved, day: int) -> list[Line]:
    """Return the day's lines with those of what is done. A day that is over has only those."""
    planned = [] if solved.trip.is_over(day) else lines_of(solved.itinerary.tours[day])
    return [*done_lines(solved.trip, day), *planned]


def meal_label(stop: Stop | None) -> str:
    """Return `Lunch` or `Dinner` for a visit that is a meal, and otherwise an empty string."""
    return stop.meal.capitalize() if stop and stop.meal != "break" else ""


def _breaches_at(tour: Tour, line: Line) -> tuple[str, ...]:
    if line.stop:
        return tuple(breach.text for breach in tour.breaches if breach.index == line.stop.index)
    noun = "tour" if tour.km is None else "day"
    whole = (f"the {noun} {breach.text}" for breach in tour.breaches if breach.index is None)
    return tuple(whole) if line.kind == "end" else ()


def notes_of(solved: Solved, day: int, line: Line) -> str:
    """Return what to heed at a line. The violations of the plan as a whole stand at each start."""
    if line.kind == "start":
        return " ".join(solved.itinerary.breaches)
    is_night = line.kind == "end" and stay_after(solved, day)
    label = f"Night {day + 1} is spent here" if is_night else meal_label(line.stop)
    return wording.sentences(filter(None, [label, *line.notes]))


def date_text(date: dt.date, with_year: bool = True) -> str:
    """Write a date so that nobody can mistake the day for the month, as in `Tue 4 May 2027`."""
    return f"{date:%a} {date.day} {date:%b}" + (f" {date.year}" if with_year else "")


def tour_title(trip: Trip, day: int, with_year: bool = True) -> str:
    """Return a day's heading, such as `Day 2, Tue 4 May 2027`."""
    title, date = f"{tour_noun(trip).capitalize()} {day + 1}", trip.settings.date_of(day)
    return f"{title}, {date_text(date, with_year)}" if date else title


def time_of_day(trip: Trip, day: int, time: float) -> str:
    """Return a clock time, or on a plane, where times have no unit, the time since leaving."""
    if math.isnan(time):
        return ""
    if trip.planar:
        return wording.number(time)
    return wording.clock(trip.departure(day) + time)


def time_span(trip: Trip, day: int, line: Line, dash: str = "–") -> str:
    """Return the line's times from beginning to leaving, or one time if they are the same."""
    times = (time_of_day(trip, day, time) for time in (line.begin, line.leave))
    return dash.join(dict.fromkeys(times))


def _every(ride: Ride) -> str:
    return f"about every {wording.duration(max(ride.headway, 1))}"


def ride_directions(ride: Ride) -> str:
    """Return sentences on the walk to a ride's stop, on where to get off, and on the walk from there."""
    to_stop, away = (wording.duration(max(walk, 1)) for walk in (ride.walk_before, ride.walk_after))
    parts = [
        f"walk {to_stop} to {ride.board}" if ride.walk_before >= 0.5 else f"get on at {ride.board}",
        f"it runs {_every(ride)}" if ride.headway else "",
        f"get off at {ride.alight}{f', and walk {away}' if ride.walk_after >= 0.5 else ''}",
    ]
    return wording.sentences(filter(None, parts))


def ride_span(trip: Trip, day: int, ride: Ride, dash: str = "–") -> str:
    """Return a ride's times. The departure is never rounded up, or the bus would be gone.

    A line with no fixed departures has only its headway, as in `about every 10 min`.
    """
    if ride.headway:
        return _every(ride)
    leaves = trip.departure(day)
    times = math.floor(leaves + ride.depart + 1e-6), leaves + ride.arrive
    return dash.join(map(wording.clock, times))


def ride_name(ride: Ride) -> str:
    """Return a name such as `Bus 30 towards Cardiff`."""
    line = (
        ride.line
        if words_of(ride.vehicle)[:1] == words_of(ride.line)[:1]
        else f"{ride.vehicle} {ride.line}"
    )
    return f"{line.strip()} towards {ride.headsign}" if ride.headsign else line.strip()


def ride_text(ride: Ride) -> str:
    """Return the ride's name, with the stops at which to get on and off."""
    return f"{ride_name(ride)}, from {ride.board} to {ride.alight}"


def rides_text(trip: Trip, day: int, line: Line) -> str:
    """Return a sentence for each ride on the way to the line's place."""
    return " ".join(f"{ride_span(trip, day, ride)} {ride_text(ride)}." for ride in line.rides)


def moment(trip: Trip, day: int, time: float) -> dt.datetime | None:
    """Return the local date and time, to the second, or None if the trip has no date."""
    date = trip.settings.date_of(day)
    if date is None:
        return None
    seconds = round(60 * (trip.departure(day) + time))
    return dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=seconds)


def weekdays_note(trip: Trip, day: int, tour: Tour) -> str:
    """Return on which weekdays the whole tour can be made, or "" with a date or if any will do."""
    if trip.settings.date:
        return ""
    outing = whole_day(trip, day)
    each = (open_weekdays(trip, outing, stop.index, stop.begin)[0] for stop in tour.stops)
    weekdays = WEEK.intersection(*each)
    if not weekdays:
        return "There is no weekday on which all these stops are open at these times. Set a date."
    return "" if weekdays == WEEK else f"These stops are all open on {weekdays_text(weekdays)}."
