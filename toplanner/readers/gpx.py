"""GPX waypoints, and the named points of routes."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from toplanner.errors import InputError
from toplanner.readers.numbers import parse_number
from toplanner.readers.table import Table

#: What a router or a receiver calls the points that only shape a route.
_NO_PLACE = re.compile(
    r"(?i)(?:rpt|rtept|rp|wpt?|tp|pt|p|via|(?:route |track |shaping |way)?point)?[\W_]*\d*"
    r"|(?:turn|keep|bear|head|continue|slight|sharp) (?:left|right|straight|on|north|south|east|west).*"
    r"|left|right|straight"
)


def read_gpx(root: Element) -> Table:
    """Read the waypoints, and the named points of routes and tracks that are not among them.

    With no waypoints, every point of a route is a place.
    """
    waypoints, on_routes = root.findall("{*}wpt"), root.findall("{*}rte/{*}rtept")
    points = waypoints or on_routes
    known = set(map(_identity, points))
    for point in [*on_routes, *root.iterfind("{*}trk/{*}trkseg/{*}trkpt[{*}name]")]:
        identity = _identity(point)
        if identity not in known and not _NO_PLACE.fullmatch(identity[0]):
            known.add(identity)
            points.append(point)
    if not points:
        raise InputError("The GPX file has no waypoints. A recorded track is not a list of places.")
    return Table.from_records(map(_record, points), {"lat": "lat", "lon": "lon"})


def _identity(point: Element) -> tuple[str, float, float]:
    """Return a point's name, and its position to about ten metres."""
    lat, lon = (round(parse_number(point.get(axis, "")) or 0, 4) for axis in ("lat", "lon"))
    return (point.findtext("{*}name") or "").strip()[:200], lat, lon


def _record(point: Element) -> dict[str, str]:
    leaves = {
        child.tag.rpartition("}")[2]: child.text or ""
        for child in reversed(list(point.iter())[1:])
        if len(child) == 0
    }
    if (link := point.find("{*}link")) is not None:
        leaves["link"] = link.get("href", "")
    return {"name": "", **leaves, "lat": point.get("lat", ""), "lon": point.get("lon", "")}
