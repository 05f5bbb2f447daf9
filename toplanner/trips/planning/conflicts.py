"""Finds the rules of an impossible trip that really clash: a set from which none can be spared."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

from toplanner import wording
from toplanner.hours.schedule import DAY
from toplanner.problem import MAX_TOURS
from toplanner.trips.explanation.reasons import is_small
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning.feasibility import FeasibilityCheck
from toplanner.trips.rules.day_limits import day_limit_texts
from toplanner.trips.rules.hours_notes import reading_of
from toplanner.trips.rules.limits import limits_of
from toplanner.trips.rules.locks import locks_of
from toplanner.trips.rules.night_choices import coming_nights
from toplanner.trips.rules.outings import first_outing
from toplanner.trips.rules.times_of_day import when_text

MOST_NAMED = 20


class RuleKind(Enum):
    """The kinds of rule. Of two sets that clash, the one without the earlier kinds is named."""

    #: The number of days, and when they begin and end.
    TIME = auto()
    PACE = auto()
    LIMIT = auto()
    #: A limit on a day's distance or travel time.
    DAY_LIMIT = auto()
    #: The shortest stay of a road trip, and one of its nights that is fixed.
    STAY = auto()
    NIGHT = auto()
    LOCK = auto()
    #: That a place is visited at all. The rules on its group, its times and its day depend on this one.
    VISIT = auto()
    BREAK = auto()
    GROUP = auto()
    WHEN = auto()
    HOURS = auto()
    DAY = auto()
    BOOKING = auto()


_OF_A_VISIT = (RuleKind.GROUP, RuleKind.WHEN, RuleKind.HOURS, RuleKind.DAY, RuleKind.BOOKING)


class TripRule(NamedTuple):
    """One rule of a trip that the user could give up."""

    kind: RuleKind
    #: The index of its place, the day of its lock, the number of its night, or the position of its
    #: limit in `limits_of` or in `day_limit_texts`.
    subject: int = 0


def rules_of(trip: Trip) -> list[TripRule]:
    """Return the trip's rules, in the order of their kinds."""
    required = [index for index in trip.candidates if trip.is_required(index)]
    required.sort(key=trip.objective_score)
    places, settings = trip.places, trip.in_force
    subjects = {
        RuleKind.TIME: [0],
        RuleKind.PACE: [0] if trip.pace_factor > 1 else [],
        RuleKind.LIMIT: range(len(limits_of(trip))),
        RuleKind.DAY_LIMIT: range(len(day_limit_texts(trip))),
        RuleKind.GROUP: [index for index in required if len(trip.group_of(index)) > 1],
        RuleKind.WHEN: [i for i in required if trip.when(i) not in ("", "any") or i in trip.meals],
        RuleKind.STAY: [0] if trip.nights[1:] and settings.min_nights > 1 else [],
        RuleKind.NIGHT: [k + 1 for k in coming_nights(trip) if k + 1 in settings.nights],
        RuleKind.LOCK: locks_of(trip),
        RuleKind.VISIT: required,
        RuleKind.BREAK: [0] if settings.lunch else [],
        RuleKind.HOURS: [
            i
            for i in required
            if places[i].window or (trip.hours_of(places[i]) and not settings.plain)
        ],
        RuleKind.DAY: [index for index in required if trip.day_of(index)],
        RuleKind.BOOKING: [index for index in required if trip.booked_at(index)],
    }
    return [TripRule(kind, subject) for kind in RuleKind for subject in subjects[kind]]


def without_rules(trip: Trip, rules: Collection[TripRule]) -> Trip:
    """Return the trip with those rules given up."""
    settings, rows, limits = trip.settings, list(trip.places), limits_of(trip)
    for kind, subject in sorted(rules, key=lambda rule: rule.kind is RuleKind.VISIT):
        if kind is RuleKind.PACE:
            settings = replace(settings, pace="packed")
        elif kind is RuleKind.BREAK:
            settings = replace(settings, lunch=None)
        elif kind is RuleKind.LOCK:
            settings = replace(
                settings, days=settings.days_with(subject, settings.day(subject).unlocked())
            )
        elif kind is RuleKind.STAY:
            settings = replace(settings, min_nights=1)
        elif kind is RuleKind.NIGHT:
            settings = settings.with_night(subject, None)
        elif kind is RuleKind.LIMIT:
            settings = settings.with_limit(*limits[subject].setting, None)
        elif kind is RuleKind.DAY_LIMIT:
            lifted: dict[str, Any] = {list(day_limit_texts(trip))[subject]: None}
            settings = replace(settings, **lifted)
        elif kind is not RuleKind.TIME:
            changes: dict[RuleKind, dict[str, Any]] = {
                # With no hours of its own, it might be given the usual ones.
                RuleKind.HOURS: {"hours": "24/7" if settings.usual_hours else "", "window": None},
                RuleKind.GROUP: {"group": ""},
                RuleKind.WHEN: {"when": "any"},
                RuleKind.DAY: {"role": "must", "day": None, "kept_on": None},
                RuleKind.BOOKING: {"role": "must", "booked_at": None},
                RuleKind.VISIT: {"role": "", "day": None, "kept_on": None, "booked_at": None},
            }
            rows[subject] = replace(rows[subject], **changes[kind])
    relaxed = replace(trip, places=replace(trip.places, rows=tuple(rows)), settings=settings)
    return _with_ample_time(relaxed) if TripRule(RuleKind.TIME) in rules else relaxed


def find_conflict(trip: Trip, check: FeasibilityCheck) -> list[TripRule]:
    """Return rules of an impossible trip that have no plan even when all others are given up.

    Each rule in turn is given up for good if the trip stays impossible without it. So every rule
    that remains is needed for the clash, unless its trial ran out of time.
    """
    # A lock that is kept anyway forgives its stops' rules. They would count again without it.
    forgiven = (s for day, s in locks_of(trip).items() if trip.settings.day(day).anyway)
    trip = without_rules(trip, [TripRule(RuleKind.VISIT, i) for stops in forgiven for i in stops])
    rules = rules_of(trip)

    def relaxed(kept: list[TripRule]) -> Trip:
        return without_rules(trip, set(rules).difference(kept))

    def smallest(with_all_places: bool) -> list[TripRule]:
        kept = rules
        for rule in rules:
            fewer = [other for other in kept if other != rule and not _depends_on(other, rule)]
            if check.is_out_of_time:
                break
            if rule in kept and check(relaxed(fewer), with_all_places).is_impossible:
                kept = fewer
        return kept

    conflict = smallest(with_all_places=False)
    if is_small(trip) and check(relaxed(conflict), with_all_places=True).plan is not None:
        return smallest(with_all_places=True)
    return conflict


def describe_conflict(trip: Trip, rules: Collection[TripRule]) -> list[str]:
    """Return one sentence for each rule, or for each place that several rules are about."""
    plain_visits, sentences = [], []
    for index in (rule.subject for rule in rules if rule.kind is RuleKind.VISIT):
        kinds = {kind for kind in _OF_A_VISIT if TripRule(kind, index) in rules}
        if kinds:
            sentences.append(_describe_visit(trip, index, kinds))
        else:
            plain_visits.append(index)
    if len(plain_visits) == 1:
        sentences.append(_describe_visit(trip, plain_visits[0], set()))
    elif plain_visits:
        names = wording.listing((trip.places.labels[i] for i in plain_visits[::-1]), MOST_NAMED)
        sentences.append(f"These {len(plain_visits)} places must all be visited: {names}.")
    return [*sentences, *_describe_settings(trip, rules)]


def _depends_on(rule: TripRule, other: TripRule) -> bool:
    return rule.kind in _OF_A_VISIT and other == TripRule(RuleKind.VISIT, rule.subject)


def _with_ample_time(trip: Trip) -> Trip:
    """Return the trip with every day that a place is fixed to, each far longer than it was."""
    if missed := [TripRule(RuleKind.VISIT, i) for i in trip.candidates if trip.is_missed(i)]:
        trip = without_rules(trip, missed)
    settings = trip.settings
    longest = max(map(settings.limit, range(settings.tours)))
    fixed = (trip.day_of(index) or 0 for index in trip.candidates)
    days = tuple(replace(day, day_start=None, tmax=None) for day in settings.days)
    return trip.with_settings(
        tours=min(max([settings.tours, *fixed]), MAX_TOURS),
        tmax=max(100 * longest, 1e6) if trip.planar else longest + DAY,
        day_start=settings.day_start if trip.planar else dt.time(0),
        days=days,
        now=None,
        evening=None,
        meals=trip.plans_meals,
    )


def _describe_visit(trip: Trip, index: int, kinds: set[RuleKind]) -> str:
    place, noun = trip.places[index], tour_noun(trip)
    day = f" on {noun} {trip.day_of(index)}" if RuleKind.DAY in kinds else ""
    date = trip.settings.date_of((trip.day_of(index) or 1) - 1)
    if date and RuleKind.HOURS in kinds and (day or trip.settings.tours == 1):
        day += f", a {date:%A}" if day else f" on a {date:%A}"
    if RuleKind.BOOKING in kinds:
        facts = [f"is booked at {place.booked_at:%H:%M}{day}"]
    elif place.kept_on and not place.day and (day or not place.required):
        facts = [f"is kept on {noun} {place.kept_on}, where you moved it"]
    else:
        facts = [f"must be visited{day}"]
    if visit := trip.visit(index):
        facts.append(f"the visit takes {wording.duration(visit, trip.planar)}")
    if RuleKind.WHEN in kinds:
        facts.append(f"it is meant for {when_text(trip, index)}")
    if RuleKind.GROUP in kinds:
        others = (trip.places.labels[i] for i in trip.group_of(index) if i != index)
        facts.append(f"it goes together with {wording.listing(others)}")
    if RuleKind.HOURS in kinds and place.hours:
        facts.append(f"its opening hours are {wording.excerpt(reading_of(place.hours), 120)}")
    elif RuleKind.HOURS in kinds and (assumed := trip.hours_of(place)):
        facts.append(
            f"its opening hours are assumed to be {wording.excerpt(reading_of(assumed), 120)}"
        )
    elif RuleKind.HOURS in kinds and place.window:
        facts.append("it is open from {} to {}".format(*map(wording.number, place.window)))
    *first, last = facts
    text = f"{', '.join(first)}, and {last}" if first else last
    return f"{trip.places.labels[index]} {text}."


def _describe_settings(trip: Trip, rules: Collection[TripRule]) -> Iterator[str]:
    settings, noun = trip.in_force, tour_noun(trip)
    for kind, subject in sorted(rules, key=lambda rule: -rule.kind.value):
        if kind is RuleKind.BREAK and (lunch := settings.lunch):
            yield (
                f"{break_name(trip).capitalize()} takes {wording.duration(lunch.length)}, between "
                f"{lunch.after:%H:%M} and {lunch.before:%H:%M}."
            )
        elif kind is RuleKind.PACE:
            extra = f"{trip.pace_factor - 1:.0%}"
            yield f"The {settings.pace} pace allows {extra} more time for each journey and visit."
        elif kind is RuleKind.LIMIT:
            yield f"The plan must keep to {limits_of(trip)[subject].text}."
        elif kind is RuleKind.DAY_LIMIT:
            yield f"The plan must keep to {list(day_limit_texts(trip).values())[subject]}."
        elif kind is RuleKind.STAY:
            yield f"Each stay must last {wording.count(min(settings.min_nights, len(trip.nights)), 'night')}."
        elif kind is RuleKind.NIGHT and (site := trip.nights[subject - 1]):
            yield f"Night {subject} is fixed at {site.name}."
        elif kind is RuleKind.LOCK:
            yield f"{noun.capitalize()} {subject + 1} is locked."
        elif kind is RuleKind.TIME:
            days = [day for day in range(settings.tours) if not trip.is_over(day)]
            hours = wording.listing(dict.fromkeys(_span(trip, day) for day in days), 4, " or ")
            left = " left" if settings.now else ""
            if evening := settings.evening:
                hours += f", with evenings from {evening.start:%H:%M} to {evening.end:%H:%M}"
            yield f"The trip has {wording.count(len(days), noun)}{left}, {hours}."


def _span(trip: Trip, day: int) -> str:
    leaves, limit = trip.departure(day), first_outing(trip, day).limit
    if trip.planar:
        return f"with a time of {wording.number(limit)}"
    if not limit:
        return "with no time"
    return f"from {wording.clock(leaves)} to {wording.clock(leaves + limit)}"


def break_name(trip: Trip) -> str:
    """Return "lunch" if the trip's break can begin around midday, and otherwise "the break"."""
    lunch = trip.settings.lunch
    return "lunch" if lunch and lunch.after.hour < 15 and lunch.before.hour >= 12 else "the break"
