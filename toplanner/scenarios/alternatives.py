"""The same trip from other hotels, on other dates, at other paces or with other limits."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from toplanner import wording
from toplanner.errors import InputError
from toplanner.scenarios.comparison import Cell, Comparison, summary
from toplanner.scenarios.scenario import size_name
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.settings import Anchor, label_of
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.lunch import depends_on_pace
from toplanner.units import as_entered

#: The settings that can be varied.
Topic = Literal["start", "date", "pace", "budget", "max_km", "max_travel"]
TOPICS: tuple[Topic, ...] = get_args(Topic)
#: Those that are limits, which None lifts.
_LIMITS = ("budget", "max_km", "max_travel")


def variants(trip: Trip, choices: Mapping[Topic, Iterable[Any]]) -> list[Trip]:
    """Every combination of the choices."""
    if trip.settings.plain and (idle := choices.keys() - {"start"}):
        what = "date" if min(idle) == "date" else label_of(min(idle))
        raise InputError(f"In the plain problem, the {what} makes no difference.")
    listed = {topic: list(dict.fromkeys(values)) for topic, values in choices.items()}
    trip = _without_visits_to(trip, listed.get("start", []))
    combinations = itertools.product(*listed.values())
    return [with_changes(trip, dict(zip(choices, values, strict=True))) for values in combinations]


def _without_visits_to(trip: Trip, starts: list[Anchor]) -> Trip:
    """Or the worst hotel would win, by a visit to the best."""
    places = trip.places
    for index in (places.index_of(start) for start in starts if isinstance(start, str)):
        if trip.booked_at(index):
            raise InputError(
                f"{places[index].name} is booked for a visit, so it cannot be a start."
            )
        if places[index].role == "" and not places[index].required:
            places = places.with_change(index, role="skip")
    return replace(trip, places=places)


def with_changes(trip: Trip, changes: Mapping[str, Any]) -> Trip:
    """Return the trip with those settings. A new start is a hotel, which replaces the old one."""
    changed = trip.with_settings(**changes)
    if "start" not in changes or changed.start == trip.start:
        return changed
    old, new = trip.start.position, changes["start"]

    def moved(anchor: Anchor | None) -> Anchor | None:
        site = trip.site(anchor)
        return new if site and site.position == old else anchor

    days = tuple(replace(d, start=moved(d.start), end=moved(d.end)) for d in trip.settings.days)
    # The end may be set, or be a row of the file. Otherwise it follows the start by itself.
    is_left_behind = _is_same_spot(trip.end, trip.start) and changed.end != changed.start
    return changed.with_settings(days=days, end=new if is_left_behind else changed.settings.end)


def _is_same_spot(end: Site, start: Site) -> bool:
    """Return whether both are one hotel, which a file's two rows may place a little apart."""
    return end.position == start.position or bare(end.name) == bare(start.name) != ""


def admits(loose: Trip, tight: Trip) -> bool:
    """Whether each plan for `tight` is one for `loose` too, with the same score.

    That holds for a quicker pace and for higher limits, and never for another hotel or date. A
    server's times may change between two solves, so nothing is concluded from them, nor from
    a plan whose rides or whose lunch go with its pace.
    """
    varied = {name: getattr(loose.settings, name) for name in ("pace", *_LIMITS)}
    if tight.with_settings(**varied) != loose or loose.uses_server or loose.uses_transit:
        return False
    if loose.pace_factor != tight.pace_factor and depends_on_pace(tight):
        return False
    is_higher = all(_limit(loose, name) >= _limit(tight, name) for name in _LIMITS)
    return is_higher and loose.pace_factor <= tight.pace_factor


def _limit(trip: Trip, name: str) -> float:
    most: float | None = getattr(trip.in_force, name)
    return math.inf if most is None else most


def choice_text(trip: Trip, topic: Topic) -> str:
    settings = trip.settings
    if topic == "start":
        anchor = settings.start
        return f"from {anchor if isinstance(anchor, str) else trip.start.name}"
    if topic == "date":
        date = settings.date
        return f"starting {date:%a} {date.day} {date:%b %Y}" if date else "with no date"
    if topic == "pace":
        return f"at the {settings.pace} pace"
    if topic == "max_km":
        if settings.max_km is None:
            return "with no limit on distance"
        if trip.planar:
            return f"with up to {wording.number(settings.max_km)}"
        return f"with up to {as_entered(settings.max_km)} a day"
    if topic == "max_travel":
        if settings.max_travel is None:
            return "with no limit on travel time"
        return f"with up to {wording.duration(settings.max_travel, trip.planar)} of travel a day"
    if settings.budget is None:
        return "with no budget"
    return f"with a budget of {wording.money(settings.budget, trip.places.currency)}"


def _choice_json(trip: Trip, topic: Topic) -> Any:
    if topic == "start":
        return choice_text(trip, topic).removeprefix("from ")
    value = getattr(trip.settings, topic)
    return value.isoformat() if value and topic == "date" else value


@dataclass(frozen=True)
class Alternatives:
    """A grid for each variant of `trip`. They have the same cells, and differ in `topics`."""

    trip: Trip
    topics: tuple[Topic, ...]
    grids: tuple[Comparison, ...]

    @property
    def cells(self) -> list[Cell]:
        return self.grids[0].cells

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(note for grid in self.grids for note in grid.warnings))

    @property
    def unfinished(self) -> bool:
        """Whether these are the results of a run that had not ended."""
        return any(grid.unfinished for grid in self.grids)

    @property
    def scenarios(self) -> dict[str, Solved]:
        """By a name such as `From the station`, which has m and Tmax too if there are several."""
        return {
            self.name(grid, cell): grid.solved(cell) for grid in self.grids for cell in grid.cells
        }

    def choices(self, topic: Topic) -> list[Any]:
        return list(dict.fromkeys(getattr(grid.trip.settings, topic) for grid in self.grids))

    def name(self, grid: Comparison, cell: Cell) -> str:
        parts = [choice_text(grid.trip, topic) for topic in self.topics]
        text = ", ".join([size_name(grid.trip, cell)] * (len(self.cells) > 1) + parts)
        return text[:1].upper() + text[1:]

    def matches(self, trip: Trip) -> bool:
        """Whether the trip differs in nothing but what is varied."""
        if replace(trip, settings=self.trip.settings) != self.trip:
            return False
        if trip.settings in (self.trip.settings, *(grid.trip.settings for grid in self.grids)):
            return True
        first = self.grids[0].trip
        chosen = {str(topic): getattr(first.settings, topic) for topic in self.topics}
        try:
            return with_changes(trip, chosen) == with_changes(self.trip, chosen)
        except InputError:  # The trip's start is no longer among its places.
            return False

    def with_grids(self, grids: Iterable[Comparison]) -> Alternatives:
        return replace(self, grids=tuple(grids))

    def rows(self) -> list[dict[str, Any]]:
        return [self._chosen(s.trip) | summary(s) for s in self.scenarios.values()]

    def to_json(self) -> dict[str, Any]:
        """What `toplanner compare --json` prints."""
        scenarios = [
            scenario | self._chosen(grid.trip)
            for grid in self.grids
            for scenario in grid.to_json()["scenarios"]
        ]
        return {"scenarios": scenarios, "warnings": list(self.warnings)}

    def _chosen(self, trip: Trip) -> dict[str, Any]:
        return {topic: _choice_json(trip, topic) for topic in self.topics}
