"""A trip's travel times, from whichever source its settings name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from toplanner import config
from toplanner.errors import InputError, ServiceError
from toplanner.problem import Floats
from toplanner.travel import straight, tsplib
from toplanner.travel.matrix import Matrix
from toplanner.travel.osrm import NoStreetError, Router
from toplanner.trips import wording
from toplanner.trips.trip import Site, Trip

#: Metres from a street: beyond the first a place is named, beyond the second it cannot be reached.
OFF_STREET, STRANDED = 250, 1_000
NOT_IN_MATRIX, FAR_FROM_STREETS = "not in the matrix", "far from any street"
UNCONFIRMED = (
    "The routing server cannot be asked just now, so the street times are those it gave earlier."
)


@dataclass
class TravelTimes:
    """`cut_off` says why no way leads to some nodes."""

    times: Floats
    warnings: list[str] = field(default_factory=list)
    cut_off: dict[int, str] = field(default_factory=dict)
    #: The nodes that lie some way from a street.
    off_street: frozenset[int] = frozenset()


def router_for(trip: Trip) -> Router | None:
    """The server is the caller's or the operator's. A saved or uploaded trip cannot name one."""
    if trip.matrix or not (trip.settings.streets or trip.osrm):
        return None
    if trip.planar:
        raise InputError("Street times need lat and lon, and these places have x and y.")
    if not (server := trip.osrm or config.routing_server()):
        raise InputError(
            "This trip uses street times, but no routing server is set. Plan with straight-line times."
        )
    return Router(server, config.home())


def travel_times(
    trip: Trip, sites: Sequence[Site], first_end: int, on_progress: Callable[[int, int], None]
) -> TravelTimes:
    """The sites from `first_end` on are starts and ends. The times include those in hand."""
    if trip.matrix:
        found = _from_matrix(trip, trip.matrix, sites)
    elif router := router_for(trip):
        found = _from_streets(router, sites, first_end, on_progress)
    else:
        found = TravelTimes(_straight(trip, np.array([site.position for site in sites], float)))
    for node, cause in found.cut_off.items():
        if node >= first_end:
            raise InputError(f"No tour can start or end at {sites[node].name}: it is {cause}.")
    if trip.settings.truncate is not None:
        factor = 10**trip.settings.truncate
        # The nudge keeps a time of exactly 2.3 from being cut to 2.2.
        found.times = np.floor(found.times * factor + 1e-9) / factor
    if trip.stretch > 1:
        found.times *= trip.stretch
    return found


def _straight(trip: Trip, points: Floats) -> Floats:
    if trip.planar and trip.settings.metric == "geodesic":
        raise InputError("Geodesic times need lat and lon, and these places have x and y.")
    if trip.planar and trip.settings.edge_weight_type and not trip.settings.metric:
        times = tsplib.distances(points, trip.settings.edge_weight_type)
    elif trip.planar:
        times = straight.euclidean(points)
    elif trip.settings.metric == "euclidean":
        times = straight.projected_km(points)
    else:
        times = straight.geodesic_km(points)
    times *= trip.time_per_distance
    return times


def _from_matrix(trip: Trip, matrix: Matrix, sites: Sequence[Site]) -> TravelTimes:
    places = trip.places
    by_place = [
        matrix.row_of(label, place.name) for label, place in zip(places.labels, places, strict=True)
    ]
    unused = [
        matrix.names[row] for row in sorted(set(range(len(matrix.names))).difference(by_place))
    ]
    absent = [places[index].name for index in trip.candidates if by_place[index] is None]
    if len(unused) == len(matrix.names):
        raise InputError(
            f"No name in the matrix is a place's. The matrix has {wording.listing(unused, 5)}; the "
            f"places are {wording.listing(absent, 5)}."
        )

    def row_of(site: Site) -> int | None:
        if site.index is not None:
            return by_place[site.index]
        here = [places.labels[index] for index in places.at(site.position)]
        return matrix.row_of(site.name, *here)

    rows = list(map(row_of, sites))
    found = TravelTimes(matrix.between(rows))
    found.cut_off = {node: NOT_IN_MATRIX for node, row in enumerate(rows) if row is None}
    if absent:
        found.warnings.append(f"Not in the matrix, and so left out: {wording.listing(absent, 30)}.")
    if unused:
        found.warnings.append(
            f"In the matrix, but not among the places: {wording.listing(unused, 30)}."
        )
    return found


def _from_streets(
    router: Router, sites: Sequence[Site], first_end: int, on_progress: Callable[[int, int], None]
) -> TravelTimes:
    try:
        times, off_street = router.table([site.position for site in sites], on_progress)
    except NoStreetError as error:
        names = [site.name for site in sites if error.concerns(site.position)]
        raise ServiceError(
            f"The routing server knows no street near {wording.listing(names)}. Skip or move it, "
            "or plan with straight-line times."
        ) from None
    found = TravelTimes(times, [UNCONFIRMED] if router.unconfirmed else [])
    stranded, apart = off_street > STRANDED, np.isinf(times)
    no_way = apart[first_end:].all(axis=0) | apart[:, first_end:].all(axis=1)
    for nodes, text in (
        (stranded, "Far from any street that the routing server knows, and so left out"),
        (~stranded & (off_street > OFF_STREET), "Some way from a street, so allow extra time for"),
        (~stranded & no_way, "No way leads there and back by street"),
    ):
        if names := [sites[node].name for node in np.flatnonzero(nodes).tolist()]:
            found.warnings.append(f"{text}: {wording.listing(names, 30)}.")
    found.off_street = frozenset(np.flatnonzero(off_street > OFF_STREET).tolist())
    times[stranded], times[:, stranded] = np.inf, np.inf
    found.cut_off = dict.fromkeys(np.flatnonzero(stranded).tolist(), FAR_FROM_STREETS)
    return found
