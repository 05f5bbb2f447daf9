"""Google Takeout's saved places. Its file names are in the user's language, so they go unused."""

from __future__ import annotations

import re
from dataclasses import replace

from toplanner.readers.coordinates import parse_position
from toplanner.readers.geometry import POSITION_ROLES, position_cells
from toplanner.readers.links import name_in_link
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import affinity

SAVED, LIST, OTHER, REVIEWS = range(4)
_LINK = re.compile(r"https?://(?:maps|www)\.google\.[a-z.]+/(?:maps)?[/?]")
_NAMES = ("name", "location name", "Title", "Location Business Name")
_REVIEW = re.compile(rb'"(?:five_star_rating\w*|review_text\w*|Star Rating|Review Comment)"')


def rank(member: bytes) -> int:
    """Among an archive's files, the saved places come first, then saved lists, and reviews last."""
    if not re.search(rb"https?:(?:\\?/){2}(?:maps|www)\.google\.", member):
        return OTHER
    if member.lstrip()[:1] not in b"{[":
        return LIST
    return REVIEWS if _REVIEW.search(member) else SAVED if b'"features"' in member else OTHER


def with_schema(table: Table) -> Table:
    """The GeoJSON table as it is, unless it is Takeout's."""
    link = next((t for t in table.header if any(map(_LINK.match, table.samples[t][:3]))), None)
    if link is None or not (
        any(map(_is_unplaced, table.records())) or re.search("(?i)google.maps.url", link)
    ):
        return table
    other_names = (t for t in table.header if affinity(t, "name") > 60 and t not in _NAMES)
    names = [*_NAMES, *other_names]

    def first_of(record: dict[str, str], *titles: str) -> str:
        return next(filter(None, map(record.get, titles)), "")

    records = []
    for record in table.records():
        if _is_unplaced(record):
            record |= position_cells(parse_position(record[link]))
        name = first_of(record, *names)
        address = first_of(record, "address", "location address", "Location Address")
        name = "" if _LINK.match(name) else name
        records.append({**record, "name": name or name_in_link(record[link]) or address})
    roles = {"name": "name", **POSITION_ROLES}
    rating = next((t for t in table.header if re.match("five_star_rating|Star Rating", t)), "")
    return replace(Table.from_records(records, roles | {"score": rating}), lines=table.lines)


def _is_unplaced(record: dict[str, str]) -> bool:
    """Takeout writes 0, 0 for a dropped pin."""
    return not any(float(record[title] or 0) for title in POSITION_ROLES.values())
