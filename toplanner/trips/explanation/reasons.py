"""Says why a place is not in the plan. Pages, maps, exports and commands all get that from here."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.errors import ToplannerError
from toplanner.plan import Status, Tours
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.background_cache import BackgroundCache
from toplanner.trips.explanation.exclusions import (
    BEYOND_DISTANCE,
    BEYOND_TRAVEL,
    CLOSED,
    DAY_TOO_SHORT,
    GROUP_DOES_NOT_FIT,
    MEALS_TAKEN,
    NEEDS_EVENING,
    NO_DISTANCE_LEFT,
    NO_ROOM,
    NO_ROOM_FOR_GROUP,
    NO_SCORE,
    NO_SUCH_DAY,
    NO_TIME_FOR_BREAK,
    NO_TRAVEL_LEFT,
    NO_WAY,
    NOT_ALONE,
    NOT_CHOSEN,
    ONLY_LOCKED,
    OUT_OF_REACH,
    SKIPPED,
    STILL_FITS,
    TOO_TIGHT,
    WAY_CLOSED,
    WRONG_TIME,
    ExclusionReasons,
    beside_plan,
    exclusions_in_trip,
    find_exclusions,
    limited,
)
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.day_limits import day_limit_texts
from toplanner.trips.rules.limits import ENOUGH, OVER_BUDGET
from toplanner.trips.sources.access import FAR_FROM_STREETS, OUTSIDE_MAP
from toplanner.trips.sources.matrix import NOT_IN_MATRIX

__all__ = [
    "CLOSED",
    "EXPLANATIONS",
    "MAY_FIT",
    "NO_ROOM",
    "NO_SCORE",
    "NO_SUCH_DAY",
    "OUT_OF_REACH",
    "SKIPPED",
    "exclusions_of",
    "is_small",
    "left_out",
    "undecided",
]

EXPLANATIONS = {
    NOT_IN_MATRIX: "Your table of travel times has no row with this name.",
    FAR_FROM_STREETS: "No street is known within a kilometre of it.",
    OUTSIDE_MAP: "It lies beyond the edge of the trip's map.",
    NO_SUCH_DAY: "It is fixed to a day that the trip no longer has.",
    SKIPPED: "You chose to skip it.",
    NO_WAY: "No route leads there, or from there to where the day ends.",
    OUT_OF_REACH: "Getting there, visiting and getting back would take longer than a whole day.",
    DAY_TOO_SHORT: "Getting there, visiting and getting back would take longer than the day that it "
    "is fixed to.",
    WAY_CLOSED: "Every route that is quick enough stops at a place that is closed or fixed to another day.",
    CLOSED: "It is not open for a whole visit at any time when you could be there.",
    NO_TIME_FOR_BREAK: "No day has time for both this visit and the break.",
    TOO_TIGHT: "It would fit only with less spare time. Choose a quicker pace.",
    ONLY_LOCKED: "It could be visited only on a day that is locked.",
    OVER_BUDGET: "Together with the places in the plan, it would cost more than your budget.",
    ENOUGH: "The plan already has as many places of its category as you allow.",
    NO_SCORE: "Its score is zero or less. Make it a must-see to go there anyway.",
    NOT_ALONE: "It does not fit in this plan, nor as a day's only stop. It might fit with other "
    "stops on the way.",
    NO_ROOM: "There is no time left for it beside the places in the plan.",
    STILL_FITS: "There is time for it, so this plan can be improved. Plan again.",
    NOT_CHOSEN: "It has not been worked out yet whether it would fit.",
    BEYOND_DISTANCE: "The way there and back is longer than your limit on a day's distance.",
    BEYOND_TRAVEL: "The way there and back takes longer than your limit on a day's travel time.",
    NO_DISTANCE_LEFT: "There is time for it, but it would take a day past your limit on distance.",
    NO_TRAVEL_LEFT: "There is time for it, but it would take a day past your limit on travel time.",
    WRONG_TIME: "At its time of day, it is closed or you cannot be there. Choose another time of "
    "day for it, or change the hours of your days.",
    NEEDS_EVENING: "Your days end before its time of day. Add an evening outing.",
    MEALS_TAKEN: "A day has one lunch and one dinner, and the plan has those at other places.",
    GROUP_DOES_NOT_FIT: "It is visited only with its group, and no day can hold all of that in its "
    "order. Change the order, or take a place out of the group.",
    NO_ROOM_FOR_GROUP: "It is visited only with its group, and there is no room left for all of that.",
}
#: The reasons that do not rule out another plan with the place.
MAY_FIT = frozenset(
    {SKIPPED, NO_SCORE, NOT_ALONE, NO_ROOM, STILL_FITS, NOT_CHOSEN, OVER_BUDGET, ENOUGH}
    | {NO_DISTANCE_LEFT, NO_TRAVEL_LEFT, MEALS_TAKEN, NO_ROOM_FOR_GROUP}
)
FEW_PLACES = 200
SERVER_PATIENCE_SECONDS = 1.0

_derived: BackgroundCache[ExclusionReasons] = BackgroundCache(size=64)


def left_out(trip: Trip, itinerary: Itinerary) -> dict[int, str]:
    """Return the reason for each place that is left out, by its index, with the best place first."""
    visited, reasons = itinerary.visited, exclusions_of(trip, itinerary)
    reasons = reasons | limited(trip, visited, reasons, itinerary.nights)
    missing = sorted(
        (i for i in trip.sights if i not in visited),
        key=lambda i: (-trip.objective_score(i), -trip.score(i)),
    )
    otherwise = NO_ROOM if itinerary.tours else NOT_CHOSEN
    return {index: reasons.get(index, otherwise) for index in missing}


def exclusions_of(trip: Trip, itinerary: Itinerary) -> dict[int, str]:
    """Return the reasons that rule places out of this plan.

    `itinerary.obstacles` is used only if it was derived for this very plan. Otherwise the reasons
    are derived here, once for each plan. That never raises, and waits only briefly for a server.
    """
    own, stops = itinerary.obstacles, itinerary.indices
    if isinstance(own, ExclusionReasons) and own.subject == (trip.digest, itinerary.fingerprint):
        if own.stops == stops or (own.stops is None and not stops):
            return own
        is_only_time = not (day_limit_texts(trip) or trip.groups or trip.meals)
        if own.stops is None and itinerary.status is Status.OPTIMAL and is_only_time:
            return own.beside(stops)  # No place with a score still fits in the best plan.
        if own.stops is None and not is_small(trip):
            return undecided(trip, itinerary, own)  # A progress report, or a borrowed plan.
    derived = _derived.get(
        (trip.digest, itinerary.fingerprint, stops, itinerary.nights),
        lambda: _derive(trip, stops, itinerary.nights),
        SERVER_PATIENCE_SECONDS if trip.uses_server or trip.uses_map else None,
    )
    return undecided(trip, itinerary, exclusions_in_trip(trip)) if derived is None else derived


def is_small(trip: Trip) -> bool:
    """Return whether the trip compiles in a moment. With a map, that holds from the second time."""
    return len(trip.places) <= FEW_PLACES and not trip.uses_server


def _derive(trip: Trip, stops: Tours, nights: Sequence[Site]) -> ExclusionReasons | None:
    try:
        compiled = CompiledTrip(trip)
        reasons = find_exclusions(compiled)
        return beside_plan(compiled, reasons, stops, nights) if stops else reasons
    except (ToplannerError, MemoryError):
        return None


def undecided(trip: Trip, itinerary: Itinerary, known: dict[int, str]) -> ExclusionReasons:
    """Return the `known` reasons, and NOT_CHOSEN for every other place, which may or may not fit."""
    visited = itinerary.visited
    reasons = ((i, known.get(i, NOT_CHOSEN)) for i in trip.sights if i not in visited)
    found = ExclusionReasons(
        {i: NOT_CHOSEN if reason == NOT_ALONE else reason for i, reason in reasons}
    )
    if isinstance(known, ExclusionReasons):
        found.subject = known.subject
    return found
