"""A file's places take the place of the trip's. The user's own work stays wherever it applies."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from toplanner import wording
from toplanner.maps.prepared_map import PreparedMap
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.travel.position import Position
from toplanner.trips.model.modes import with_map, without_map
from toplanner.trips.model.places import Places
from toplanner.trips.model.settings import Anchor, Settings
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.anchors import (
    following,
    unlocked,
    with_anchors,
    with_possible_locks,
)
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.editing.merging import carried_over, related, without_wishes

#: In degrees, about 50 km. A start this close to a new place is still of use.
NEARBY = 0.5


class Upload:
    """`again` is for the same file, read in another way. An instance has `own_settings`."""

    def __init__(self, read: Trip, own_settings: bool = False, again: bool = False) -> None:
        self._read, self._own_settings, self._again = read, own_settings, again
        #: Once the edit is applied: what the user had made that applies still, and no longer.
        self.kept: list[str] = []
        self.dropped: list[str] = []

    @property
    def edit(self) -> Edit:
        return Edit(f"Read {wording.excerpt(self._read.name)}{' again' * self._again}", self._apply)

    def _apply(self, state: TripState) -> TripState:
        old, read = state.trip, self._read
        self.kept, self.dropped = [], []
        same_list = old.planar == read.planar and (self._again or related(old.places, read.places))
        places = self._places(state, same_list)
        named = old.name != state.origin.name if state.origin else same_list
        if not (named or state.origin or old.name == read.name):
            self.dropped.append(f"the name {old.name}")
        settings = self._with_fitting_map(self._settings(old, places, same_list), same_list)
        trip = Trip(
            places,
            self._favouring(settings, state, same_list),
            old.name if named else read.name,
            read.matrix or self._matrix(old.matrix, places, same_list),
        )
        trip = with_possible_locks(trip)
        if same_list:  # The plan and the comparison show as out of date.
            return replace(state, trip=trip, origin=read)
        return replace(
            state, trip=trip, origin=read, shown=None, comparison=None, alternatives=None
        )

    def _places(self, state: TripState, same_list: bool) -> Places:
        old, read = state.trip.places, self._read.places
        # Where it is not known what the file said, only the wishes are taken to be the user's.
        unedited = state.origin.places if state.origin else without_wishes(old)
        places, gone = read, list[str]()
        if same_list:
            places, gone = carried_over(unedited, old, read, renamed=self._again)
        if state.origin is None and places != old:
            self.dropped.append("any changes that you made in the table of places")
            if same_list and unedited != old:
                self.kept.append("your must-see and skip marks")
        elif gone:
            self.dropped.append(f"your edits of {wording.listing(gone, 3)}")
        elif unedited != old:
            (self.kept if same_list else self.dropped).append("your edits of the places")
        return places

    def _settings(self, old: Trip, places: Places, same_list: bool) -> Settings:
        if self._own_settings or old.planar != places.planar:
            return self._read.settings
        if same_list:
            return following(old.settings, old.places, places)

        def still_of_use(anchor: Anchor) -> Anchor | None:
            index = old.places.find(anchor) if isinstance(anchor, str) else None
            position = anchor if index is None else old.places[index].position
            if isinstance(position, str) or not _is_near(position, places):
                self.dropped.append("the starts and ends that you chose")
                return None
            return anchor if places.anchor_at(position) == anchor else position

        settings = with_anchors(unlocked(old.settings), still_of_use)
        if any(day.stops is not None for day in old.settings.days):
            self.dropped.append("your locked days")
        if settings.budget is not None or settings.at_most or settings.at_least:
            self.dropped.append("your budget and limits")
        return replace(settings, budget=None, at_most={}, at_least={})

    def _with_fitting_map(self, settings: Settings, same_list: bool) -> Settings:
        if own := self._read.settings.map:
            return with_map(settings if settings.map == own else without_map(settings), own)
        if settings.map is None or same_list:
            return settings
        prepared_map = PreparedMap.if_ready(settings.map)
        fits = prepared_map and any(
            prepared_map.may_hold(place.position) for place in self._read.places
        )
        (self.kept if fits else self.dropped).append(f"the map {settings.map.name}")
        return settings if fits else without_map(settings)

    def _favouring(self, settings: Settings, state: TripState, same_list: bool) -> Settings:
        """What is maximised goes with the kind of scores, unless the user chose it for this list."""
        origin = state.origin
        is_same_file = origin is not None and origin.places == self._read.places
        is_chosen = same_list and (
            origin is None or is_same_file or origin.settings.favour != settings.favour
        )
        return settings if is_chosen else replace(settings, favour=self._read.settings.favour)

    def _matrix(self, matrix: Matrix | None, places: Places, same_list: bool) -> Matrix | None:
        if matrix is None:
            return None
        known = sum(matrix.row_of(place.name) is not None for place in places)
        fits = known > 0 and (same_list or 2 * known >= len(places))
        (self.kept if fits else self.dropped).append("your matrix")
        return matrix if fits else None


def _is_near(position: Position, places: Places) -> bool:
    """On a plane there is no scale to tell by."""
    apart = np.abs(places.positions - position).max(axis=1)
    return not places.planar and bool((apart < NEARBY).any())
