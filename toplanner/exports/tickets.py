"""The tables of what is booked, what must be paid and where one sleeps, for the exported page."""

from __future__ import annotations

import math

from toplanner import wording
from toplanner.exports.links import place_link
from toplanner.exports.markup import Element, element, link
from toplanner.exports.timetable_html import link_text
from toplanner.trips.explanation.stays import stays_of
from toplanner.trips.explanation.timetable import date_text, time_of_day, tour_title
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.units import Units


def tickets_table(solved: Solved, units: Units) -> Element | None:
    """Return a row for each stop that is booked or has a price, and their total. None if there is none."""
    trip, itinerary = solved.trip, solved.itinerary
    rows = [
        _row(solved, day, stop, units)
        for day, tour in enumerate(itinerary.tours)
        for stop in tour.stops
        if trip.places[stop.index].cost or trip.booked_at(stop.index)
    ]
    if not rows:
        return None
    if nights := math.fsum(tour.night_cost or 0 for tour in itinerary.tours):
        price = element("td", wording.money(nights, trip.places.currency))
        rows.append(element("tr", element("td", "The nights"), price))
    if itinerary.cost:
        unknown = sum(trip.places[index].cost is None for index in itinerary.visited)
        doubt = f"No price is known for {wording.count(unknown, 'other place')}." if unknown else ""
        total = wording.money(itinerary.cost, trip.places.currency)
        label = element("th", "Total", element("small", doubt), scope="row")
        rows.append(element("tr", label, element("td", element("b", total))))
    return element("table.tickets", element("tbody", *rows))


def nights_table(solved: Solved) -> Element | None:
    """Return a row for each stay of a road trip, with its dates and its price. None if there is none."""
    trip, rows = solved.trip, []
    for stay in stays_of(solved):
        dates = [trip.settings.date_of(night) for night in (stay.nights.start, stay.nights.stop)]
        when = " to ".join(date_text(date, with_year=False) for date in dates if date)
        own = "" if stay.site.index is None else trip.places[stay.site.index].link
        facts: list[Element | str] = [", ".join(filter(None, [stay.title, when]))]
        facts += () if trip.planar else (" · ", link(place_link(stay.site.position), "Map"))
        facts += (" · ", link(own, link_text(own))) if own else ()
        price = wording.money(stay.total, trip.places.currency) if stay.total else None
        rows.append(
            element("tr", element("td", stay.name, element("small", *facts)), element("td", price))
        )
    return element("table.tickets", element("tbody", *rows)) if rows else None


def _row(solved: Solved, day: int, stop: Stop, units: Units) -> Element:
    trip, cost = solved.trip, solved.trip.places[stop.index].cost
    title, time = tour_title(trip, day, with_year=False), time_of_day(trip, day, stop.begin)
    when = units.times(f"{title}, at {time}")
    return element(
        "tr",
        element(
            "td",
            trip.places.labels[stop.index],
            element(
                "small",
                element("b", "Booked: ") if trip.booked_at(stop.index) else None,
                when,
                " · " if stop.link else None,
                link(stop.link, link_text(stop.link)),
            ),
        ),
        element("td", wording.money(cost, trip.places.currency) if cost else None),
    )
