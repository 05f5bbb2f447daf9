"""Trips whose Problems have the same numbers on any machine: on a plane, with truncated times."""

import datetime as dt
from dataclasses import replace

from toplanner import Day, Lunch, Place, Places, Settings, Trip

HOURS = (
    "",
    "09:00-17:00",
    "Tu-Su 10:00-18:00",
    "09:00-12:30,14:00-18:00",
    "Fr,Sa 22:00-03:00",
    "Apr-Oct 09:00-19:00; Nov-Mar Sa,Su 10:00-16:00",
    "10:00-15:00, last entry 13:00",
    "Su[1] 10:00-18:00",
    "Mo-Sa 08:00-20:00; Nov 01 off",
    "sunrise-sunset",
    "ask at the door",
)


def invented_trips():
    rows = [
        Place(
            f"P{n}",
            (7 * n % 23, 11 * n % 19),
            1 + 5 * n % 13,
            (None, 20, 45)[n % 3],
            category=("Museum", "Park")[n % 2],
            cost=(None, 0, 4.5, 12)[n % 4],
        )
        for n in range(24)
    ]
    plain = Trip(Places(rows, planar=True), Settings(3, 420, start=(9, 9), truncate=1))
    rows = [replace(place, hours=HOURS[n % len(HOURS)]) for n, place in enumerate(rows)]
    hours = replace(plain, places=Places(rows, planar=True))
    dated = hours.with_settings(tours=12, date=dt.date(2027, 10, 27))
    places = dated.places.with_change(1, booked_at=dt.time(10, 30), day=2).with_change(2, day=3)
    places = places.with_change(3, booked_at=dt.time(14)).with_change(11, window=(30, 200))
    traveller = replace(dated, places=places).with_settings(
        pace="steady",
        lunch=Lunch(),
        visit="auto",
        favour="highlights",
        budget=40,
        at_most={"Park": 5},
        at_least={"museum": 2},
    )
    own_days = (Day(), Day(dt.time(18), 900), Day(start="P5", end=(0, 0)), Day(tmax=0))
    locks = (Day(stops=("P0", "P4"), anyway=True), Day(), Day(stops=("P2",)))
    return {
        "plain": plain,
        "hours with no date": hours,
        "hours over a change of season": dated,
        "parties": dated.with_settings(parties=True),
        "a traveller's rules": traveller,
        "rules set aside": traveller.with_settings(plain=True),
        "days of their own": traveller.with_settings(days=own_days),
        "locks": traveller.with_settings(days=locks),
    }
