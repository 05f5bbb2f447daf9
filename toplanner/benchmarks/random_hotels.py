"""Instances with hotel selection whose hotels lie at random, and not along an optimal tour."""

from __future__ import annotations

import itertools
import random

from toplanner.travel.position import Position
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

#: Places, hotels and days.
SIZES = ((40, 6, 4), (60, 10, 5), (100, 15, 6), (200, 30, 7), (300, 40, 10))
#: The places are spread evenly over a square of side 100, or most of them lie in twelve clusters.
LAYOUTS = ("even", "clustered")
#: The time of all days together, and the spread of a cluster.
TOTAL_TIME, CLUSTER_SPREAD = 400, 4


def case_names() -> dict[str, int]:
    """Return each case's number of days, by a name such as `even-100-15-6-a`."""
    cases = itertools.product(LAYOUTS, SIZES, "abc")
    return {
        f"{layout}-{n}-{hotels}-{days}-{draw}": days for layout, (n, hotels, days), draw in cases
    }


def random_trip(name: str) -> Trip:
    """Return the case. As in the published instances, its start and its end are hotels too."""
    layout, *sizes, draw = name.split("-")
    (count, hotels, days), rng = map(int, sizes), random.Random(name)

    def anywhere() -> Position:
        return round(100 * rng.random(), 2), round(100 * rng.random(), 2)

    centres = [anywhere() for _ in range(12)]

    def position() -> Position:
        if layout == "even" or rng.random() < 0.2:
            return anywhere()
        # Only `random` is sure to give the same numbers in every version of Python.
        x, y = (
            round(middle + 2 * CLUSTER_SPREAD * (sum(rng.random() for _ in range(3)) - 1.5), 2)
            for middle in centres[int(12 * rng.random())]
        )
        return x, y

    ends = [(20.0, 20.0), (20.0, 20.0) if draw == "a" else (80.0, 70.0)]
    beds = [*ends, *(anywhere() for _ in range(hotels))]
    rows = [Place(str(node), spot, 0.0, role="hotel") for node, spot in enumerate(beds)]
    rows += (
        Place(str(len(beds) + k), position(), 1 + int(20 * rng.random())) for k in range(count)
    )
    settings = Settings(days, round(TOTAL_TIME / days), "0", "1", road_trip=True)
    return Trip(Places(tuple(rows), planar=True), settings)
