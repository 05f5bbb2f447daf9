"""Names the places that streets do not reach, and closes the ways to them."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from toplanner import wording
from toplanner.problem import Floats
from toplanner.trips.model.trip import Site
from toplanner.trips.sources.source import TravelTimes

#: Metres from a street: beyond the first a place is named, beyond the second it cannot be reached.
OFF_STREET, STRANDED = 250, 1_000
FAR_FROM_STREETS, OUTSIDE_MAP = "far from any street", "outside the map"


def along_streets(
    times: Floats,
    off_street: Floats,
    sites: Sequence[Site],
    first_end: int,
    knower: str,
    beyond_map: Collection[int] = (),
) -> TravelTimes:
    """`off_street` is in metres. `knower` is the server or the map, as a message calls it."""
    found, outside = TravelTimes(times), np.isin(np.arange(len(sites)), list(beyond_map))
    stranded, apart = outside | (off_street > STRANDED), np.isinf(times)
    no_way = apart[first_end:].all(axis=0) | apart[:, first_end:].all(axis=1)
    for nodes, text in (
        (outside, "Outside the map, and so left out"),
        (stranded & ~outside, f"Far from any street that {knower} knows, and so left out"),
        (~stranded & (off_street > OFF_STREET), "Some way from a street, so allow extra time for"),
        (~stranded & no_way, "No way leads there and back by street"),
    ):
        if names := [sites[node].name for node in np.flatnonzero(nodes).tolist()]:
            found.warnings.append(f"{text}: {wording.listing(names, 30)}.")
    found.off_street = frozenset(np.flatnonzero(off_street > OFF_STREET).tolist())
    times[stranded], times[:, stranded] = np.inf, np.inf
    found.cut_off = {
        node: OUTSIDE_MAP if outside[node] else FAR_FROM_STREETS
        for node in np.flatnonzero(stranded).tolist()
    }
    return found
