"""OpenStreetMap: Overpass JSON, OSM XML, and the tags of its other exports."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.readers.geometry import POSITION_ROLES, centre_of_geojson, position_cells
from toplanner.readers.records import flat
from toplanner.readers.table import Table
from toplanner.travel.position import Position

OsmElement = dict[str, Any]
#: The keys that say what a place is, the most telling first.
_KINDS = ("tourism", "historic", "amenity", "leisure", "shop", "natural", "man_made", "craft")
_NAMES = ("name", "name:en", "official_name", "int_name", "brand")
#: An object with one of these, and no kind, is a way or a border rather than a place.
_LINEAR = ("highway", "railway", "waterway", "route", "boundary", "barrier", "power")
#: With no name, these are no sights.
_FURNITURE = {
    *("bench", "waste_basket", "tree", "parking", "parking_space", "bicycle_parking", "recycling"),
    *("vending_machine", "post_box", "surveillance", "street_cabinet", "grass"),
}
_STRUCTURE = {
    *("type", "id", "lat", "lon", "center", "bounds", "geometry", "nodes", "members", "tags"),
    *("version", "timestamp", "changeset", "user", "uid", "visible", "action"),
}
#: No tag is guessed at, but for these, which users add.
_ADDED = {"score", "cost", "visit", "category"}
#: In other exports, tags and the user's columns are mixed. These tags are not what they seem.
_MISLEADING = frozenset({"stars", "maxstay", "type", "location", "weight", "required"})


def read_overpass(document: Any) -> Table | None:
    """None for any other JSON."""
    listed = document.get("elements") if isinstance(document, dict) else document
    elements = [e for e in listed if isinstance(e, dict)] if isinstance(listed, list) else []
    remark = (
        wording.excerpt(str(document.get("remark", "")), 200) if isinstance(document, dict) else ""
    )
    typed = [e for e in elements if e.get("type") in ("node", "way", "relation") and "id" in e]
    if any(isinstance(e.get("tags"), dict) for e in typed):
        table = _table(elements)
        if remark:
            table.warnings.append(notes.OVERPASS_REMARK(remark=remark))
        return table
    if isinstance(document, dict) and listed == [] and {"osm3s", "generator"} & set(document):
        raise InputError(f"The Overpass answer holds no places. {remark}".strip())
    return None


def read_osm_xml(root: Element) -> Table:
    def converted(element: Element) -> OsmElement:
        parts = {child.tag: child.attrib for child in element if child.tag in ("center", "bounds")}
        points = [point.attrib for point in element.iterfind("nd")]
        return {
            **element.attrib,
            **parts,
            "type": element.tag,
            "tags": {tag.get("k", ""): tag.get("v", "") for tag in element.iterfind("tag")},
            "nodes": [point.get("ref") for point in points],
            "geometry": points,
            "members": [member.attrib for member in element.iterfind("member")],
        }

    kept = (
        e
        for e in root
        if e.tag in ("node", "way", "relation")
        and e.get("action") != "delete"
        and e.get("visible") != "false"
    )
    return _table(list(map(converted, kept)))


def with_schema(table: Table) -> Table:
    """The table as it is, unless it is an export of OpenStreetMap's tags."""
    ids = (table.samples[title][:1] for title in table.header[:50] if title in ("id", "@id"))
    by_ids = any(re.match(r"(node|way|relation)/\d", cell) for cells in ids for cell in cells)
    if table.unsuited or not (by_ids or {"@id", "@lat", "osm_id"} & set(table.header)):
        return table
    if not {*_KINDS, "opening_hours"} & set(table.header):
        return table
    records = table.records()
    tagged, numbers = _tagged(records, table.roles), [number for number, _ in table.rows]
    sights = {n for n, record in zip(numbers, records, strict=True) if _kind_key(record)}
    return replace(
        table,
        header=tagged.header,
        rows=[(number, cells) for number, (_, cells) in zip(numbers, tagged.rows, strict=True)],
        roles={
            role: title
            for role, title in tagged.roles.items()
            if role != "category" or role not in table.header
        },
        lines=table.lines - sights,
        unsuited=_MISLEADING,
        has_tags=True,
    )


def _table(elements: list[OsmElement]) -> Table:
    by_id = {(str(e.get("type")), str(e.get("id"))): e for e in elements}
    tagged = [e for e in elements if isinstance(e.get("tags"), dict) and e["tags"]]
    places = [e for e in tagged if _is_place(e)] if tagged else elements
    if any("name" in e["tags"] for e in places if tagged):
        places = [
            e
            for e in places
            if "name" in e["tags"] or not _FURNITURE & set(map(str, e["tags"].values()))
        ]
    if not places:
        raise InputError("The OpenStreetMap file holds no places: nothing has a name or a kind.")
    records = [
        {
            **{
                str(k): str(v)
                for k, v in (element["tags"] if tagged else {}).items()
                if v is not None
            },
            **flat({k: v for k, v in element.items() if k not in _STRUCTURE}),
            "@id": f"{element.get('type')}/{element.get('id')}",
            **position_cells(_centre(element, by_id)),
        }
        for element in places
    ]
    table = _tagged(records, POSITION_ROLES)
    table.unsuited = frozenset(key for e in tagged for key in e["tags"]) - _ADDED
    table.has_tags = True
    if others := max(len(tagged) - len(places), 0):
        table.warnings.append(notes.OBJECTS_PASSED_OVER(count=others))
    if not all(record[POSITION_ROLES["lat"]] for record in records):
        table.warnings.append(notes.AREAS_WITHOUT_POSITION())
    return table


def _is_place(element: OsmElement) -> bool:
    tags = element["tags"]
    if "route" in tags:
        return False
    is_area = {"place", "building"} & set(tags) or tags.get("area") == "yes"
    is_area = is_area or tags.get("boundary") in ("national_park", "protected_area")
    is_linear = (
        element.get("type") != "node" and not is_area and any(key in tags for key in _LINEAR)
    )
    return any(key in tags for key in _KINDS) or ("name" in tags and not is_linear)


def _kind_key(tags: dict[str, str]) -> str:
    keys = [key for key in _KINDS if tags.get(key, "") not in ("", "no")]
    return min(keys, key=lambda key: tags[key] == "yes", default="")


def _tagged(records: list[dict[str, str]], roles: dict[str, str]) -> Table:
    """With one column for the name, and one for the kind, whichever tags give them."""
    keys = list(map(_kind_key, records))
    category = " or ".join(key for key in _KINDS if key in keys)
    for record, key in zip(records, keys, strict=True):
        if name := next(filter(None, map(record.get, _NAMES)), ""):
            record["name"] = name
        if key:
            record[category] = key if record[key] == "yes" else record[key]
    own = {"name": "name", "hours": "opening_hours", "category": category}
    return Table.from_records(records, roles | own)


def _centre(element: OsmElement, by_id: dict[tuple[str, str], OsmElement]) -> Position | None:
    try:
        points = list(_points(element, by_id))
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        return None
    if len(points) < 2:
        return (points[0][1], points[0][0]) if points else None
    is_ring = len(points) > 3 and points[0] == points[-1] and element.get("type") == "way"
    shape = {"type": "Polygon", "coordinates": [points]} if is_ring else None
    return centre_of_geojson(shape or {"type": "MultiPoint", "coordinates": points})


def _points(
    element: OsmElement, by_id: dict[tuple[str, str], OsmElement], is_member: bool = False
) -> Iterator[tuple[float, float]]:
    """As longitude and latitude, from the best that the element offers."""
    own = [p for p in (element, element.get("center")) if p and "lat" in p][:1]
    own = own or [point for point in element.get("geometry") or () if point and "lat" in point]
    if not own and (box := element.get("bounds")):
        own = [{"lat": box[f"{end}lat"], "lon": box[f"{end}lon"]} for end in ("min", "max")]
    own = own or [
        by_id[key] for ref in element.get("nodes") or () if (key := ("node", str(ref))) in by_id
    ]
    yield from ((float(point["lon"]), float(point["lat"])) for point in own)
    for member in () if own or is_member else element.get("members") or ():
        known = by_id.get((member.get("type"), str(member.get("ref"))), member)
        yield from _points(known, by_id, is_member=True)
