"""Events are in the destination's time zone, and a second import moves them."""

import datetime as dt
from dataclasses import replace

import pytest
import vobject

from toplanner import InputError, Place, Places, Settings, Trip, export, solve
from toplanner.exports.formats import FORMATS, ExportOptions
from toplanner.trips.model.itinerary import Solved

INN = Place("Inn", (49.7, 9.4), 0, 0, "start")
MUSEUM, MILL = Place("Reed Museum", (49.701, 9.401), 5, 60), Place("Mill", (49.69, 9.41), 3, 20)
TRIP = Trip(Places([INN, MUSEUM]), Settings(date=dt.date(2027, 6, 9)))


def events(trip, trip_id=None):
    data = FORMATS["ics"].write(Solved(trip, solve(trip)), ExportOptions(trip_id=trip_id))
    return {event.summary.value: event for event in vobject.readOne(data.decode()).vevent_list}


@pytest.mark.parametrize(
    ("settings", "zone", "hour_in_utc"),
    [
        ({}, "Europe/Berlin", 7),
        ({"date": dt.date(2027, 12, 9)}, "Europe/Berlin", 8),
        ({"timezone": "America/Denver"}, "America/Denver", 15),
    ],
)
def test_times_are_in_a_zone_that_the_file_defines(settings, zone, hour_in_utc):
    trip = TRIP.with_settings(**settings)
    text = export(trip, solve(trip), "ics").decode()
    assert f"DTSTART;TZID={zone}:{trip.settings.date:%Y%m%d}T0902" in text
    assert text.index(f"TZID:{zone}") < text.index("BEGIN:VEVENT")
    # Under another name, the parser can only know the zone by the file's own definition.
    renamed = text.replace(zone, f"Own-{hour_in_utc}")
    assert vobject.readOne(renamed).vevent.dtstart.value.astimezone(dt.UTC).hour == hour_in_utc


def test_a_misspelt_zone_is_refused_with_a_hint():
    with pytest.raises(InputError, match="Did you mean Europe/Rome"):
        TRIP.with_settings(timezone="Europe/Roma")


def test_an_event_keeps_its_id_when_the_list_the_names_and_the_date_change():
    before = events(TRIP)["Reed Museum"]
    places = Places([MILL, INN, replace(MUSEUM, name="The Reed Museum")])
    changed = replace(TRIP, places=places, name="Summer").with_settings(date=dt.date(2027, 7, 1))
    after = events(changed)
    assert after["The Reed Museum"].uid.value == before.uid.value != after["Mill"].uid.value
    assert int(after["The Reed Museum"].sequence.value) > int(before.sequence.value)


def test_a_stored_trip_keeps_the_id_of_a_moved_place_and_shares_none_with_another_trip():
    moved = replace(TRIP, places=TRIP.places.with_change(1, position=(49.702, 9.402)))
    mine, later, other = (
        events(*pair)["Reed Museum"].uid.value for pair in ((TRIP, "a"), (moved, "a"), (TRIP, "b"))
    )
    assert mine == later != other


def test_two_places_on_one_spot_are_two_events():
    trip = replace(TRIP, places=Places([INN, MUSEUM, replace(MUSEUM, name="Its cafe")]))
    first, second = (events(trip)[name].uid.value for name in ("Reed Museum", "Its cafe"))
    assert events(TRIP)["Reed Museum"].uid.value == first != second
