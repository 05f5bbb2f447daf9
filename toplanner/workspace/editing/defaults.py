"""What a new trip in the dashboard starts with. Commands and Python callers start with none of it."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import replace

from toplanner import wording
from toplanner.messages.reading import ESTIMATED_SCORES
from toplanner.readers.draft import Draft
from toplanner.readers.lists.calendar_words import LONGEST_TRIP, stay_in
from toplanner.trips.model.highlights import are_ratings
from toplanner.trips.model.settings import TABLE
from toplanner.trips.model.trip import Trip

_STARS = re.compile(r"rating|\bstars?\b|bewertung|sterne|étoiles|estrell?as|stelle|valoraci|avalia")


def for_traveller(trip: Trip, highlights: bool) -> Trip:
    """Return the trip with the settings that the table gives a traveller to start with.

    `highlights` says whether the scores are of a kind that suits putting highlights first.
    """
    usual = {
        name: row.for_traveller for name, row in TABLE.items() if row.for_traveller is not None
    }
    if not highlights:
        usual["favour"] = TABLE["favour"].default
    return trip.with_settings(**usual)


def new_trip(draft: Draft) -> Trip | None:
    """Return the trip that an uploaded file starts, or None if the file could not be read.

    Instances and places on a plane keep the problem that their file states.
    """
    trip = draft.trip
    if trip is None or trip.planar or draft.table is None:
        return trip
    if draft.is_only_names and draft.table.is_note:
        trip = replace(trip, name=wording.excerpt(draft.title.strip(" !.") or trip.name, 60))
    is_called_stars = _STARS.search(draft.roles.get("score", "").casefold().replace("_", " "))
    in_range = all(place.score <= 10 for place in trip.places)
    is_estimated = bool(ESTIMATED_SCORES.find_in(trip.places.warnings))
    return for_traveller(
        trip, is_estimated or bool(is_called_stars and in_range) or are_ratings(trip.places.rows)
    )


def with_stay(trip: Trip, draft: Draft, today: dt.date) -> tuple[Trip, str]:
    """Return the trip with as many days as its list of names speaks of, and a sentence that says so."""
    stay = stay_in(draft.title, today) if draft.is_only_names else None
    numbered = max((s.day or 0 for line in draft.lines for s in line.suggestions), default=0)
    if draft.is_only_names and (stay.days if stay else 1) < numbered <= LONGEST_TRIP:
        trip = trip.with_settings(
            tours=numbered, date=(stay and stay.first_day) or trip.settings.date
        )
        return trip, f"The list has {numbered} days, so the trip has as many."
    if stay is None:
        return trip, ""
    trip = trip.with_settings(tours=stay.days, date=stay.first_day or trip.settings.date)
    first = (
        stay.first_day and f", from {stay.first_day:%A} {stay.first_day.day} {stay.first_day:%B %Y}"
    )
    days = wording.count(stay.days, "day")
    return trip, f"The list says “{stay.words}”, so the trip has {days}{first or ''}."
