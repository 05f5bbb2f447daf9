"""The options for the user's wishes: places to require, skip, fix or book, and locked days."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from toplanner.cli.options import OptionGroup, option, pairs
from toplanner.cli.values import day_number, parse_time
from toplanner.errors import InputError
from toplanner.messages.settings import OPTION_IGNORED
from toplanner.trips.model.trip import Trip


@dataclass
class WishOptions(OptionGroup):
    """What the user says about single places and days."""

    must: Annotated[
        list[str] | None, option("Wishes", "NAME", "Make a place a must-see. Repeatable.")
    ] = None
    skip: Annotated[
        list[str] | None, option("Wishes", "NAME", "Leave a place out. Repeatable.")
    ] = None
    fix: Annotated[
        list[str] | None, option("Wishes", "NAME=N", "Visit a place on day N. Repeatable.")
    ] = None
    book: Annotated[
        list[str] | None,
        option(
            "Wishes",
            "NAME=DAY@HH:MM",
            "Begin the visit to a place at exactly that time. Repeatable.",
        ),
    ] = None
    stop: Annotated[
        list[str] | None,
        option(
            "Wishes",
            "DAY=NAME",
            "Give a day exactly these stops, in this order. Repeat it for each stop.",
        ),
    ] = None
    anyway: Annotated[
        bool, option("Wishes", "", "Keep the days of --stop even if they break a rule.", "--anyway")
    ] = False
    when: Annotated[
        list[str] | None,
        option(
            "Wishes",
            "NAME=WHEN",
            "Visit a place in the morning, afternoon or evening, or for lunch, dinner or sunset. "
            "Repeatable.",
        ),
    ] = None
    group: Annotated[
        list[str] | None,
        option(
            "Wishes",
            "GROUP=NAME",
            "Visit a group's places all or none, one after another, in the order of their rows. "
            "Repeat it for each place.",
        ),
    ] = None
    hotel: Annotated[
        list[str] | None,
        option("Road trip", "NAME", "Make a place a hotel to choose from. Repeatable."),
    ] = None
    at: Annotated[
        str | None,
        option(
            "On the day",
            "P",
            "With --now, where you are: a place's name, or lat,lon. Default: the last place done.",
        ),
    ] = None
    done: Annotated[
        list[str] | None,
        option(
            "On the day",
            "NAME",
            "A place that you have visited today, or DAY=NAME for an earlier day. Repeat it "
            "in the order of the visits.",
        ),
    ] = None

    @property
    def locked_days(self) -> list[int]:
        """The days, from 1, that `--stop` names."""
        return [day_number(text.partition("=")[0].strip()) for text in self.stop or ()]

    def ignored(self, trip: Trip) -> Iterator[str]:
        """Yield a warning for each wish that had no effect on the trip, or that another undid."""
        if self.anyway and not self.stop:
            yield OPTION_IGNORED(option="--anyway", cause="there is no --stop")
        if self.at and not trip.settings.now:
            yield OPTION_IGNORED(option="--at", cause="there is no --now")
        places = trip.places
        for name, _ in pairs(self.when, "--when"):
            if places[places.index_of(name)].is_depot:
                yield OPTION_IGNORED(option=f"--when {name}", cause="it is no stop")
            if trip.booked_at(places.index_of(name)) and places.index_of(name) not in trip.meals:
                yield OPTION_IGNORED(option=f"--when {name}", cause="it is booked for a time")
        for text in self.group or ():
            group, _, name = map(str.strip, text.partition("="))
            if len(trip.group_of(places.index_of(name))) == 1:
                yield OPTION_IGNORED(option=f"--group {group}", cause="no other stop is in it")
        for role, names in (("must", self.must), ("skip", self.skip)):
            for index in map(places.index_of, names or ()):
                if places[index].role != role:
                    cause = "it is also skipped" if role == "must" else "it is also fixed to a day"
                    yield OPTION_IGNORED(option=f"--{role} {places.labels[index]}", cause=cause)

    def apply(self, trip: Trip) -> Trip:
        places = trip.places
        for name in (*(self.must or ()), *(name for name, _ in pairs(self.fix, "--fix"))):
            if places[places.index_of(name)].role == "hotel":
                raise InputError(
                    f"{name} is a hotel, so it is no stop. To sleep there, use --night."
                )
        for index in map(places.index_of, self.hotel or ()):
            role = places[index].role
            if role in ("start", "end") and getattr(trip.settings, role) is None:
                trip = trip.with_settings(**{role: places.labels[index]})
        for role, names in (("hotel", self.hotel), ("must", self.must), ("skip", self.skip)):
            for name in names or ():
                places = places.with_change(places.index_of(name), role=role)
        for name, day in pairs(self.fix, "--fix"):
            places = places.with_change(places.index_of(name), role="must", day=day_number(day))
        booked: set[int] = set()
        for text in self.book or ():
            if not (match := re.fullmatch(r"(.+)=\s*(\d+)\s*@(.+)", text)):
                raise InputError(f"--book '{text}' should look like Colosseum=1@10:30.")
            index = places.index_of(match[1].strip())
            name, role = places.labels[index], places[index].role
            if index in booked or index in map(places.index_of, self.skip or ()):
                raise InputError(f"{name} is booked twice, or both booked and skipped.")
            if places[index].is_depot:
                what = "a hotel" if role == "hotel" else f"the {role} of the trip"
                raise InputError(f"{name} is {what}, so no visit can be booked.")
            booked.add(index)
            when = {"day": day_number(match[2]), "booked_at": parse_time(match[3])}
            places = places.with_change(index, role="must", **when)
        for name, text in pairs(self.when, "--when"):
            places = places.with_change(places.index_of(name), when=text.lower())
        for text in self.group or ():
            group, _, name = map(str.strip, text.partition("="))
            if not (group and name):
                raise InputError(f"--group '{text}' should look like Ancient=Colosseum.")
            places = places.with_change(places.index_of(name), group=group)
        trip = _with_stops(replace(trip, places=places), self.stop or [], self.anyway)
        return _with_progress(trip, self.done or [], self.at)


def _with_progress(trip: Trip, done: list[str], at: str | None) -> Trip:
    """Return the trip with those places done, and with the traveller at that place."""
    places, now = trip.places, trip.settings.now
    indices = []
    for text in done:
        day, _, name = text.partition("=")
        if day.strip().isdecimal() and places.find(text) is None:
            index, changes = places.index_of(name.strip()), {"day": day_number(day.strip())}
        else:
            index, changes = places.index_of(text), {}
        places = places.with_change(index, done=True, **changes)
        indices.append(index)
    trip = replace(trip, places=places)
    if now is None:
        return trip
    order = (*now.order, *(places[index].id for index in indices))
    return trip.with_settings(
        now=replace(now, at=trip.anchor_from(at) if at else now.at, order=order)
    )


def _with_stops(trip: Trip, texts: list[str], anyway: bool) -> Trip:
    stops: dict[int, list[str]] = {}
    for text in texts:
        day, equals, name = map(str.strip, text.partition("="))
        if not equals:
            raise InputError(f"--stop '{text}' should look like 1=Colosseum.")
        labels = stops.setdefault(day_number(day) - 1, [])
        labels += [trip.places.labels[trip.places.index_of(name)]] if name else []
    for tour, labels in stops.items():
        day_now = replace(trip.settings.day(tour), stops=tuple(labels), anyway=anyway)
        trip = trip.with_settings(days=trip.settings.days_with(tour, day_now))
    return trip
