"""Which rule a person's plan breaks and by how much, by the times that its timetable shows."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

from toplanner import wording
from toplanner.hours.schedule import DAY, Opening
from toplanner.trips.evaluation.evaluator import Walk, with_overtime
from toplanner.trips.model.itinerary import Itinerary, Stop, Tour, Violation, ViolationKind
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.limits import limits_of
from toplanner.trips.rules.windows import booked_after, break_of, openings_of

_NOISE = 1e-6


def tour_breaches(
    trip: Trip, number: int, tour: Tour, walk: Walk, missed: Collection[int]
) -> Iterator[Violation]:
    """`missed` are the walk's, as the places' indices."""
    for stop in tour.stops:
        if stop.index in missed:
            yield Violation(ViolationKind.WINDOW, stop.index, text=_of_stop(trip, number, stop))
    if walk.late_break and tour.pause and (rule := break_of(trip.in_force, number)):
        late = tour.pause.begin - rule.latest
        yield Violation(
            ViolationKind.LATE_BREAK,
            amount=max(walk.late_break, late),
            text=f"has its break {_amount(trip, late)} too late"
            if late > _NOISE
            else f"lacks {_amount(trip, walk.late_break)} of time in hand before its break",
        )
    if walk.overrun:
        late = tour.duration - trip.settings.limit(number)
        yield Violation(
            ViolationKind.OVERTIME,
            text=f"ends {_amount(trip, late)} late"
            if late > _NOISE
            else f"lacks {_amount(trip, walk.overrun)} of its time in hand",
            amount=max(walk.overrun, late),
        )


def plan_breaches(trip: Trip, visited: Collection[int]) -> Iterator[str]:
    """Of the rules that concern all tours together, as sentences."""
    required = (i for i in trip.candidates if trip.is_required(i) and i not in visited)
    if names := [trip.places[index].name for index in required]:
        yield f"A must-see is left out: {wording.listing(names)}."
    for limit in limits_of(trip):
        total = limit.total(visited)
        if total < limit.low:
            yield f"The plan is {limit.low - total:g} short of {limit.text}."
        elif not limit.allows(total):
            over = total - limit.high
            is_money = limit.setting[0] == "budget"
            amount = wording.money(over, trip.places.currency) if is_money else f"{over:g}"
            yield f"The plan is {amount} over {'the limit of ' * (not is_money)}{limit.text}."


def breach_sentences(trip: Trip, itinerary: Itinerary) -> list[str]:
    each = (tour_sentences(trip, *pair) for pair in enumerate(itinerary.tours))
    return [*(sentence for sentences in each for sentence in sentences), *itinerary.breaches]


def tour_sentences(trip: Trip, number: int, tour: Tour) -> list[str]:
    title = f"{tour_noun(trip)} {number + 1}"
    return [
        f"{title.capitalize()} {breach.text}."
        if breach.index is None
        else f"On {title}, {trip.places[breach.index].name} {breach.text}."
        for breach in tour.breaches
    ]


def _amount(trip: Trip, time: float) -> str:
    return wording.duration(time if trip.planar else max(round(time), 1), trip.planar)


def _of_stop(trip: Trip, tour: int, stop: Stop) -> str:
    place, booked = trip.places[stop.index], booked_after(trip, stop.index, tour)
    if (day := trip.day_of(stop.index)) not in (None, tour + 1):
        return f"is {'fixed to' if booked is None else 'booked for'} {tour_noun(trip)} {day}"
    longer = with_overtime(trip, tour)
    openings = openings_of(longer, place, tour)
    if booked is None:
        return _of_hours(trip, tour, stop, openings)
    booking = f"is booked at {place.booked_at:%H:%M}"
    if booked > max(trip.settings.limit(tour), stop.begin):
        return f"{booking}, outside the hours of this {tour_noun(trip)}"
    if stop.arrive > booked + _NOISE:
        return f"{booking}, {_amount(trip, stop.arrive - booked)} before you arrive"
    if not any(a <= booked <= min(b - trip.visit(stop.index), entry) for a, b, entry in openings):
        return f"{booking}, when it is not open for a whole visit"
    return f"{booking}, which leaves too little time in hand to get there"


def _of_hours(trip: Trip, tour: int, stop: Stop, openings: list[Opening]) -> str:
    begun = [opening for opening in openings if opening.opens <= stop.begin + _NOISE]
    if not begun:
        opens = min((opening.opens for opening in openings), default=math.inf)
        if trip.departure(tour) + opens >= DAY and not (trip.planar and openings):
            return "is closed for the whole of this day"
        return f"opens {_amount(trip, opens - stop.begin)} after you arrive"
    _, closes, last_entry = max(begun, key=lambda opening: opening.closes)
    for time, text in (
        (stop.arrive - closes, "closes {} before you arrive"),
        (stop.leave - closes, "closes {} before you leave"),
        (stop.begin - last_entry, "has its last entry {} before your visit"),
    ):
        if time > _NOISE:
            return text.format(_amount(trip, time))
    return "leaves too little time in hand before it closes"
