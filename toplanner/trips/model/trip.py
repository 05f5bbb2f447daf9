"""Places and settings together, with the defaults that depend on both."""

from __future__ import annotations

import datetime as dt
import hashlib
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from toplanner.errors import InputError
from toplanner.hours.almanac import timezone_at
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.sight_choice import tourist_centre
from toplanner.travel.matrix import Matrix
from toplanner.travel.position import Position
from toplanner.travel.straight import most_central
from toplanner.trips.model.categories import value_for
from toplanner.trips.model.highlights import highlight_points, merits_of
from toplanner.trips.model.meal_places import RESTAURANT, Meal, meals_at
from toplanner.trips.model.modes import mode_of
from toplanner.trips.model.nights import hotels_of, known_nights, stand_in, town_site
from toplanner.trips.model.places import Place, Places, Role, When, are_map_sights, check_position
from toplanner.trips.model.priorities import priority_of, scale_of
from toplanner.trips.model.settings import DETOUR, IN_HAND, SPEEDS, VISIT, Anchor, Settings, minutes
from toplanner.trips.model.site import Site
from toplanner.trips.model.top_places import top_of
from toplanner.trips.model.usual_hours import (
    INSIDE_MINUTES,
    LOOK_MINUTES,
    OPEN_AIR,
    OTHER_SIGHT,
    USUAL_HOURS,
)
from toplanner.trips.model.visit_times import MINUTES, OTHER, kind_of


@dataclass(frozen=True)
class Trip:
    """The places to choose from, and the settings to plan with.

    Travel times come from `matrix`, else from the OSRM server at `osrm`, else from the settings.
    `osrm` is never saved, so that no file can make a dashboard call a server.
    """

    places: Places
    settings: Settings = field(default_factory=Settings)
    name: str = field(default="My trip", compare=False)
    matrix: Matrix | None = None
    osrm: str | None = None

    def with_settings(self, **changes: Any) -> Trip:
        """Return a copy of the trip in which those settings are changed."""
        return replace(self, settings=replace(self.settings, **changes))

    @property
    def planar(self) -> bool:
        """Whether the places have x and y, rather than latitude and longitude."""
        return self.places.planar

    @property
    def uses_server(self) -> bool:
        """Whether the travel times come from a routing server."""
        return self.matrix is None and bool(self.settings.streets or self.osrm)

    @property
    def uses_map(self) -> bool:
        """Whether the travel times come from the map.

        With a matrix or a server, a map is only a background.
        """
        return self.settings.map is not None and self.matrix is None and not self.uses_server

    @property
    def uses_straight_lines(self) -> bool:
        """Whether the travel times are estimated from the distances as the crow flies."""
        return not (self.matrix or self.uses_server or self.uses_map)

    @property
    def uses_transit(self) -> bool:
        """Whether the trip goes by public transport."""
        return self.uses_map and self.settings.mode == "transit"

    @property
    def files_in_use(self) -> list[DataFile]:
        """The map and the timetables that the travel times come from."""
        if not (self.settings.map and self.uses_map):
            return []
        return [self.settings.map, *(self.settings.gtfs if self.uses_transit else ())]

    @cached_property
    def positions_in_use(self) -> tuple[Position, ...]:
        """Every position that a tour may go to, whatever the number of tours is."""
        own = (self.site(anchor) for day in self.settings.days for anchor in (day.start, day.end))
        sites = [*(self.places[i] for i in self.candidates), self.start, self.end, *own, self.here]
        sites += (*self.hotels, *self.nights)
        return tuple(dict.fromkeys(site.position for site in sites if site))

    @property
    def speed(self) -> float:
        """The speed in km/h. With public transport, this is the speed on foot."""
        return self.settings.speed or SPEEDS.get(self.settings.mode, SPEEDS["walk"])

    @cached_property
    def digest(self) -> str:
        """A hash that tells trips apart, also between processes. It ignores a server's times."""
        digest = hashlib.sha256(repr((self.places.digest, self.settings, self.osrm)).encode())
        if self.matrix:
            digest.update(repr(self.matrix.names).encode())
            digest.update(self.matrix.between(range(len(self.matrix.names))).tobytes())
        return digest.hexdigest()

    @property
    def hour(self) -> float:
        """The unit in which a day's length is shown: 60 minutes, or on a plane the file's unit."""
        return 1.0 if self.planar else 60.0

    @property
    def time_per_distance(self) -> float:
        """The minutes that a kilometre takes, or on a plane the time for a unit of distance."""
        speed, detour = self.settings.speed, self.settings.detour
        if self.planar:
            return (detour or 1.0) / (speed or 1.0)
        return 60 * (detour or DETOUR) / self.speed

    @cached_property
    def in_force(self) -> Settings:
        """The settings without those that the plain problem sets aside."""
        return self.settings.in_force()

    @property
    def pace_factor(self) -> float:
        """The factor by which the pace lengthens legs and visits."""
        return 1 + IN_HAND[self.in_force.pace]

    @property
    def today(self) -> int | None:
        """The day, from 0, from which the rest of the trip is planned, or None if all of it is."""
        return None if self.settings.now is None else self.settings.now.day - 1

    def is_over(self, tour: int) -> bool:
        """Return whether the day lies before the one from which the trip is planned."""
        return self.today is not None and tour < self.today

    def departure(self, tour: int) -> float:
        """Return when the tour leaves, in minutes after midnight. Today's tour leaves now."""
        settings, leaves = self.settings, minutes(self.settings.leaves_at(tour))
        if settings.now is None or tour != self.today:
            return leaves
        evening, time = self.in_force.evening, minutes(settings.now.time)
        ends = minutes(evening.start) + evening.length if evening else 0
        is_past_midnight = time < leaves and time + 1440 <= max(ends, leaves + settings.limit(tour))
        return time + 1440 if is_past_midnight else time

    def done_on(self, day: int) -> list[int]:
        """Return the places that are known to have been visited on a day, from 0, in their order.

        A visit with no time of its own is taken to be today's, unless it is fixed to another day.
        """
        now, done = self.settings.now, []
        order = {own: at for at, own in enumerate(now.order if now else ())}
        for index in self.done:
            place = self.places[index]
            own_day, time = place.done_at or (place.day or (now and now.day), math.inf)
            if own_day == day + 1:
                done.append((time, order.get(place.id, -1), index))
        return [index for *_, index in sorted(done)]

    @cached_property
    def done(self) -> tuple[int, ...]:
        """The indices of the places that have been visited already."""
        return tuple(index for index, place in enumerate(self.places) if place.done)

    @cached_property
    def here(self) -> Site | None:
        """Where the rest of the trip is planned from. A place used so can still be visited."""
        now = self.settings.now
        if now is None:
            return None
        if site := self.site(now.at):
            beds = (bed for bed in self.nights if bed and bed.position == now.at)
            return Site(next(beds, site).name, site.position)
        if done := self.done_on(now.day - 1):
            return Site(self.places[done[-1]].name, self.places[done[-1]].position)
        return self.usual_ends(now.day - 1)[0]

    def is_missed(self, index: int) -> bool:
        """Return whether the place's day or booked time has passed. It is then an ordinary place."""
        now, place = self.settings.now, self.places[index]
        if now is None or not place.required:
            return False
        day = place.day or self.settings.tours
        is_too_late = place.booked_at and minutes(place.booked_at) < self.departure(now.day - 1)
        return bool((place.day or place.booked_at) and (day, not is_too_late) < (now.day, True))

    def when(self, index: int) -> When:
        """Return the time of day that the user has given the place, if that counts."""
        return "" if self.settings.plain else self.places[index].when

    @property
    def plans_meals(self) -> bool:
        """Whether restaurants are meals, and lunch gives way to long visits and to tickets."""
        settings = self.in_force
        return settings.evening is not None if settings.meals is None else settings.meals

    @cached_property
    def meals(self) -> dict[int, tuple[Meal, ...]]:
        """For each place that is visited for a meal, the meals that it can be."""
        if self.settings.plain:
            return {}
        found = (meals_at(place, self.plans_meals) for place in self.places)
        return {index: meals for index, meals in enumerate(found) if meals}

    @cached_property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The places that are visited together, in their order. Skipped and done ones drop out."""
        found: dict[str, list[int]] = {}
        for index in () if self.settings.plain else self.candidates:
            if name := self.places[index].group.strip().casefold():
                found.setdefault(name, []).append(index)
        return tuple(tuple(members) for members in found.values() if len(members) > 1)

    def group_of(self, index: int) -> tuple[int, ...]:
        """Return the place's group, or the place alone if it has none."""
        return next((group for group in self.groups if index in group), (index,))

    @property
    def default_visit(self) -> float:
        """The length of a visit for which neither the place nor its kind gives a time."""
        visit = self.in_force.visit
        if visit == "auto":
            return self._own_visit_times.get(OTHER.casefold(), VISIT)
        return (0.0 if self.planar else VISIT) if visit is None else visit

    def usual_visit(self, kind: str) -> float:
        """Return the length of a visit to that kind of place: the user's, or else the usual one."""
        return self._own_visit_times.get(kind.casefold(), MINUTES.get(kind, self.default_visit))

    @cached_property
    def _own_visit_times(self) -> dict[str, float]:
        return {kind.casefold(): time for kind, time in self.settings.visit_times.items()}

    def visit(self, index: int) -> float:
        """Return the length of a visit to the place."""
        place = self.places[index]
        if place.visit is not None:
            return place.visit
        if index in self.meals:
            return self.usual_visit(RESTAURANT)
        is_auto = self.in_force.visit == "auto"
        return (
            self.usual_visit(kind_of(place.category, place.name)) if is_auto else self.default_visit
        )

    def hours_of(self, place: Place) -> str:
        """Return the place's opening hours, or those that are assumed for it, or ""."""
        if place.hours or self.planar or not self.in_force.usual_hours:
            return place.hours
        is_a_look = place.visit is not None and place.visit <= LOOK_MINUTES
        # Whoever has a ticket knows better.
        if place.window or place.booked_at or is_a_look:
            return ""
        kind = kind_of(place.category, place.name)
        if place.is_map_sight and kind not in USUAL_HOURS and place.category not in OPEN_AIR:
            is_entered = place.visit is None or place.visit >= INSIDE_MINUTES
            kind = OTHER_SIGHT if is_entered else kind
        return self.hours_of_kind(kind)

    def hours_of_kind(self, kind: str) -> str:
        """Return the hours that are assumed for that kind of place: the user's, or the usual ones."""
        own = value_for(self.settings.kind_hours, kind)
        return USUAL_HOURS.get(kind, "") if own is None else own

    @property
    def parking(self) -> float:
        """The minutes to park at each stop, or 0 if the trip is not known to go by car."""
        is_by_car = mode_of(self.settings) == "drive"
        has_own_times = self.planar or self.matrix or self.uses_server
        return self.settings.parking if is_by_car and not has_own_times else 0.0

    def day_of(self, index: int) -> int | None:
        """Return the day, from 1, on which the place must be visited, or None if any will do."""
        place = self.places[index]
        if self.is_missed(index):
            return None
        if place.required and place.day:
            return place.day
        # A stop that was only moved to today may go to a later day once today runs late.
        days = range(
            (self.settings.now.day if self.settings.now else 0) + 1, self.settings.tours + 1
        )
        return place.kept_on if place.kept_on in days and place.role != "skip" else None

    def is_required(self, index: int) -> bool:
        """Return whether every plan must visit the place."""
        is_must_see = self.places[index].required and not self.is_missed(index)
        return is_must_see or self.day_of(index) is not None

    def booked_at(self, index: int) -> dt.time | None:
        """Return the time for which the place is booked, or None if no booking counts."""
        place = self.places[index]
        if place.booked_at is None or self.settings.plain or self.is_missed(index):
            return None
        return place.booked_at if place.required else None

    def score(self, index: int) -> float:
        """Return the user's own score for the place, multiplied by its category's weight."""
        return self.places[index].score * self._weight(index)

    def objective_score(self, index: int) -> float:
        """Return what a plan gains by the place: its score, or its highlight points."""
        if self.in_force.favour == "score":
            return self.score(index)
        return self._highlight_points[index] * self._weight(index)

    def _weight(self, index: int) -> float:
        return self._weights.get(self.places[index].category, 1.0)

    @cached_property
    def _weights(self) -> dict[str, float]:
        """The weights, under every spelling of their categories that the places have."""
        spellings = {place.category for place in self.places}
        found = {name: value_for(self.settings.weights, name) for name in spellings}
        return {name: weight for name, weight in found.items() if weight is not None}

    @cached_property
    def _highlight_points(self) -> list[float]:
        return highlight_points(self.places.rows, [self.visit(i) for i in range(len(self.places))])

    @cached_property
    def start(self) -> Site:
        """Where tours start: as set, else the place with that role, else the most central one."""
        return self.site(self.settings.start) or self._marked_start or self._centre()

    @cached_property
    def end(self) -> Site:
        """Where tours end: as set, else the place with that role, else the start."""
        return self.site(self.settings.end) or self._marked("end") or self.start

    @cached_property
    def ends(self) -> tuple[tuple[Site, Site], ...]:
        """The start and the end of each tour. Today's tour starts where the traveller is."""
        ends = list(map(self.usual_ends, range(self.settings.tours)))
        for tour, (_, end) in enumerate(ends):
            if self.is_over(tour) or tour == self.today:
                ends[tour] = (self.here if self.here and tour == self.today else end), end
        return tuple(ends)

    def usual_ends(self, tour: int) -> tuple[Site, Site]:
        """Return where the day starts and ends when it is planned as a whole."""
        day = self.settings.day(tour)
        start, end = self.site(day.start) or self.start, self.site(day.end) or self.end
        if 0 < tour <= len(self.nights):
            start = self.nights[tour - 1] or stand_in(self, tour - 1)
        if tour < len(self.nights):
            end = self.nights[tour] or stand_in(self, tour)
        return start, end

    @property
    def moves_on(self) -> bool:
        """Whether it is a road trip, on which each day begins where the last one ended."""
        return self.in_force.road_trip

    @cached_property
    def hotels(self) -> tuple[Site, ...]:
        """Where a road trip may spend its nights. Any other trip has none."""
        return hotels_of(self) if self.moves_on and self.settings.tours > 1 else ()

    @cached_property
    def nights(self) -> tuple[Site | None, ...]:
        """Where each night of a road trip is spent, or None if the planner is to choose."""
        return known_nights(self) if self.moves_on else ()

    @cached_property
    def sights(self) -> tuple[int, ...]:
        """The indices of the places that are no start, end or hotel and not done, with skipped ones."""
        # Days beyond m count too, so that m does not change what there is to see.
        own = (self.site(anchor) for day in self.settings.days for anchor in (day.start, day.end))
        used = {site.index for site in (self.start, self.end, *own) if site}
        return tuple(
            index
            for index, place in enumerate(self.places)
            if index not in used and not place.is_depot and not place.done
        )

    @property
    def candidates(self) -> list[int]:
        """The indices of the places that a tour may stop at."""
        return [index for index in self.sights if self.places[index].role != "skip"]

    @cached_property
    def wanted_sights(self) -> list[int]:
        """The indices of the places that count as sights to see: done ones too, but no meals."""
        return sorted({*self.candidates, *self.done}.difference(self.meals))

    @cached_property
    def top_places(self) -> frozenset[int]:
        """The indices of the places that matter most: those of high priority, or about the best ten."""
        places, candidates = self.places, self.wanted_sights
        if self.planar:
            return frozenset()
        if scale := scale_of(places):
            high = [i for i in candidates if priority_of(places[i].score, scale) == "high"]
            return frozenset(high if 1 < len(high) < len(candidates) else ())
        if self.in_force.favour == "highlights":
            merits = merits_of(places.rows)
        else:
            merits = [place.score for place in places]
        ranked = top_of([merits[index] * self._weight(index) for index in candidates])
        return frozenset(candidates[k] for k in ranked)

    @property
    def timezone(self) -> ZoneInfo | None:
        """The time zone that the trip's clock times are in: as set, or else that of its start."""
        if self.settings.timezone:
            return ZoneInfo(self.settings.timezone)
        return None if self.planar else timezone_at(self.start.position)

    @property
    def start_score(self) -> float:
        """The score that every plan has before it makes any stop."""
        index = self.start.index if self.settings.start_scores else None
        return 0.0 if index is None else self.score(index)

    @cached_property
    def total_score(self) -> float:
        """The score of a plan that visits every place that is worth a visit."""
        return self.start_score + sum(max(self.score(index), 0.0) for index in self.candidates)

    @cached_property
    def total_objective_score(self) -> float:
        """The same sum as `total_score`, but of the scores that the solver maximises."""
        return self.start_score + sum(
            max(self.objective_score(index), 0.0) for index in self.candidates
        )

    # Programs use these names, which the first releases had.
    stretch = pace_factor
    worth = objective_score

    @property
    def total_worth(self) -> float:
        """The same as `total_objective_score`."""
        return self.total_objective_score

    @property
    def start_is_guessed(self) -> bool:
        """Whether the start is the most central place, because none was given."""
        return self.settings.start is None and self._marked_start is None

    def site(self, anchor: Anchor | None) -> Site | None:
        """Return the point that a place's name or a position stands for. A road trip knows towns too."""
        if anchor is None:
            return None
        if not isinstance(anchor, str):
            check_position(anchor, self.planar, "The start or end")
            position = (anchor[0], anchor[1])
            return Site(", ".join(f"{round(value, 5):.10g}" for value in position), position)
        if landmark := self.places.landmark(anchor):
            return Site(landmark.name, landmark.position)
        if (
            self.settings.road_trip
            and self.places.find(anchor) is None
            and (town := town_site(self, anchor))
        ):
            return town
        index = self.places.index_of(anchor)
        return Site(self.places[index].name, self.places[index].position, index)

    def anchor_from(self, text: str) -> Anchor:
        """Read a start or an end that was typed: as `Places` does, or on a road trip, a town's name."""
        try:
            return self.places.anchor_from(text)
        except InputError:
            if self.settings.road_trip and (town := town_site(self, text)):
                return town.name
            raise

    @cached_property
    def _marked_start(self) -> Site | None:
        """A list with just one hotel starts there."""
        is_one_hotel = sum(place.role == "hotel" for place in self.places) == 1
        return self._marked("start") or (self._marked("hotel") if is_one_hotel else None)

    def _marked(self, role: Role) -> Site | None:
        marked = (Site(p.name, p.position, i) for i, p in enumerate(self.places) if p.role == role)
        return next(marked, None)

    def _centre(self) -> Site:
        if not self.places:
            raise InputError("There are no places yet.")
        wanted = [i for i, p in enumerate(self.places) if p.role not in ("skip", "hotel")] or [0]
        place = self._most_central(wanted)
        file = self.settings.map if self.uses_map and not self.planar else None
        prepared_map = file and PreparedMap.if_ready(file)
        if prepared_map and not prepared_map.has_well_within(place.position):
            on_map = [i for i in wanted if prepared_map.has_well_within(self.places[i].position)]
            place = self._most_central(on_map or wanted)
        return Site(place.name, place.position)

    def _most_central(self, indices: list[int]) -> Place:
        places = [self.places[index] for index in indices]
        # A map's sights were not chosen by the user, so their middle may be any suburb.
        if are_map_sights(places):
            return places[tourist_centre([p.position for p in places], [p.score for p in places])]
        return places[most_central(self.places.positions[indices], self.planar)]


def tour_noun(trip: Trip) -> str:
    """Return what the trip's tours are called: "day", "party", or on a plane "tour"."""
    if trip.planar:
        return "tour"
    return "party" if trip.settings.parties else "day"
