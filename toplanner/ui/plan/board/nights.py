"""The board's controls for one night of a road trip: keep it, free it, or spend it elsewhere."""

from __future__ import annotations

import math
from collections.abc import Iterator

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.maps.box import km_between
from toplanner.trips.explanation.stays import PlannedStay
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.nights import label_of_site, night_price
from toplanner.ui.plan.board.buttons import button
from toplanner.units import Units

MOST_OFFERED = 40
KEEP_TIP = "Have you booked it? New plans then keep this night here."


def controls(solved: Solved, stay: PlannedStay, night: int, units: Units) -> Iterator[Element]:
    """Yield the controls for the night, counted from 0. One that is over has none."""
    trip, number = solved.trip, night + 1
    if trip.is_over(night):
        return
    if number in trip.settings.nights:
        name = f"Night {number} is fixed. Let the planner choose it"
        yield button("night", "Fixed ×", name, hotel="")
    else:
        yield button(
            "night", "Keep", f"Keep night {number} at {stay.name}", KEEP_TIP, hotel=stay.name
        )
    apart = math.dist if trip.planar else km_between
    distances = {
        site: apart(site.position, stay.site.position) for site in trip.hotels if site != stay.site
    }
    options = []
    for site in sorted(distances, key=distances.__getitem__)[:MOST_OFFERED]:
        name, price = label_of_site(trip, site), night_price(trip, site)
        away = wording.number(distances[site]) if trip.planar else units.distance(distances[site])
        cost = "" if price is None else f", {wording.money(price, trip.places.currency)}"
        options.append(
            element("option", f"{wording.excerpt(name)} ({away} away{cost})", value=name)
        )
    if options:
        first = element("option", "Change…", value="")
        yield element(
            "select", first, *options, data_do="night", aria_label=f"Change night {number}"
        )
