"""What a new trip in the dashboard starts with. Commands and Python callers start with none of it."""

from __future__ import annotations

import re

from toplanner.messages.reading import ESTIMATED_SCORES
from toplanner.readers.draft import Draft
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
    is_called_stars = _STARS.search(draft.roles.get("score", "").casefold().replace("_", " "))
    in_range = all(place.score <= 10 for place in trip.places)
    is_estimated = bool(ESTIMATED_SCORES.find_in(trip.places.warnings))
    return for_traveller(
        trip, is_estimated or bool(is_called_stars and in_range) or are_ratings(trip.places.rows)
    )
