"""The lines of a list that name a place without giving its position, and what became of each."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace
from typing import Literal

from toplanner.maps.box import Box
from toplanner.maps.search.matches import Match
from toplanner.travel.position import Position
from toplanner.trips.model.places import Place
from toplanner.trips.model.priorities import fame_points

#: A list may have so many, as one solve takes no more places.
MOST_LINES = 5_000
#: The position of a line's place until it has been found.
NOWHERE = (0.0, 0.0)
#: A line has not been searched for, awaits the user's answer, has a position, or was left out.
LineStatus = Literal["new", "open", "found", "left"]
SuggestionKind = Literal["hotel", "visit", "time", "day", "must"]
#: A suggestion has not been tried, is in force, did not fit the trip, or was rejected by the user.
SuggestionStatus = Literal["new", "taken", "unfit", "rejected"]


@dataclass(frozen=True)
class Whereabouts:
    """Where a trip goes, which is where its list is looked up."""

    title: str
    position: Position
    #: How far it reaches from its position. It is zero for a city.
    km: float = 0.0

    def box(self, least_km: float, most_km: float = 2_000) -> Box:
        """Return the box round it, whose sides are between those distances from its middle."""
        return Box.around([self.position]).widened(min(max(1.2 * self.km, least_km), most_km))


@dataclass(frozen=True)
class Suggestion:
    """Something that a line's own words seem to ask for, such as a visit of three hours."""

    kind: SuggestionKind
    #: The words that it was read from.
    words: str
    #: The length of the visit, or its time of day in minutes after midnight.
    minutes: float | None = None
    #: The day of the trip, from 1, or else the day of the week, from 0 for Monday.
    day: int | None = None
    weekday: int | None = None
    status: SuggestionStatus = "new"

    def day_in(self, first_day: dt.date | None) -> int | None:
        """Return the day of the trip that is meant, if that is known."""
        if self.day or self.weekday is None or first_day is None:
            return self.day
        return (self.weekday - first_day.weekday()) % 7 + 1

    def applied_to(self, place: Place, first_day: dt.date | None) -> Place:
        """Return the place as it is with this suggestion."""
        if self.kind == "hotel":
            return replace(place, role="start", day=None, booked_at=None)
        if self.kind == "visit":
            return replace(place, visit=self.minutes)
        if self.kind == "must":
            return replace(place, role="must")
        place = replace(place, day=self.day_in(first_day) or place.day)
        if self.kind == "day" or self.minutes is None:
            return place
        return replace(place, booked_at=dt.time(*divmod(int(self.minutes), 60)))

    def removed_from(self, place: Place) -> Place:
        """Return the place as it is without this suggestion."""
        if self.kind in ("hotel", "must"):
            return replace(place, role="") if place.role != "skip" else place
        if self.kind == "visit":
            return replace(place, visit=None)
        if self.day or self.weekday is not None:
            place = replace(place, day=None)
        return replace(place, booked_at=None) if self.kind == "time" else place

    def holds_for(self, place: Place) -> bool:
        """Return whether it is taken, and the user has not changed the place in that respect since."""
        return (
            self.status == "taken"
            and {
                "hotel": place.role == "start",
                "visit": place.visit == self.minutes,
                "time": place.booked_at is not None,
                "day": place.day is not None,
                "must": place.role == "must",
            }[self.kind]
        )


@dataclass(frozen=True)
class ListLine:
    """One place as a list names it. A line of a note that names two places gives two of these."""

    #: Its line or row in the file, from 1.
    row: int
    #: All that the list says of the place. Its id identifies the line too.
    place: Place
    address: str = ""
    #: The heading that it stands under, or the town that its row names.
    heading: str = ""
    #: Words after the name that may be further places, as in `Pantheon, Piazza Navona`.
    others: tuple[str, ...] = ()
    #: A position within a few km of it, where its link tells one.
    near: Position | None = None
    suggestions: tuple[Suggestion, ...] = ()
    status: LineStatus = "new"
    #: What it may be, the likeliest first.
    candidates: tuple[Match, ...] = ()
    match: Match | None = None
    #: The id of the trip's place that it became. Two lines may mean the same place.
    place_id: str = ""
    #: Whether it came from a second file, so that a new version of the first one leaves it alone.
    is_added: bool = False

    @property
    def id(self) -> str:
        return self.place.id

    @property
    def name(self) -> str:
        return self.place.name

    @property
    def is_unsettled(self) -> bool:
        """Whether it has no position yet, and the user has not left it out."""
        return self.status in ("new", "open")

    def with_match(self, match: Match) -> ListLine:
        """Return the line as found there."""
        return replace(self, status="found", match=match, place_id="")

    def as_place(self, by_priority: bool) -> Place:
        """Return the place that it has been found to be. What the list says comes before the map.

        With `by_priority`, its score stands for a priority, to which its fame is added.
        """
        place, match = self.place, self.match
        assert match
        return replace(
            place,
            position=match.position,
            matched=match.name,
            score=place.score + (fame_points(match.fame) if by_priority else 0),
            category=place.category or match.category,
            hours=place.hours or match.hours,
            link=place.link or match.link,
        )
