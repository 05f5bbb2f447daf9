"""Explains why a day has no stop."""

from __future__ import annotations

from collections import Counter

from toplanner.messages.rules import FEWER_DAYS
from toplanner.trips.explanation.exclusions import NO_ROOM, NO_SCORE, SKIPPED, STILL_FITS
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.model.itinerary import BY_HAND, Solved
from toplanner.trips.model.trip import tour_noun
from toplanner.trips.rules.outings import first_outing

#: With fewer minutes left today, that is the reason why nothing is planned.
LITTLE_LEFT = 30


def free_day(solved: Solved, day: int) -> str:
    """Return a sentence on why that day of the plan, counted from 0, has no stop."""
    trip, noun = solved.trip, tour_noun(solved.trip)
    title = "A free day" if noun == "day" else f"An idle {noun}"
    title = "Nothing more is planned today" if day == trip.today else title
    reasons = Counter(left_out(trip, solved.itinerary).values())
    wanted = [reason for reason, _ in reasons.most_common() if reason not in (SKIPPED, NO_SCORE)]
    if trip.is_over(day):
        return "This day is over."
    if day == trip.today and first_outing(trip, day).limit < LITTLE_LEFT:
        return "There is no time left today for another place."
    tour = solved.itinerary.tours[day]
    if trip.moves_on and tour.travel and day != trip.today:
        title = "A day on the road" if noun == "day" else "A tour with no stop"
        if STILL_FITS not in wanted:
            return f"{title}, from {tour.start.name} to {tour.end.name}."
    if trip.settings.limit(day) == 0:
        return f"{title}, as it has no time."
    if solved.itinerary.tours[day].locked:
        return f"{title}, which you have locked."
    if solved.itinerary.method == BY_HAND:
        return f"{title}, as you arranged it."
    if STILL_FITS in wanted:
        return f"{title} so far. More places would fit, so plan again."
    if wanted and FEWER_DAYS.find_in(solved.itinerary.warnings):
        return f"{title}, as the plan fits in the other days."
    if wanted:
        causes = (f"none of them fits on this {noun}" if r == NO_ROOM else r for r in wanted[:3])
        return f"{title}. The places that are left are ruled out: {'; '.join(causes)}."
    if not solved.itinerary.visited:
        return f"{title}, as no place is left to see."
    return f"{title}, as every place that you want to see is in the plan already."
