"""The table of a trip's settings. Times are minutes with lat/lon, and the file's units with x/y."""

from __future__ import annotations

import copy
import datetime as dt
import difflib
import zoneinfo
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, Literal, get_args

from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.problem import MAX_TOURS
from toplanner.travel.position import Position
from toplanner.travel.tsplib import EdgeWeightType
from toplanner.trips.model.categories import with_value
from toplanner.trips.model.places import LARGEST
from toplanner.trips.model.setting_row import Flag, SetAside, SettingRow, row

#: A place's name, or a position.
Anchor = str | Position
Metric = Literal["euclidean", "geodesic"]
Mode = Literal["walk", "cycle", "drive", "transit"]
SPEEDS = {"walk": 4.5, "cycle": 15.0, "drive": 35.0}
#: The speed of a car between towns, which the dashboard gives a road trip that covers a region.
OPEN_ROAD_SPEED = 65.0
DETOUR = 1.3
VISIT = 30.0
Pace = Literal["packed", "steady", "relaxed"]
#: The spare time, as a share of each leg and visit.
IN_HAND: dict[Pace, float] = {"packed": 0.0, "steady": 0.17, "relaxed": 0.4}
Favour = Literal["score", "highlights"]


def minutes(time: dt.time) -> float:
    """Return a time of day as minutes after midnight."""
    return 60 * time.hour + time.minute + time.second / 60


@cache
def timezones() -> list[str]:
    """Return the names of the world's time zones, in alphabetical order."""
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


def _check(name: str, value: float | None, zero_allowed: bool = False) -> None:
    if value is not None and not (0 < value < LARGEST or (zero_allowed and value == 0)):
        least = "zero or more" if zero_allowed else "more than zero"
        raise InputError(f"{name} must be a number, {least}, not {value:g}.")


@dataclass(frozen=True)
class Day:
    """How one tour differs from the others. None keeps the trip's own setting."""

    day_start: dt.time | None = None
    tmax: float | None = None
    start: Anchor | None = None
    end: Anchor | None = None
    #: These lock the tour, which then has just the places of these names, in this order.
    stops: tuple[str, ...] | None = None
    #: Whether those stops are kept even if they break a rule. Otherwise there is then no plan.
    anyway: bool = False
    #: On a road trip, the hotels before and after a locked day, which are then locked with it.
    between: tuple[Anchor | None, Anchor | None] = (None, None)

    @property
    def differs(self) -> bool:
        """Whether the day has hours, a start or an end of its own. A lock does not count."""
        return self.unlocked() != Day()

    def unlocked(self) -> Day:
        """Return the day without its lock."""
        return replace(self, stops=None, anyway=False, between=(None, None))

    def __post_init__(self) -> None:
        _check("A day's length", self.tmax, zero_allowed=True)
        if self.stops is not None:
            if isinstance(self.stops, str) or not all(isinstance(s, str) for s in self.stops):
                raise InputError("A day's stops must be a list of places' names.")
            object.__setattr__(self, "stops", tuple(self.stops))


@dataclass(frozen=True)
class Lunch:
    """A break of `length` minutes that lies wholly between two times of day."""

    length: float = 60.0
    after: dt.time = dt.time(12)
    before: dt.time = dt.time(14, 30)

    def __post_init__(self) -> None:
        _check("The break's length", self.length)
        if (minutes(self.before) - minutes(self.after)) % 1440 < self.length:
            raise InputError(
                f"A break of {self.length:g} minutes does not fit between "
                f"{self.after:%H:%M} and {self.before:%H:%M}."
            )


@dataclass(frozen=True)
class Evening:
    """A second outing on each day, from where the day ends and back, between two times of day."""

    start: dt.time = dt.time(18, 30)
    end: dt.time = dt.time(22, 30)

    def __post_init__(self) -> None:
        if not (isinstance(self.start, dt.time) and isinstance(self.end, dt.time)):
            raise InputError("An evening's start and end must each be a datetime.time.")
        if not 0 < self.length <= 12 * 60:
            raise InputError(
                f"An evening must end after it starts, within 12 hours, and {self.start:%H:%M} to "
                f"{self.end:%H:%M} does not."
            )

    @property
    def length(self) -> float:
        """The minutes from its start to its end, which may be after midnight."""
        return (minutes(self.end) - minutes(self.start)) % 1440


@dataclass(frozen=True)
class Now:
    """The moment from which the rest of a trip is planned. `day` counts from 1."""

    day: int
    time: dt.time
    #: Where the traveller is. By default, that is the last place done today, or else the start.
    at: Anchor | None = None
    #: Whether today's break has been taken. None leaves that to the time and to what is done.
    has_rested: bool | None = None
    #: The ids of the places that were still planned for today, so that their loss can be told.
    planned: tuple[str, ...] = ()
    #: The ids of the places that are done, in the order of their visits, if those have no times.
    order: tuple[str, ...] = ()
    #: On a road trip, where the nights so far were spent.
    nights: tuple[Anchor, ...] = ()

    def __post_init__(self) -> None:
        if not (isinstance(self.day, int) and 1 <= self.day <= MAX_TOURS):
            raise InputError(f"The present day must be from 1 to {MAX_TOURS}, not {self.day}.")
        if not isinstance(self.time, dt.time):
            raise InputError("The present time must be a datetime.time.")


@dataclass(frozen=True)
class Settings:
    """The traveller's choices for a trip: how many days, how long, and which rules apply.

    Each field is a row in the table of settings: its default, its label, its help, its option, what
    a new trip in the dashboard starts with, and whether the plain problem sets it aside. A default
    of None may depend on the places, and `Trip` then works it out. Programs rely on the order of
    the fields, so a new one goes last.
    """

    tours: int = row(
        1,
        "number of days",
        "The number of days, or of parties that set out on the same day.",
        Flag("Trip", "M", "Default: the file's, else {default}.", names=("--tours", "-m")),
    )
    tmax: float = row(
        480.0,
        "time per day",
        "The time that each day may take, including travel, visits, waiting and lunch.",
        Flag("Trip", "T", "Such as 360, 6h or 6h30. Default: the file's, else {default:g}."),
    )
    start: Anchor | None = row(
        None,
        "start",
        "Where each day starts.",
        Flag("Trip", "P", "A place's name, or lat,lon (x,y). Default: the role column."),
    )
    end: Anchor | None = row(
        None,
        "end",
        "Where each day ends.",
        Flag("Trip", "P", "As for --start. Default: the start."),
    )
    metric: Metric | None = row(
        None,
        "distances",
        "Whether straight-line distances are measured on the globe, or on a flat map of the area.",
        Flag("Travel", "NAME", "Write geodesic or euclidean."),
    )
    speed: float | None = row(
        None,
        "speed",
        "How fast you travel.",
        Flag("Travel", "KMH", f"A number, or walk, cycle or drive. Default: {SPEEDS['walk']}."),
    )
    detour: float | None = row(
        None,
        "detour factor",
        "How much longer streets are than straight lines.",
        Flag("Travel", "F", f"Default: {DETOUR}."),
    )
    visit: float | Literal["auto"] | None = row(
        None,
        "default visit time",
        "How long a visit takes, for places that have no visit time of their own.",
        Flag("Trip", "MIN", f"Minutes, or auto to go by category. Default: {VISIT:g}."),
        for_traveller="auto",
        plain=SetAside("visit times by category", lambda visit: visit == "auto"),
    )
    truncate: int | None = row(
        None,
        "decimals of travel times",
        "Cut travel times to this many decimals, as some benchmark sets require.",
        Flag("Travel", "D"),
    )
    weights: dict[str, float] = row(
        {},
        "interests",
        "A higher weight gives you more places of that category: it multiplies their scores.",
        Flag("Trip", "CATEGORY=W", names=("--weight",), repeatable=True),
    )
    date: dt.date | None = row(
        None,
        "first day",
        "The date of the first day. With it, the plan avoids places that are closed on your days.",
        Flag("Days", "YYYY-MM-DD"),
    )
    day_start: dt.time = row(
        dt.time(9),
        "time of leaving",
        "The time at which each day starts.",
        Flag("Days", "HH:MM", "Default: {default:%H:%M}."),
    )
    parties: bool = row(
        False,
        "choice of days or parties",
        "Plan for several parties that split up on one day, instead of one party on several days.",
        Flag("Days"),
    )
    #: `days[k]` changes tour k.
    days: tuple[Day, ...] = row(
        (),
        "days that differ",
        "How one day differs from the others.",
        Flag("Days", "N.KEY=VALUE", "KEY is day-start, tmax, start or end.", ("--day",), True),
    )
    lunch: Lunch | None = row(
        None,
        "break",
        "A break, such as lunch, that lies between two times of day.",
        Flag("Days", "MIN@FROM-TO", "Such as 60@12:00-14:30.", names=("--break",)),
        for_traveller=Lunch(),
        plain=SetAside("the lunch break"),
    )
    streets: bool = row(False, "travel times", "Travel times come from the routing server.")
    edge_weight_type: EdgeWeightType | None = row(
        None, "TSPLIB distance", "On a plane, TSPLIB's way of measuring. A metric overrides it."
    )
    start_scores: bool = row(
        False, "scoring of the start", "The start's own score counts, as in OPLib."
    )
    pace: Pace = row(
        "packed",
        "pace",
        "How much spare time is added to each journey and visit, in case of delays: "
        + ", ".join(f"{pace} {share:.0%}" for pace, share in IN_HAND.items())
        + ".",
        Flag("Style", "NAME", "Default: {default}."),
        for_traveller="steady",
        plain=SetAside("the pace"),
    )
    favour: Favour = row(
        "score",
        "aim of the plan",
        "Whether the plan puts the best places first, however long they take, or collects the largest "
        "sum of scores, which favours many quick stops.",
        Flag("Style", "NAME", "Write highlights or score. Default: {default}."),
        for_traveller="highlights",
        plain=SetAside("favouring highlights"),
    )
    spread: bool = row(
        False,
        "choice of even days",
        "Share the places evenly among the days, if there is time to spare. No place is lost by it.",
        Flag("Style"),
        for_traveller=True,
        plain=SetAside("an even spread of places"),
    )
    #: These count only with `visit="auto"`.
    visit_times: dict[str, float] = row(
        {}, "visit times by category", "Minutes by the kind of place, in place of the usual ones."
    )
    budget: float | None = row(
        None,
        "budget",
        "The most that all visits together may cost, with the nights of a road trip.",
        Flag("Style", "AMOUNT"),
        plain=SetAside("the budget"),
    )
    at_most: dict[str, int] = row(
        {},
        "most visits by category",
        "The most visits to places of one category, in the whole trip.",
        Flag("Style", "CATEGORY=N", repeatable=True),
        plain=SetAside("at most so many of a category"),
    )
    at_least: dict[str, int] = row(
        {},
        "fewest visits by category",
        "The fewest visits to places of one category, in the whole trip.",
        Flag("Style", "CATEGORY=N", repeatable=True),
        plain=SetAside("at least so many of a category"),
    )
    plain: bool = row(
        False,
        "choice of the plain problem",
        "Solve the plain Team Orienteering Problem of Derya et al. (2016): the largest sum of scores "
        "within Tmax, with no opening hours, bookings or other rules.",
        Flag("Style"),
    )
    mode: Mode = row(
        "walk",
        "mode of travel",
        "How you travel. It decides which of a map's streets are used, and the usual speed.",
        Flag("Travel", "NAME", "Write walk, cycle, drive or transit. Default: {default}."),
    )
    #: It comes from `read_map`.
    map: DataFile | None = row(
        None,
        "map",
        "An OpenStreetMap file (.osm.pbf), whose streets give the travel times.",
        Flag("Travel", "FILE"),
    )
    #: Each comes from `read_gtfs`.
    gtfs: tuple[DataFile, ...] = row(
        (),
        "timetables",
        "A timetable for public transport.",
        Flag("Travel", "FILE", "It needs --map and --date.", repeatable=True),
    )
    timezone: str | None = row(
        None,
        "time zone",
        "The destination's time zone, for the calendar and for hours that follow the sun.",
        Flag("Days", "ZONE", "Such as Europe/Rome. Default: found from the position."),
    )
    parking: float = row(
        0.0,
        "time to park",
        "By car, the minutes that it takes to park at each stop, and to walk there and back.",
        Flag("Travel", "MINUTES", "Default: {default:g}."),
        for_traveller=10.0,
    )
    usual_hours: bool = row(
        False,
        "choice of assumed opening hours",
        "Where a museum, a church or the like has no opening hours, assume the usual ones for its kind.",
        Flag("Days"),
        for_traveller=True,
        plain=SetAside("assumed opening hours"),
    )
    #: These count only with `usual_hours`. An empty text means always open.
    kind_hours: dict[str, str] = row(
        {},
        "assumed hours by kind",
        "Opening hours by the kind of place, in place of the usual ones.",
    )
    max_km: float | None = row(
        None,
        "limit on distance",
        "The most distance in a day, its evening included. With public transport, only the distance "
        "on foot counts.",
        Flag("Travel", "KM"),
        plain=SetAside("the limit on distance"),
    )
    max_travel: float | None = row(
        None,
        "limit on travel time",
        "The most time that a day may spend on the way, without visits, waiting or spare time.",
        Flag("Travel", "T", "Such as 90 or 1h30."),
        plain=SetAside("the limit on travel time"),
    )
    evening: Evening | None = row(
        None,
        "evening outing",
        "A second outing on each day, after a rest at the hotel, for dinner, a show or a view.",
        Flag("Days", "HH:MM-HH:MM", "Such as 18:30-22:30."),
        plain=SetAside("the evening outing"),
    )
    #: None means that they are meals if the trip has an evening outing.
    meals: bool | None = row(
        None,
        "choice of planned meals",
        "Restaurants on the list are for lunch and dinner. Lunch may be part of a visit of three "
        "hours or more, and moves if a ticket is in its way.",
        Flag("Days", "", "Default: on with --evening."),
        for_traveller=True,
        plain=SetAside("planned meals"),
    )
    now: Now | None = row(
        None,
        "present moment",
        "Plan only the rest of the trip, from this day and time.",
        Flag("On the day", "DAY@HH:MM", "Such as 1@14:10."),
    )
    free_days: bool = row(
        False,
        "choice of free days",
        "If the days would be mostly empty, fit the places into fewer of them, and keep the rest free.",
        Flag("Style"),
        for_traveller=True,
        plain=SetAside("keeping days free"),
    )
    road_trip: bool = row(
        False,
        "choice of moving on",
        "Move on during the trip. The start is for the first morning and the end for the last "
        "evening, and the planner chooses where you sleep in between.",
        Flag("Road trip", "", "The hotels are the places whose role is hotel, or else towns."),
        plain=SetAside("moving on during the trip"),
    )
    #: A trip with fewer nights than this spends them all in one place.
    min_nights: int = row(
        1,
        "shortest stay",
        "The fewest nights in a row that are spent in one place.",
        Flag("Road trip", "N", "Default: {default}."),
    )
    #: By the night's number. Night 1 follows day 1.
    nights: dict[int, Anchor] = row(
        {},
        "fixed nights",
        "Where the night after day N is spent.",
        Flag("Road trip", "N=NAME", "A hotel, a town, or lat,lon.", ("--night",), True),
    )
    #: None means that towns are suggested if no place is a hotel.
    towns: bool | None = row(
        None,
        "choice of suggested towns",
        "The planner may also choose towns near your places for the nights.",
        Flag("Road trip", "", "Default: on if no place is a hotel."),
    )
    night_price: float | None = row(
        None,
        "usual price of a night",
        "What a night costs in a town, or in a hotel that has no price of its own.",
        Flag("Road trip", "AMOUNT"),
    )

    def __post_init__(self) -> None:
        if not 1 <= self.tours <= MAX_TOURS:
            raise InputError(
                f"The number of tours (m) must be from 1 to {MAX_TOURS}, not {self.tours}."
            )
        _check("The time per tour (Tmax)", self.tmax, zero_allowed=True)
        _check("The speed", self.speed)
        _check("The detour factor", self.detour)
        _check("The time to park", self.parking, zero_allowed=True)
        if isinstance(self.visit, str) and self.visit != "auto":
            raise InputError(f"The visit time must be a number or 'auto', not '{self.visit}'.")
        _check("The visit time", None if self.visit == "auto" else self.visit, zero_allowed=True)
        for kind, time in self.visit_times.items():
            _check(f"The visit time of {kind}", time, zero_allowed=True)
        _check("The budget", self.budget, zero_allowed=True)
        _check("The limit on distance", self.max_km, zero_allowed=True)
        _check("The limit on travel time", self.max_travel, zero_allowed=True)
        if not isinstance(self.evening, Evening | None):
            raise InputError(f"The evening must be a toplanner.Evening, not {self.evening!r}.")
        if not isinstance(self.now, Now | None):
            raise InputError(f"The present moment must be a toplanner.Now, not {self.now!r}.")
        if self.now and self.parties:
            raise InputError("Planning from now is for one party, and this trip has several.")
        if self.road_trip and self.parties:
            raise InputError("A road trip is for one party, and this trip has several on one day.")
        if not (isinstance(self.min_nights, int) and self.min_nights >= 1):
            raise InputError(f"The shortest stay must be 1 night or more, not {self.min_nights}.")
        if not (
            isinstance(self.nights, dict) and all(n in range(1, MAX_TOURS) for n in self.nights)
        ):
            raise InputError(f"Fixed nights are numbered from 1 to {MAX_TOURS - 1}.")
        _check("The price of a night", self.night_price, zero_allowed=True)
        for category, count in (*self.at_most.items(), *self.at_least.items()):
            if not (0 <= count < LARGEST and count == int(count)):
                raise InputError(
                    f"The visits to {category} must be a whole number, zero or more, not {count}."
                )
        if self.pace not in IN_HAND:
            raise InputError(f"The pace must be packed, steady or relaxed, not '{self.pace}'.")
        if self.favour not in get_args(Favour):
            raise InputError(f"A plan can favour score or highlights, not '{self.favour}'.")
        for category, weight in self.weights.items():
            _check(f"The weight of {category}", weight, zero_allowed=True)
        if self.metric not in (None, "euclidean", "geodesic"):
            raise InputError(f"The metric must be euclidean or geodesic, not '{self.metric}'.")
        if self.mode not in get_args(Mode):
            raise InputError(f"The mode must be walk, cycle, drive or transit, not '{self.mode}'.")
        if not isinstance(self.map, DataFile | None):
            raise InputError(f"A map must come from read_map, and {self.map!r} does not.")
        if not (
            isinstance(self.gtfs, tuple | list) and all(isinstance(f, DataFile) for f in self.gtfs)
        ):
            raise InputError("gtfs must be a list of timetables, each from read_gtfs.")
        object.__setattr__(self, "gtfs", tuple({f.fingerprint: f for f in self.gtfs}.values()))
        if self.truncate is not None and not 0 <= self.truncate <= 9:
            raise InputError("Travel times can be cut to between 0 and 9 decimals.")
        if self.date and not isinstance(self.date, dt.date):
            raise InputError(f"The first day must be a datetime.date, not {self.date!r}.")
        if self.date and not 1900 < self.date.year < 3000:
            raise InputError(f"The year {self.date.year} is out of range.")
        if self.timezone is not None and self.timezone not in timezones():
            alike = difflib.get_close_matches(str(self.timezone)[:60], timezones(), n=1, cutoff=0.5)
            hint = f"Did you mean {alike[0]}?" if alike else "Write a name such as Europe/Rome."
            raise InputError(f"'{self.timezone}' is not a time zone. {hint}")

    def set_aside(self) -> list[str]:
        """Return the names of the settings that are set, but that `plain` keeps from counting."""
        if not self.plain:
            return []
        return [name for name, row in TABLE.items() if row.is_set_aside(getattr(self, name))]

    def in_force(self) -> Settings:
        """Return the settings with the default in place of each one that is set aside."""
        defaults = {name: copy.copy(TABLE[name].default) for name in self.set_aside()}
        return replace(self, **defaults) if defaults else self

    def day(self, tour: int) -> Day:
        """Return how the tour with that number, from 0, differs from the others."""
        return self.days[tour] if tour < len(self.days) else Day()

    def days_with(self, tour: int, day: Day) -> tuple[Day, ...]:
        """Return `days` with that tour's entry replaced, and with no usual days at its end."""
        days = [day if k == tour else self.day(k) for k in range(max(tour + 1, len(self.days)))]
        while days and days[-1] == Day():
            days.pop()
        return tuple(days)

    def with_limit(self, name: str, category: str, value: float | None) -> Settings:
        """Return a copy with another `budget`, or `at_most` or `at_least` of a category.

        None lifts the limit.
        """
        if name == "budget":
            return replace(self, budget=value)
        changes: dict[str, Any] = {name: with_value(getattr(self, name), category, value)}
        return replace(self, **changes)

    def with_night(self, number: int, anchor: Anchor | None) -> Settings:
        """Return a copy in which that night, from 1, is fixed there. None leaves it to the planner."""
        nights = {**self.nights, number: anchor}
        return replace(
            self, nights={n: own for n, own in sorted(nights.items()) if own is not None}
        )

    def limit(self, tour: int) -> float:
        """Return the time that the tour may take: its own, or else `tmax`."""
        own = self.day(tour).tmax
        return self.tmax if own is None else own

    def leaves_at(self, tour: int) -> dt.time:
        """Return the time of day at which the tour leaves."""
        return self.day(tour).day_start or self.day_start

    def date_of(self, tour: int) -> dt.date | None:
        """Return the tour's date, or None if the trip has no date."""
        return self.date and self.date + dt.timedelta(days=0 if self.parties else tour)


#: The table of settings, by the names of the fields.
TABLE: dict[str, SettingRow] = {field.name: field.metadata["row"] for field in fields(Settings)}
#: The words for each setting that the plain problem sets aside.
SET_ASIDE_WORDS = {name: row.plain.words for name, row in TABLE.items() if row.plain}


def label_of(name: str) -> str:
    """Return the traveller's words for a setting, or for a solver's option such as `time_limit`."""
    return TABLE[name].label if name in TABLE else name.replace("_", " ")
