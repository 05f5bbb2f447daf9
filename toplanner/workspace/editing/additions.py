"""Adds places to a trip: one by one, or from a second file."""

from __future__ import annotations

import statistics
from dataclasses import replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.search.matches import Match
from toplanner.readers.coordinates import parse_position
from toplanner.readers.links import is_link, name_in_link, position_in_link
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.duplicates import DuplicateFinder
from toplanner.trips.model.places import Place, Places, check_position, is_web_address
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.editing.evenings import with_evening_for

#: Usual scores that differ by more than this factor are hardly on one scale.
OTHER_SCALE = 4


def usual_score(places: Places) -> float:
    """Return the median score, which a place gets that is added with none."""
    scores = [p.score for p in places if p.score > 0 and not p.is_depot]
    return statistics.median_low(scores or [1.0])


def match_in_text(text: str, planar: bool) -> Match | None:
    """Read a position from a map link or coordinates. Return None if the text may be a name."""
    text = text.strip()
    if planar:
        try:
            x, y = map(float, text.split(","))
        except ValueError:
            raise InputError("These places lie on a plane. Write x, y, as in 12.5, 40.") from None
        return Match("", (x, y))
    if not is_link(text):
        position = parse_position(text)
        if position:
            check_position(position, planar, "That position")
        return Match("", position) if position else None
    if position := position_in_link(text):
        check_position(position, planar, "That link")
        return Match(name_in_link(text), position, link=text if is_web_address(text) else "")
    raise InputError(
        "That link holds no position. If it is a short one, open it and copy the long address from "
        "the browser."
    )


def new_place(match: Match, places: Places, is_searched: bool = False) -> Place:
    """Return a place with a middling score for what was pointed at, or what a search has found."""
    return Place(
        " ".join(match.name.split()) or f"Place {len(places) + 1}",
        (round(match.position[0], 6), round(match.position[1], 6)),
        usual_score(places),
        category=match.category,
        hours=match.hours,
        link=match.link,
        matched=match.name if is_searched else "",
    )


class Addition:
    """The edit that adds the places that the trip does not have yet. `report` says what it did."""

    def __init__(self, title: str, added: Places, has_scores: bool = True) -> None:
        self._title, self._added, self._has_scores = title, added, has_scores
        self.report: list[str] = []
        #: The index of each place in the trip, whether it is new or was there.
        self.indices: list[int] = []

    @property
    def edit(self) -> Edit:
        return Edit(f"Added {wording.excerpt(self._title)}", self._apply, may_add_evening=True)

    def _apply(self, state: TripState) -> TripState:
        old = state.trip.places
        if old.planar != self._added.planar:
            raise InputError(
                f"The trip's places have {' and '.join(old.axes)}, and these have "
                f"{' and '.join(self._added.axes)}, so they cannot be in one trip."
            )
        rows, duplicates, usual = list(old), DuplicateFinder(old), usual_score(old)
        known, alike, self.indices = list[str](), list[str](), []
        for place in self._added:
            if (same := duplicates.same_as(place)) is not None:
                known.append(place.name)
                self.indices.append(same)
                continue
            if (other := duplicates.like(place)) is not None:
                alike.append(f"{place.name} and {old[other].name}")
            # The trip has its own start and end, and another hotel is no sight.
            role = "skip" if place.role in ("start", "end") else place.role
            self.indices.append(len(rows))
            rows.append(replace(place, role=role, score=place.score if self._has_scores else usual))
        self.report = self._describe(old, len(rows) - len(old), known, alike)
        places = replace(
            old,
            rows=tuple(rows),
            currency=old.currency or self._added.currency,
            from_osm=old.from_osm or self._added.from_osm,
            landmarks=tuple(dict.fromkeys([*old.landmarks, *self._added.landmarks])),
        )
        trip = replace(state.trip, places=places)
        is_one_new = len(self._added) == len(rows) - len(old) == 1
        return replace(state, trip=with_evening_for(trip, len(old)) if is_one_new else trip)

    def _describe(self, old: Places, count: int, known: list[str], alike: list[str]) -> list[str]:
        added, (ours, theirs) = self._added, map(usual_score, (old, self._added))
        report = []
        if len(added) > 1:
            report.append(f"Added {wording.count(count, 'place')} from {self._title}.")
        if known:
            report.append(f"Already in the trip, so not added again: {wording.listing(known)}.")
        if alike:
            report.append(
                f"These may be duplicates, and are marked in the table: {wording.listing(alike, 4, '; ')}."
            )
        if count and not self._has_scores:
            report.append(
                "The file has no scores, so each of its places gets an average score of "
                f"{wording.number(ours)}."
            )
        elif count and max(ours / theirs, theirs / ours) > OTHER_SCALE:
            report.append(
                f"Its usual score is {wording.number(theirs)} and the trip's is "
                f"{wording.number(ours)}, so check that they are on one scale."
            )
        if old.currency and added.currency not in ("", old.currency):
            report.append(f"Its costs are in {added.currency}, and count as {old.currency}.")
        return report
