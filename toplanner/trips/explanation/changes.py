"""Describes how a plan differs from the one before it."""

from __future__ import annotations

from dataclasses import dataclass

from toplanner import wording
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import tour_noun

MOST_NAMED = 3


@dataclass(frozen=True)
class Changes:
    """The differences between two plans, in words."""

    text: str
    #: The places that the plan has gained, as indices in the later trip.
    gained: frozenset[int]


def changes(before: Solved, after: Solved, counterparts: dict[int, int]) -> Changes:
    """Return the places that were gained, lost and moved, and the change in score or travel.

    `counterparts` has each earlier place's index in the later trip, if it is still there.
    """
    old, new, trip = before.itinerary, after.itinerary, after.trip
    old_days = [[counterparts.get(index) for index in stops] for stops in old.indices]
    day_of = {index: day for day, stops in enumerate(old_days) for index in stops}
    visited = new.visited
    gained = visited - day_of.keys()
    seen = visited.union(trip.done)
    lost = {index for index in old.visited if counterparts.get(index) not in seen}
    moved = {i for day, stops in enumerate(new.indices) for i in stops if day_of.get(i, day) != day}
    parts = [
        f"{what} {_names(solved, indices)}"
        for what, solved, indices in (("gained", after, gained), ("lost", before, lost))
        if indices
    ]
    if moved:
        days = {day for day, stops in enumerate(new.indices, 1) if moved.intersection(stops)}
        where = f"{tour_noun(trip)} {min(days)}" if len(days) == 1 else f"another {tour_noun(trip)}"
        parts.append(f"moved {_names(after, moved)} to {where}")
    if not parts:
        old_days = [[index for index in day if index in visited] for day in old_days]
        is_same = [day for day in old_days if day] == [list(day) for day in new.indices if day]
        parts.append("the same stops" if is_same else "the same stops, in another order")
    earlier = dict(enumerate(old.nights))
    nights = [
        k
        for k, site in enumerate(new.nights)
        if k in earlier and earlier[k].position != site.position
    ]
    if (
        trip.moves_on
        and before.trip.moves_on
        and (nights := [k for k in nights if not trip.is_over(k)])
    ):
        named = (f"night {k + 1} is now at {wording.excerpt(new.nights[k].name)}" for k in nights)
        parts.append(
            wording.joined(named) if len(nights) < 3 else f"{len(nights)} nights have moved"
        )
    scores = [wording.number(plan.score) for plan in (old, new)]
    measure = wording.measure(new.favour)
    if len(before.trip.done) != len(trip.done):  # What is done is no part of the score.
        parts.append(f"{wording.count(len(trip.done), 'place')} done so far" if trip.done else "")
    elif old.favour != new.favour:  # The two scores are on different scales.
        parts.append(f"the {measure} is {scores[1]}")
    elif scores[0] != scores[1]:
        step = new.score - old.score
        parts.append(
            f"the {measure} {'rose' if step > 0 else 'fell'} from {scores[0]} to {scores[1]}"
        )
    elif not (gained or lost):
        step = sum(tour.travel for tour in new.tours) - sum(tour.travel for tour in old.tours)
        if abs(step) >= (0.005 if trip.planar else 0.5):
            amount = wording.duration(abs(step), trip.planar)
            parts.append(f"{amount} {'more' if step > 0 else 'less'} travel")
    else:
        parts.append(f"the {measure} stays the same")
    return Changes(wording.sentences(filter(None, parts)), frozenset(gained))


def _names(solved: Solved, indices: set[int] | frozenset[int]) -> str:
    trip = solved.trip
    best_first = sorted(indices, key=lambda index: (-trip.objective_score(index), index))
    return wording.listing((wording.excerpt(trip.places[i].name) for i in best_first), MOST_NAMED)
