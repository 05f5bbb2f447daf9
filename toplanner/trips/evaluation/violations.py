"""Says which rules a plan violates and by how much, going by the times that its timetable shows."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from toplanner.hours.schedule import DAY, Opening
from toplanner.messages import Message, Template, shortlist
from toplanner.messages import evaluation as words
from toplanner.trips.evaluation.evaluator import with_overtime
from toplanner.trips.model.itinerary import Itinerary, Stop, Tour, Violation, ViolationKind
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.day_limits import day_limit_texts
from toplanner.trips.rules.limits import limits_of
from toplanner.trips.rules.outings import Outing
from toplanner.trips.rules.times_of_day import wanted_windows, when_text
from toplanner.trips.rules.windows import belongs_to_evening, booked_after, openings_of

_NOISE = 1e-6


def with_violations(
    trip: Trip, outing: Outing, tour: Tour, violations: Iterable[Violation]
) -> Tour:
    """Return the tour with these violations as its `breaches`, each with a message."""
    return replace(tour, breaches=tuple(_worded(trip, outing, tour, v) for v in violations))


def plan_violations(
    trip: Trip, visited: Collection[int], nights: Sequence[Site] = ()
) -> Iterator[Message]:
    """Yield a sentence for each violated rule that concerns all tours together."""
    required = (i for i in trip.candidates if trip.is_required(i) and i not in visited)
    if names := [trip.places[index].name for index in required]:
        yield words.MUST_SEE_MISSING(places=shortlist(names))
    for limit in limits_of(trip, nights):
        total = limit.total(visited)
        if total < limit.low:
            yield words.SHORT_OF_LIMIT(amount=limit.low - total, limit=limit.text)
        elif not limit.allows(total):
            over = total - limit.high
            if limit.setting[0] == "budget":
                currency = trip.places.currency
                yield words.OVER_BUDGET(amount=over, currency=currency, limit=limit.text)
            else:
                yield words.OVER_LIMIT(amount=over, limit=limit.text)


def violation_sentences(trip: Trip, itinerary: Itinerary) -> list[str]:
    """Return a sentence for each violation of the plan: those of its days, then those of all."""
    each = (tour_sentences(trip, *pair) for pair in enumerate(itinerary.tours))
    return [*(sentence for sentences in each for sentence in sentences), *itinerary.breaches]


def tour_sentences(trip: Trip, day: int, tour: Tour) -> list[Message]:
    """Return a sentence for each violation of the tour, which is on that day, counted from 0."""
    title = {"noun": tour_noun(trip), "day": day + 1}
    return [
        words.OF_TOUR(**title, violation=violation.text)
        if violation.index is None
        else words.OF_STOP(
            **title, name=trip.places[violation.index].name, violation=violation.text
        )
        for violation in tour.breaches
    ]


def _worded(trip: Trip, outing: Outing, tour: Tour, violation: Violation) -> Violation:
    if violation.kind is ViolationKind.WINDOW:
        stop = next(stop for stop in tour.stops if stop.index == violation.index)
        return replace(violation, text=_of_stop(trip, outing, stop))
    if violation.kind is ViolationKind.GROUP:
        assert violation.index is not None
        names = shortlist(trip.places[index].name for index in trip.group_of(violation.index))
        return replace(violation, text=words.APART_FROM_GROUP(places=names))
    if violation.kind is ViolationKind.DISTANCE:
        limit, unit = day_limit_texts(trip)["max_km"], "" if trip.planar else " km"
        amount = math.ceil(10 * violation.amount - 1e-6) / 10 or 0.1
        return replace(violation, text=words.TOO_FAR(amount=amount, unit=unit, limit=limit))
    if violation.kind is ViolationKind.TRAVEL:
        limit = day_limit_texts(trip)["max_travel"]
        return replace(
            violation, text=_by(words.TOO_MUCH_TRAVEL, trip, violation.amount, limit=limit)
        )
    if violation.kind is ViolationKind.OVERTIME and outing.is_evening:
        text = _by(words.EVENING_ENDS_LATE, trip, violation.amount)
        return replace(violation, kind=ViolationKind.LATE_EVENING, text=text)
    if violation.kind is ViolationKind.LATE_BREAK:
        assert tour.pause
        assert outing.pause
        late = tour.pause.begin - outing.pause.latest
        is_late, is_tight = words.BREAK_LATE, words.BREAK_TOO_TIGHT
    else:
        late, is_late, is_tight = tour.duration - outing.limit, words.ENDS_LATE, words.END_TOO_TIGHT
    # The times that are shown may keep the rule, and lack only the pace's spare time.
    text = _by(is_late, trip, late) if late > _NOISE else _by(is_tight, trip, violation.amount)
    return replace(violation, amount=max(violation.amount, late), text=text)


def _by(template: Template, trip: Trip, time: float, **more: Any) -> Message:
    """Return a message on an amount of time. With a clock, that is at least one whole minute."""
    amount = time if trip.planar else max(round(time), 1)
    return template(amount=amount, planar=trip.planar, **more)


def _of_stop(trip: Trip, outing: Outing, stop: Stop) -> Message:
    place, booked = trip.places[stop.index], booked_after(trip, stop.index, outing)
    if not outing.is_on(day := trip.day_of(stop.index)):
        if day != place.day:
            return words.KEPT_ON_DAY(noun=tour_noun(trip), day=day)
        template = words.FIXED_TO_DAY if booked is None else words.BOOKED_FOR_DAY
        return template(noun=tour_noun(trip), day=day)
    openings = openings_of(trip, place, with_overtime(outing))
    if booked is None or place.booked_at is None:
        facts = trip, outing, stop, openings
        return _of_time_of_day(*facts) or _of_hours(*facts)
    minute = 60 * place.booked_at.hour + place.booked_at.minute
    if booked > max(outing.limit, stop.begin):
        return words.BOOKED_OUTSIDE_TOUR(minute=minute, noun=tour_noun(trip))
    if stop.arrive > booked + _NOISE:
        return _by(words.BOOKED_BEFORE_ARRIVAL, trip, stop.arrive - booked, minute=minute)
    if not any(a <= booked <= min(b - trip.visit(stop.index), entry) for a, b, entry in openings):
        return words.BOOKED_WHEN_CLOSED(minute=minute)
    return words.BOOKED_TOO_TIGHT(minute=minute)


def _of_time_of_day(
    trip: Trip, outing: Outing, stop: Stop, openings: list[Opening]
) -> Message | None:
    """Return what is wrong with the visit's time of day, or None if the opening hours are at fault."""
    if outing.is_evening and not belongs_to_evening(trip, stop.index, outing):
        return words.NOT_FOR_EVENING()
    wanted = wanted_windows(trip, stop.index, outing)
    if wanted is None:
        return None
    meals = trip.meals.get(stop.index, ())
    if not any(stop.arrive <= last + _NOISE and first <= outing.limit for first, last in wanted):
        return words.WRONG_TIME_OF_DAY(when=when_text(trip, stop.index))
    is_open = any(
        opens <= max(stop.begin, wanted[0][0]) < closes - (stop.leave - stop.begin)
        for opens, closes, _ in openings
    )
    return words.SECOND_MEAL(meal=stop.meal) if meals and is_open else None


def _of_hours(trip: Trip, outing: Outing, stop: Stop, openings: list[Opening]) -> Message:
    begun = [opening for opening in openings if opening.opens <= stop.begin + _NOISE]
    if not begun:
        opens = min((opening.opens for opening in openings), default=math.inf)
        if outing.departure + opens >= DAY and not (trip.planar and openings):
            return words.CLOSED_ALL_DAY()
        return _by(words.OPENS_LATER, trip, opens - stop.begin)
    _, closes, last_entry = max(begun, key=lambda opening: opening.closes)
    for time, template in (
        (stop.arrive - closes, words.CLOSES_BEFORE_ARRIVAL),
        (stop.leave - closes, words.CLOSES_DURING_VISIT),
        (stop.begin - last_entry, words.LAST_ENTRY_MISSED),
    ):
        if time > _NOISE:
            return _by(template, trip, time)
    return words.CLOSING_TOO_TIGHT()
