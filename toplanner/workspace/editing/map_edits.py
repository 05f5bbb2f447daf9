"""The changes that a user can make to a trip's map and timetables."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.maps.search.matches import Match
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.modes import with_map, without_map
from toplanner.trips.model.places import Places
from toplanner.trips.model.settings import Mode, Settings
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing import place_edits
from toplanner.workspace.editing.additions import new_place
from toplanner.workspace.editing.edits import Edit, of_settings, of_trip


def use_map(file: DataFile) -> Edit:
    return of_trip(
        f"Added the map {wording.excerpt(file.name)}",
        lambda trip: replace(trip, matrix=None, settings=with_map(trip.settings, file)),
    )


def remove_map() -> Edit:
    return of_settings("Removed the map", without_map)


def mode(choice: Mode) -> Edit:
    def change(settings: Settings) -> Settings:
        if choice == "transit" and not settings.gtfs:
            raise InputError(
                "Public transport needs the city's timetable. Add it below, under City map."
            )
        is_on_foot = {choice, settings.mode} <= {"walk", "transit"}
        return replace(settings, mode=choice, speed=settings.speed if is_on_foot else None)

    return of_settings("Changed the way of getting around", change)


def add_feed(file: DataFile, date: dt.date) -> Edit:
    """Add a timetable, and travel by public transport. A trip with no first day gets `date`."""

    def change(old: Settings) -> Settings:
        speed = old.speed if old.mode in ("walk", "transit") else None
        feeds = (*old.gtfs, file)
        return replace(old, gtfs=feeds, mode="transit", speed=speed, date=old.date or date)

    return of_settings(f"Added the timetable {wording.excerpt(file.name)}", change)


def remove_feed(file: DataFile) -> Edit:
    def change(old: Settings) -> Settings:
        feeds = tuple(feed for feed in old.gtfs if feed != file)
        return replace(
            old, gtfs=feeds, mode="walk" if old.mode == "transit" and not feeds else old.mode
        )

    return of_settings(f"Removed the timetable {wording.excerpt(file.name)}", change)


def estimated(before: Places, after: Places) -> Edit:
    """Take the scores that were estimated for the places `before`."""

    def change(state: TripState) -> TripState:
        trip = place_edits.table(before, after).apply(state).trip
        places = replace(trip.places, warnings=after.warnings, from_osm=True)
        trip = replace(trip, places=places).with_settings(favour="highlights")
        return replace(state, trip=trip)

    return Edit("Estimated the scores", change)


def stay_at(hotel: Match, ends: Sequence[str]) -> Edit:
    """Make a hotel the "start", the "end" or both.

    One with a name joins the places as a skipped one, so that it has its name and is never a stop.
    """

    def change(trip: Trip) -> Trip:
        places = trip.places
        if hotel.name and not places.at(hotel.position):
            place = replace(new_place(hotel, places), score=0.0, role="skip", hours="")
            from_osm = places.from_osm or bool(hotel.category)
            places = replace(places, rows=(*places, place), from_osm=from_osm)
        anchor = places.anchor_at(hotel.position)
        return replace(trip, places=places).with_settings(**dict.fromkeys(ends, anchor))

    return of_trip(f"Changed the {' and the '.join(ends)}", change, "anchor")
