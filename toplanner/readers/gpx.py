"""GPX waypoints."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from toplanner.errors import InputError
from toplanner.readers.table import Table


def read_gpx(root: Element) -> Table:
    points = root.findall("{*}wpt") or root.findall("{*}rte/{*}rtept")
    if not points:
        raise InputError("The GPX file has no waypoints. A recorded track is not a list of places.")
    return Table.from_records(map(_record, points), {"lat": "lat", "lon": "lon"})


def _record(point: Element) -> dict[str, str]:
    leaves = {
        child.tag.rpartition("}")[2]: child.text or ""
        for child in reversed(list(point.iter())[1:])
        if len(child) == 0
    }
    if (link := point.find("{*}link")) is not None:
        leaves["link"] = link.get("href", "")
    return {"name": "", **leaves, "lat": point.get("lat", ""), "lon": point.get("lon", "")}
