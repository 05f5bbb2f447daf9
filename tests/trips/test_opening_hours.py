"""From a file's hours to the plan."""

import datetime as dt
import json

import pytest
from helpers import CASES, SAMPLES
from opening_hours import OpeningHours

from toplanner import Place, Places, Settings, Trip, export, read_trip, solve, wording
from toplanner.messages.plans import NO_LONGER_FITS
from toplanner.storage.document import dump, parse
from toplanner.storage.trip_state import TripState, distrusted
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.explanation.timetable import time_of_day, weekdays_note
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.rules.outings import first_outing
from toplanner.trips.rules.windows import visit_windows

MONDAY = dt.date(2027, 5, 3)


def planned(name, **settings):
    """When each visit begins, why the other places are left out, and the itinerary."""
    trip = read_trip(CASES / f"{name}.csv", **{"date": MONDAY, **settings})
    itinerary = solve(trip)
    begins = {stop.name: time_of_day(trip, 0, stop.begin) for stop in itinerary.tours[0].stops}
    reasons = {trip.places[i].name: why for i, why in left_out(trip, itinerary).items()}
    return begins, reasons, itinerary


def one_place(hours, position=(48.2, 16.37), **settings):
    return Trip(Places([Place("A", position, hours=hours)]), Settings(**settings))


def test_a_day_list_with_spaces():
    begins, reasons, _ = planned("day-list-with-spaces", tmax=240)
    assert (begins, set(reasons.values())) == ({}, {"closed"})


def test_only_closed_days():
    assert len(planned("only-closed-days")[0]) == 4


def test_a_closed_interval():
    begins, reasons, _ = planned("closed-interval")
    assert (set(begins), reasons) == ({"Button Museum", "Control Hall"}, {"Kite Gallery": "closed"})


def test_afternoon_hours():
    begins, reasons, _ = planned("afternoon-hours")
    assert begins == {"Copper Kettle": "12:30"}
    assert reasons == {"Button Museum": "closed", "Kite Gallery": "closed"}


def test_closing_at_night():
    begins, _, itinerary = planned("night-closing", day_start=dt.time(22), tmax=240)
    assert len(begins) == 3
    assert "Moth Club (it closes at 10:00 the next day)" in itinerary.warnings[0]


def test_googles_next_line_does_not_end_the_night():
    assert planned("google-past-midnight", day_start=dt.time(23), tmax=240)[2].score == 8


def test_a_typo_in_a_time():
    itinerary = planned("typo-in-time", day_start=dt.time(17), tmax=180)[2]
    assert "not understood, so they count as open: Owl Diner" in itinerary.warnings[0]
    notes = {stop.name: stop.notes for stop in itinerary.tours[0].stops}
    assert notes == {"Owl Diner": ("check the hours",), "Control Hall": ()}


def test_check_shows_the_reading_beside_the_text(run):
    done = run("check", CASES / "wikivoyage-hours.csv", "--json")
    places = json.loads(done.stdout)["places"]
    assert [place["hours_reading"] for place in places] == [
        "Mon-Fri 13:00-17:00, closed Sat, Sun",
        "Wed-Mon 11:00-19:00, Tue 11:00-16:00",
        "daily 12:00-18:00 (last entry 17:15)",
        "Tue-Fri 11:00-16:00, closed Sat-Mon",
        "daily 13:00-16:00",
        "Fri 13:30-16:00, closed Sat-Thu",
    ]
    assert not any(place["hours_doubts"] for place in places)
    text = run("check", CASES / "afternoon-hours.csv").stdout
    assert "7:30-10:30\n  read as: daily 12:30-14:30, 19:30-22:30 (check: am or pm" in text


def test_holidays_that_are_not_known_are_named_on_the_stop():
    christmas = dt.date(2027, 12, 25)
    itinerary = planned("holiday", date=christmas)[2]
    assert "this day is no public holiday" in itinerary.tours[0].stops[0].notes[0]
    assert "Not all local holidays are known" in itinerary.warnings[0]
    assert solve(one_place("10-17; PH off", date=christmas)).score == 0
    (stop,) = solve(one_place("10-17; PH off", date=MONDAY)).tours[0].stops
    assert "this day is no local holiday" in stop.notes[0]


def test_with_no_date_a_visit_is_in_the_hours_of_some_day():
    assert planned("no-date", date=None, tmax=120)[1] == {"Button Museum": "closed"}
    trip = read_trip(CASES / "no-date.csv")
    itinerary = solve(trip)
    assert itinerary.tours[0].stops[0].notes == ("open at this time only on Sat, Sun",)
    assert "Sat, Sun" in weekdays_note(trip, 0, itinerary.tours[0])
    for extension in ("html", "csv", "gpx", "kml"):
        assert b"Open at this time only on Sat, Sun." in export(trip, itinerary, extension)


@pytest.mark.parametrize(
    ("hours", "visit", "windows"),
    [
        ("Mo 9-11; Tu 10-13", 120, ["09:00-09:00", "10:00-11:00"]),
        ("Mo 9-11; Tu 11-13", 180, []),  # No visit runs from Monday's hours into Tuesday's.
        ("Apr-Oct 10-16; Nov-Mar 11-13; Dec 24 9-17", 60, ["10:00-15:00"]),
        ("10-16, last entry 14:00", 30, ["10:00-14:00"]),
        ("10-16, last entry 15:30", 60, ["10:00-15:00"]),
    ],
)
def test_when_a_visit_can_begin_with_no_date(hours, visit, windows):
    trip = one_place(hours, visit=visit)
    found = visit_windows(trip, 0, first_outing(trip, 0))
    assert ["-".join(wording.clock(540 + time) for time in span) for span in found] == windows


def test_with_no_date_a_season_is_said():
    (stop,) = solve(one_place("Jun-Aug 9-17")).tours[0].stops
    assert stop.notes == ("open at this time only in part of the year",)


def test_no_stop_in_copenhagen_is_closed_all_week(data):
    trip, checked = read_trip(data / "places/copenhagen.geojson", tours=2), 0
    for tour in solve(trip, method="search", iterations=3000).tours:
        for stop in (s for s in tour.stops if trip.places[s.index].hours[:1] not in '"'):
            hours = OpeningHours(trip.places[stop.index].hours)
            days = [dt.datetime(2027, 1, 1, 9) + dt.timedelta(n) for n in range(365)]
            ends = [dt.timedelta(minutes=time) for time in (stop.begin + 0.1, stop.leave - 0.1)]
            assert any(all(hours.is_open(day + end) for end in ends) for day in days), stop.name
            checked += 1
    assert checked >= 3


def test_a_saved_plan_from_hours_that_were_read_otherwise_opens_with_a_warning():
    trip = read_trip(CASES / "no-date.csv", tmax=120)
    ignoring = Trip(trip.places.with_change(1, hours=""), trip.settings)
    old = Solved(trip, solve(ignoring))
    state, faults = distrusted(parse(json.loads(dump(TripState(trip, pins={"Old": old})))))
    kept = state.pins["Old"].itinerary
    assert (kept.indices, kept.warnings[0], faults) == (((1,),), NO_LONGER_FITS(), [])
    assert not distrusted(parse(json.loads((SAMPLES / "trip-v1.json").read_bytes())))[1]
