"""Starts a trip from other places, with those settings of the open trip that still make sense."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from toplanner.maps.prepared_map import PreparedMap
from toplanner.storage.trip_state import TripState
from toplanner.travel.position import Position
from toplanner.trips.model.modes import mode_of, with_map, without_map
from toplanner.trips.model.nights import listed_hotels
from toplanner.trips.model.places import Places, are_map_sights
from toplanner.trips.model.road_defaults import back_in_town, on_the_road
from toplanner.trips.model.settings import Anchor, Settings
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.anchors import unlocked, with_anchors

#: In degrees, about 50 km. A start this close to one of the new places is still of use.
NEARBY = 0.5


def start_trip(read: Trip, previous: TripState, is_example: bool, is_instance: bool) -> TripState:
    """Return a new trip with the places of `read`.

    It keeps how the user likes to travel: the days, the hours, the pace and so on. The dates, the
    start, the map and the matrix are kept if the new places are in the same area. What was set on
    the example was meant for the user's own trip, so its dates are kept as well.
    """
    old, trip = previous.trip, read
    if not is_instance and old.planar == read.planar:
        settings = _with_fitting_map(_inherited(old, read, is_example), read)
        if _was_given_a_car(previous):
            settings = replace(settings, mode="walk", speed=None)
        if read.settings.mode == "drive":  # Its places lie too far apart for anything else.
            settings = replace(settings, mode="drive", speed=read.settings.speed)
        rows = old.matrix and sum(old.matrix.row_of(p.name) is not None for p in read.places)
        matrix = old.matrix if rows and 2 * rows >= len(read.places) else None
        trip = replace(read, settings=settings, matrix=read.matrix or matrix)
    if not is_instance and len(listed_hotels(trip)) > 1 and not trip.settings.parties:
        trip = on_the_road(trip)
    return TripState(trip, previous.options, origin=read)


def _was_given_a_car(state: TripState) -> bool:
    """Return whether the trip goes by car because of its region's size, and not by the user's choice."""
    origin = state.origin
    if origin is None or not are_map_sights(origin.places.rows):
        return False
    return origin.settings.mode == "drive" == mode_of(state.trip.settings)


def _inherited(old: Trip, read: Trip, is_example: bool) -> Settings:
    def if_nearby(anchor: Anchor) -> Anchor | None:
        index = old.places.find(anchor) if isinstance(anchor, str) else None
        position = anchor if index is None else old.places[index].position
        if isinstance(position, str) or not _is_near(position, read.places):
            return None
        return anchor if read.places.anchor_at(position) == anchor else position

    settings = with_anchors(replace(unlocked(old.settings), now=None), if_nearby)
    is_same_area = bool(old.places and _is_near(old.places[0].position, read.places))
    if not (is_example or is_same_area):
        settings = replace(settings, date=None, days=())
    if not is_same_area:
        settings = replace(back_in_town(settings), timezone=None, min_nights=1, nights={})
    # These go with a list's own prices, categories and kind of scores.
    return replace(
        settings,
        budget=None,
        night_price=None,
        towns=None,
        at_most={},
        at_least={},
        favour=read.settings.favour,
    )


def _with_fitting_map(settings: Settings, read: Trip) -> Settings:
    if own := read.settings.map:
        return with_map(settings if settings.map == own else without_map(settings), own)
    if settings.map is None or are_map_sights(read.places.rows):
        return without_map(settings)
    prepared = PreparedMap.if_ready(settings.map)
    fits = prepared and any(prepared.may_hold(place.position) for place in read.places)
    return settings if fits else without_map(settings)


def _is_near(position: Position, places: Places) -> bool:
    """Return whether one of the places is nearby. A plane has no scale, so there none is."""
    apart = np.abs(places.positions - position).max(axis=1)
    return not places.planar and bool((apart < NEARBY).any())
