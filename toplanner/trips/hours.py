"""When a place is open, in local time."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from functools import lru_cache

from opening_hours import OpeningHours, State, validate

from toplanner.problem import Window
from toplanner.travel.position import Position
from toplanner.trips import wording
from toplanner.trips.places import Place
from toplanner.trips.spelling import respelled
from toplanner.trips.trip import Trip

DAY = 1440
LONGEST_TOUR = 366 * DAY
#: Any will do for hours that are the same every day.
SOME_DAY = dt.date(2028, 1, 1)


@lru_cache(maxsize=8192)
def expression(text: str) -> str | None:
    """The hours in OpenStreetMap's syntax, or None if they are not understood."""
    if len(text) > 1000 or not re.sub(r'"[^"]*"|[\s;]', "", text):
        return None  # A comment alone says nothing that can be planned with.
    # The parser would take the 9:00-5:00 of a museum for a night shift.
    as_given = [] if re.search(r"(?<![\d:])[1-9]:\d\d", text) else [text]
    return next((form for form in (*as_given, respelled(text), text) if validate(form)), None)


def _depends_on_position(hours: str) -> bool:
    return bool(re.search(r"sunrise|sunset|dawn|dusk|PH|SH", hours))


@lru_cache(maxsize=8192)
def _open_spans(
    hours: str, position: Position | None, since: dt.datetime, minutes: float
) -> tuple[Window, ...]:
    spans: list[Window] = []
    until = since + dt.timedelta(minutes=minutes)
    for begin, end, state, _ in OpeningHours(hours, coords=position).intervals(since, until):
        if state == State.CLOSED:
            continue
        first, last = (
            (t.replace(tzinfo=None) - since).total_seconds() / 60 for t in (begin, end or until)
        )
        if spans and first <= spans[-1][1]:
            first = spans.pop()[0]
        spans.append((first, last))
    return tuple(spans)


@lru_cache(maxsize=8192)
def same_every_day(hours: str) -> bool:
    if _depends_on_position(hours) or re.search(r"\b\d{4}\b", hours):
        return False
    midnight = dt.datetime.combine(SOME_DAY, dt.time())
    for days in (8, 400):  # A week settles most of them.
        spans = _open_spans.__wrapped__(hours, None, midnight, days * DAY)
        last = (days - 1) * DAY
        today = [(a, min(b, last)) for a, b in spans if a < last]
        if today != [(max(a - DAY, 0), b - DAY) for a, b in spans if b > DAY]:
            return False
    return True


def open_spans(trip: Trip, place: Place, tour: int) -> tuple[Window, ...] | None:
    """When the place is open, in minutes from the tour's departure. None where no hours apply."""
    hours, settings = expression(place.hours), trip.settings
    if hours is None or not (settings.date or same_every_day(hours)):
        return None
    since = dt.datetime.combine(settings.date_of(tour) or SOME_DAY, settings.leaves_at(tour))
    position = place.position if _depends_on_position(hours) and not trip.planar else None
    return _open_spans(hours, position, since, min(int(settings.limit(tour)) + 1, LONGEST_TOUR))


def hours_warnings(trip: Trip) -> Iterator[str]:
    listed = [trip.places[index] for index in trip.candidates if trip.places[index].hours]
    unclear = [p for p in listed if "unknown" in (expression(p.hours) or "unknown")]
    if unclear:
        examples = (f"{place.name} ('{wording.excerpt(place.hours, 30)}')" for place in unclear)
        yield (
            f"The opening hours of {wording.count(len(unclear), 'place')} are not understood, so "
            f"they count as open: {wording.listing(examples, 6)}."
        )
    if trip.settings.date is None:
        varying = [p.name for p in listed if (h := expression(p.hours)) and not same_every_day(h)]
        if varying:
            yield (
                f"With no date, hours that differ from day to day are not applied, so "
                f"{wording.count(len(varying), 'place')} may be closed: {wording.listing(varying, 6)}."
            )
