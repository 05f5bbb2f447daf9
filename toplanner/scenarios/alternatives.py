"""The same trip from other hotels, on other dates, at other paces or with other limits."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

from toplanner import wording
from toplanner.errors import InputError
from toplanner.problem import MAX_TOURS
from toplanner.scenarios.comparison import Cell, Comparison, summary
from toplanner.scenarios.scenario import size_name
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.nights import ends_without_towns
from toplanner.trips.model.settings import Anchor, label_of
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.lunch import depends_on_pace
from toplanner.units import as_entered

if TYPE_CHECKING:
    from pandas import DataFrame

#: The settings that can be varied. A `stay` sets `road_trip` and `min_nights` together.
Topic = Literal["start", "date", "pace", "budget", "max_km", "max_travel", "stay"]
TOPICS: tuple[Topic, ...] = get_args(Topic)
#: Those that are limits, which None lifts.
_LIMITS = ("budget", "max_km", "max_travel")
#: A stay is a road trip's shortest stay in nights, one base that the planner chooses for all of
#: them, or no road trip at all: each day runs from the trip's start to its end.
ONE_BASE, AT_HOME = "base", "home"
Stay = int | str


def variants(trip: Trip, choices: Mapping[Topic, Iterable[Any]]) -> list[Trip]:
    """Every combination of the choices."""
    if trip.settings.plain and (idle := choices.keys() - {"start"}):
        what = "date" if min(idle) == "date" else label_of(min(idle).replace("stay", "road_trip"))
        raise InputError(f"In the plain problem, the {what} makes no difference.")
    listed = {topic: list(dict.fromkeys(values)) for topic, values in choices.items()}
    trip = _without_visits_to(trip, listed.get("start", []))
    combinations = itertools.product(*listed.values())
    return [with_changes(trip, dict(zip(choices, values, strict=True))) for values in combinations]


def _without_visits_to(trip: Trip, starts: list[Anchor]) -> Trip:
    """Or the worst hotel would win, by a visit to the best."""
    places = trip.places
    for index in (site.index for site in map(trip.site, starts) if site and site.index is not None):
        if trip.booked_at(index):
            raise InputError(
                f"{places[index].name} is booked for a visit, so it cannot be a start."
            )
        if places[index].role == "" and not places[index].required:
            places = places.with_change(index, role="skip")
    return replace(trip, places=places)


def with_changes(trip: Trip, changes: Mapping[str, Any]) -> Trip:
    """Return the trip with those settings. A new start is a hotel, which replaces the old one."""
    changes = dict(changes)
    if "stay" in changes:
        changes |= _settings_for(trip, changes.pop("stay"))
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


def _settings_for(trip: Trip, stay: Stay) -> dict[str, Any]:
    if stay == AT_HOME:
        return {"road_trip": False, "min_nights": 1, **ends_without_towns(trip)}
    if stay != ONE_BASE and not isinstance(stay, int):
        raise InputError(f"A stay is a number of nights, {ONE_BASE} or {AT_HOME}, not '{stay}'.")
    if isinstance(stay, int) and stay >= MAX_TOURS:
        raise InputError(f"For one stay that lasts the whole trip, give {ONE_BASE}, not {stay}.")
    return {"road_trip": True, "min_nights": MAX_TOURS if stay == ONE_BASE else stay}


def choice_of(trip: Trip, topic: Topic) -> Any:
    """Return what the trip has for the topic."""
    settings = trip.settings
    if topic != "stay":
        return getattr(settings, topic)
    if not settings.road_trip:
        return AT_HOME
    return ONE_BASE if settings.min_nights >= MAX_TOURS else settings.min_nights


def stay_text(trip: Trip, stay: Stay) -> str:
    """Return words for a stay, such as `moving on, with at least 2 nights in each place`."""
    if stay == AT_HOME:
        is_loop = trip.start.position == trip.end.position
        return "back at the start every night" if is_loop else "from the start to the end every day"
    if stay == ONE_BASE:
        return "one base for all nights"
    return (
        "moving on freely" if stay == 1 else f"moving on, with at least {stay} nights in each place"
    )


def _is_same_spot(end: Site, start: Site) -> bool:
    """Return whether both are one hotel, which a file's two rows may place a little apart."""
    return end.position == start.position or bare(end.name) == bare(start.name) != ""


def admits(loose: Trip, tight: Trip) -> bool:
    """Whether each plan for `tight` is one for `loose` too, with the same score.

    That holds for a quicker pace, higher limits and shorter stays, and never for another hotel or date. A
    server's times may change between two solves, so nothing is concluded from them, nor from
    a plan whose rides or whose lunch go with its pace.
    """
    varied = {name: getattr(loose.settings, name) for name in ("pace", "min_nights", *_LIMITS)}
    if tight.with_settings(**varied) != loose or loose.uses_server or loose.uses_transit:
        return False
    if loose.pace_factor != tight.pace_factor and depends_on_pace(tight):
        return False
    # Today's tour is adapted to the way to the nearest bed that will do, which any rule may change.
    if loose.moves_on and loose.settings.now:
        return False
    least, their_least = loose.settings.min_nights, tight.settings.min_nights
    if least > their_least or (least != their_least and loose.hotels != tight.hotels):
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
    if topic == "stay":
        return stay_text(trip, choice_of(trip, topic))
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
    value = choice_of(trip, topic)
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
        return list(dict.fromkeys(choice_of(grid.trip, topic) for grid in self.grids))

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
        chosen = {str(topic): choice_of(first, topic) for topic in self.topics}
        try:
            return with_changes(trip, chosen) == with_changes(self.trip, chosen)
        except InputError:  # The trip's start is no longer among its places.
            return False

    def with_grids(self, grids: Iterable[Comparison]) -> Alternatives:
        return replace(self, grids=tuple(grids))

    def rows(self) -> list[dict[str, Any]]:
        return [self._chosen(s.trip) | summary(s) for s in self.scenarios.values()]

    def to_frame(self) -> DataFrame:
        """Return a pandas table with a row for each scenario."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def _repr_html_(self) -> str:
        return str(self.to_frame().to_html(index=False, na_rep=""))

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
