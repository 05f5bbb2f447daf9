"""Warns of the places that streets do not reach, and removes the ways to them."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from toplanner.messages import Template, shortlist
from toplanner.messages.plans import NO_WAY_BY_STREET, PLACES_OFF_STREET, PLACES_OUTSIDE_MAP
from toplanner.problem import Floats
from toplanner.trips.model.site import Site
from toplanner.trips.sources.source import MOST_NAMED, TravelTimes

#: A place that is more than this many metres from a street gets a warning.
OFF_STREET = 250
#: A place that is more than this many metres from a street cannot be reached.
STRANDED = 1_000
FAR_FROM_STREETS, OUTSIDE_MAP = "far from any street", "outside the map"


def street_travel_times(
    times: Floats,
    off_street: Floats,
    sites: Sequence[Site],
    first_end: int,
    far_from_streets: Template,
    beyond_map: Collection[int] = (),
) -> TravelTimes:
    """Return the times with their warnings, and with no way to the places that streets miss.

    `off_street` has each site's distance from a street, in metres. The sites from `first_end` on
    are starts and ends. `far_from_streets` is the warning for stranded places, which says whether
    the server or the map knows no street there.
    """
    found, outside = TravelTimes(times), np.isin(np.arange(len(sites)), list(beyond_map))
    stranded, unconnected = outside | (off_street > STRANDED), np.isinf(times)
    no_way = unconnected[first_end:].all(axis=0) | unconnected[:, first_end:].all(axis=1)
    for nodes, template in (
        (outside, PLACES_OUTSIDE_MAP),
        (stranded & ~outside, far_from_streets),
        (~stranded & (off_street > OFF_STREET), PLACES_OFF_STREET),
        (~stranded & no_way, NO_WAY_BY_STREET),
    ):
        if names := [sites[node].name for node in np.flatnonzero(nodes).tolist()]:
            found.warnings.append(template(names=shortlist(names, MOST_NAMED)))
    found.off_street = frozenset(np.flatnonzero(off_street > OFF_STREET).tolist())
    times[stranded], times[:, stranded] = np.inf, np.inf
    found.cut_off = {
        node: OUTSIDE_MAP if outside[node] else FAR_FROM_STREETS
        for node in np.flatnonzero(stranded).tolist()
    }
    return found
