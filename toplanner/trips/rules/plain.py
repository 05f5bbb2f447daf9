"""The paper's plain problem says which of the traveller's settings it sets aside."""

from __future__ import annotations

from toplanner.messages.settings import SET_ASIDE
from toplanner.trips.model.settings import SET_ASIDE_WORDS
from toplanner.trips.model.trip import Trip


def plain_warnings(trip: Trip) -> list[str]:
    """Return a warning that names the settings which are set and do not count, if there are any."""
    names = trip.settings.set_aside()
    if not names:
        return []
    return [SET_ASIDE(settings=names, words=[SET_ASIDE_WORDS[name] for name in names])]
