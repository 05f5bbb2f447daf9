"""What the timetable, the exported page and a plan's headline say, and what they leave unsaid."""

import datetime as dt
from dataclasses import replace

import html5lib
import pytest

from toplanner import Day, Place, Places, Settings, Trip, solve
from toplanner.exports.formats import FORMATS, ExportOptions
from toplanner.trips.explanation.summary import headline
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.top_places import top_of
from toplanner.units import METRIC, Units

PLACES = [
    Place("Inn", (50, 10), 0, 0, "start"),
    Place("Old Mint", (50.005, 10), 9, 60, category="art_museum", hours="10:00-18:00", cost=12),
    Place("Bar 11:30", (50.006, 10), 5, 20, hours="08:00-12:00", booked_at=dt.time(11, 30)),
    Place("Copper Park", (50.007, 10), 4, 10, hours="06:00-22:00"),
]
ORDER = tuple(place.name for place in PLACES[1:])
TRIP = Trip(Places(PLACES, currency="€"), Settings(days=(Day(stops=ORDER, anyway=True),)))


def page_of(trip, units=METRIC):
    data = FORMATS["html"].write(Solved(trip, solve(trip)), ExportOptions(units))
    return html5lib.parse(data, namespaceHTMLElements=False)


def words(node):
    return " ".join(" ".join(node.itertext()).split())


def rows(page):
    return [words(row) for row in page.findall(".//div[@class='tp-day']//tr")]


def test_a_row_has_its_kind_and_only_the_hours_and_spare_time_that_matter():
    assert rows(page_of(TRIP)) == [
        "09:00 Inn Start Map",
        "10 min on foot · 50 min to spare",
        "10:00 to 11:00 1 Old Mint Art museum · €12 · opens at 10:00 Map",
        "2 min on foot · 28 min to spare",
        "11:30 to 11:50 2 Bar 11:30 Cafe or bar · booked · closes at 12:00 Map",
        "2 min on foot",
        "11:52 to 12:02 3 Copper Park Park or garden Map",
        "13 min on foot",
        "12:15 Inn End Map",
    ]


def test_the_page_has_tickets_first_and_the_score_only_in_its_footnote():
    page = page_of(TRIP)
    assert [words(row) for row in page.findall(".//table[@class='tickets']//tr")] == [
        "Old Mint Day 1, at 10:00 €12",
        "Bar 11:30 Booked: Day 1, at 11:30",
        "Total No price is known for 2 other places. €12",
    ]
    assert "score" not in (words(page.find(".//header")) + words(page.find(".//main"))).lower()
    assert "score of 18" in words(page.find(".//footer"))


def test_a_twelve_hour_clock_and_miles_leave_the_users_words_alone():
    page = page_of(TRIP.with_settings(day_start=dt.time(10, 40)), Units(True, True))
    text = words(page.find(".//main"))
    assert "about 1.3 mi on foot" in text
    assert "Bar 11:30 is booked at 11:30 am, 22 min before you arrive" in text
    assert "11:52 am to 12:12 pm" in text
    assert "Bar 11:30 am" not in text


def test_with_a_date_the_page_has_all_hours_and_doubtful_ones_as_they_were_written():
    hours = (
        "09:00-10:00, 10:30-12:30 (last entry 12:00), 14:00-17:30 (last entry 17:00), 19:00-22:00"
    )
    places = TRIP.places.with_change(1, hours=hours).with_change(3, hours="ring at 14:30 maybe")
    trip = replace(TRIP, places=places).with_settings(date=dt.date(2027, 5, 4))
    text = words(page_of(trip, Units(twelve_hour=True)).find(".//main"))
    assert "7:00 pm-10:00 pm" in text
    assert "Check the hours, which the list gives as “ring at 14:30 maybe”." in text


def test_a_day_that_ends_late_is_not_also_likely_to_end_on_time():
    places = Places([replace(place, hours="", booked_at=None) for place in PLACES])
    trip = replace(TRIP, places=places).with_settings(pace="relaxed")
    assert "likely to end on time" in words(page_of(trip).find(".//main"))
    tight = trip.with_settings(tmax=150)
    assert solve(tight).tours[0].on_time > 0.8
    text = words(page_of(tight).find(".//main"))
    assert "late" in text
    assert "likely" not in text


@pytest.mark.parametrize(
    ("merits", "size"),
    [
        (range(1, 40), 10),
        (range(1, 13), 5),
        (range(1, 5), 0),
        ([1] * 30, 0),
        ([9] * 8 + [5] * 7 + [1] * 20, 8),
        ([9] * 25 + [1] * 20, 0),
    ],
)
def test_the_top_of_a_list_never_parts_equal_places(merits, size):
    merits = list(merits)
    top = top_of(merits)
    assert [merits[k] for k in top] == sorted(merits, reverse=True)[:size]


@pytest.mark.parametrize(
    ("scores", "tmax", "text"),
    [
        (range(1, 13), 100, "3 of your top 5"),
        (range(1, 13), 200, "All of your top 5"),
        (range(1, 13), 400, "All 12 places"),
        ([1] * 12, 100, "3 of your 12 places"),
    ],
)
def test_the_headline(scores, tmax, text):
    places = Places([Place(f"P{k}", (50, 10), score) for k, score in enumerate(scores)])
    trip = Trip(places, Settings(tmax=tmax))
    assert headline(Solved(trip, solve(trip))) == text


@pytest.mark.parametrize(
    ("locale", "twelve_hour", "miles"),
    [
        ("en-US", True, True),
        ("en", True, True),
        ("en-GB", False, True),
        ("en-AU", True, False),
        ("en-CA", True, False),
        ("fr-CA", False, False),
        ("zh-Hant-TW", True, False),
        ("de", False, False),
        (None, False, False),
    ],
)
def test_units_follow_the_browsers_language(locale, twelve_hour, miles):
    assert Units.for_locale(locale) == Units(twelve_hour, miles)


def test_quotations_keep_their_times():
    text = "St Peter's is at 14:00, as 'Mo 10:00' and “Train at 14:30” aren't."
    assert Units(twelve_hour=True).times(text) == text.replace("14:00", "2:00\u00a0pm")


def test_midnight_and_noon_on_the_twelve_hour_clock():
    in_miles = Units(miles=True).times(
        "6.4 km to the 5 km Trail at 4.5 km/h by 14:00", ["5 km Trail"]
    )
    assert in_miles == "4 mi to the 5 km Trail at 4.5 km/h by 14:00"
    text = Units(twelve_hour=True).times("00:05 +1, 12:00-24:00, 1:30, 10:00:30, 09:00 pm")
    assert text.replace("\u00a0", " ") == "12:05 am +1, 12:00 pm-12:00 am, 1:30, 10:00:30, 09:00 pm"
