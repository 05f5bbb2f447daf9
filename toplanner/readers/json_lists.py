"""Finds the lists of places in a JSON document, however they are grouped."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

from toplanner.readers.coordinates import parse_coordinate, parse_position
from toplanner.readers.records import DEEPEST, flat
from toplanner.readers.vocabulary import affinity

Record = dict[str, Any]
#: The key under which a list stands, and its records.
Listing = tuple[str, list[Record]]
LOOKED_AT = 20
#: The keys of lists that only accompany the places.
BESIDE = re.compile("(?i)near|related|similar|entrance|photo|image|parking")
#: The keys of lists whose records have names, but are no places.
NO_PLACES = re.compile(
    "(?i)tag|categor|type|review|comment|author|user|travell?er|people|member|link|source|"
    "ticket|price|hour|amenit|facilit|language|field|column|packing|tip|component"
)
#: The keys of an object that says where the places are, and is not one of them.
_SURROUNDINGS = re.compile(
    "(?i)city|town|destination|region|country|area|cent(?:er|re)|map|view|meta|query|search|context"
)


class Lists:
    """The lists in a document. `is_place` tells the records that make a list one of places.

    `headings` are the records with a name and a position that only say where other places are.
    """

    def __init__(self, document: Any, is_place: Callable[[Record], bool]) -> None:
        self.found: list[Listing] = []
        self.headings: list[Record] = []
        self._is_place = is_place
        self._search(document, "", 0)

    def _search(self, value: Any, key: str, depth: int) -> None:
        if depth > DEEPEST + 2:
            return
        if isinstance(value, list):
            self._search_list(value, key, depth)
        elif self._holds_places(value):
            if _is_named_point(own := _own_fields(value)):
                self.headings.append(own)
            self._search_group(value, key, depth)
        elif isinstance(value, dict) and (keyed := _keyed_by_name(value)):
            self.found.append((key, keyed))
        elif isinstance(value, dict) and _is_programme(value):
            self._search_group(value, key, depth)
        elif isinstance(value, dict):
            for inner_key, inner in value.items():
                self._search(inner, inner_key, depth + 1)

    def _search_list(self, items: list[Any], key: str, depth: int) -> None:
        for item in items:
            if isinstance(item, list) and any(isinstance(inner, dict) for inner in item):
                self._search(item, key, depth + 1)
        records = _records(items)
        groups = list(map(self._holds_places, records))
        if any(groups) or any(map(_is_programme, records[:LOOKED_AT])):
            self._search_groups(records, key, depth, only_groups=all(groups))
        elif records:
            if not any(map(has_position, records[:LOOKED_AT])):
                for record in records:  # Such as days, each with bare points.
                    self.found += [
                        (inner_key, listed)
                        for inner_key, inner in record.items()
                        if isinstance(inner, list)
                        and any(map(has_position, (listed := _records(inner))[:LOOKED_AT]))
                    ]
            self.found.append((key, records))

    def _search_groups(
        self, records: list[Record], key: str, depth: int, only_groups: bool
    ) -> None:
        """Search a list such as that of a trip's days, which may have plain places among them."""
        for record in records:
            own = _own_fields(record)
            is_located, before = has_position(own), len(self.found)
            if is_located and only_groups:
                self.headings.append(own)
            elif is_located:
                self.found.append((key, [own]))
            if not is_located or self._holds_places(record):
                self._search_group(record, key, depth + 1)
            if len(self.found) == before and not is_located and has_name(own):
                self.found.append((key, [own]))

    def _search_group(self, group: Record, key: str, depth: int) -> None:
        """Search an object such as a day, with its hotel and its list of stops."""
        rest = {}
        for inner_key, inner in group.items():
            if not isinstance(inner, dict) or self._holds_places(inner) or _is_programme(inner):
                self._search(inner, inner_key, depth + 1)
            elif _is_single_place(inner_key, inner):
                self.found.append((inner_key, [inner]))
            elif _SURROUNDINGS.search(inner_key) and _is_named_point(inner):
                self.headings.append(inner)
            elif depth and _is_unlocated_place(inner_key, inner):
                self.found.append((inner_key, [inner]))
            else:
                rest[inner_key] = inner
        if len(rest) > 1 and (keyed := _keyed_by_name(rest)):
            self.found.append((key, keyed))
        else:
            for inner_key, inner in rest.items():
                self._search(inner, inner_key, depth + 1)

    def _holds_places(self, value: Any, depth: int = 0) -> bool:
        """Return whether there is a list of named places somewhere in an object."""
        if not isinstance(value, dict) or depth > DEEPEST:
            return False
        for key, inner in value.items():
            if not isinstance(inner, dict | list) or BESIDE.search(key) or NO_PLACES.match(key):
                continue
            lists: list[Any] = [inner, *inner] if isinstance(inner, list) else []
            records = [r for items in lists if isinstance(items, list) for r in _records(items)]
            if any(self._is_place(record) and has_name(record) for record in records):
                return True
            if any(self._holds_places(part, depth + 1) for part in [inner, *records]):
                return True
        return False


def name_of(record: Record) -> str:
    """Return the likeliest name of a record, or "" if it has none."""
    cells = flat(record)
    return cells[title] if (title := title_for("name", cells)) else ""


def has_name(record: Record) -> bool:
    return bool(title_for("name", flat(record)))


def has_position(record: Record) -> bool:
    cells = flat(record)

    def has(role: str) -> bool:
        parse = parse_position if role == "position" else parse_coordinate
        return any(
            affinity(title, role) and parse(cell) is not None for title, cell in cells.items()
        )

    return (has("lat") and has("lon")) or (has("x") and has("y")) or has("position")


def title_for(role: str, titles: Iterable[str]) -> str:
    """Return the title that best suits the role `name`, `lat` or `lon`, or "" if none does."""
    rivals = {"lat", "lon"} - {role}
    suited = (
        t for t in titles if affinity(t, role) > 40 and not any(affinity(t, r) for r in rivals)
    )
    return max(suited, key=lambda title: affinity(title, role), default="")


def _records(items: list[Any]) -> list[Record]:
    """Return a list's objects. A bare text among named ones is the name of another."""
    first = next((item for item in items if isinstance(item, dict)), None)
    if first is None:
        return []
    title = title_for("name", flat(first)) if any(isinstance(item, str) for item in items) else ""
    return [
        item if isinstance(item, dict) else {title: item}
        for item in items
        if isinstance(item, dict) or (title and isinstance(item, str))
    ]


def _is_named_point(value: Any) -> bool:
    return isinstance(value, dict) and has_name(value) and has_position(value)


def _is_single_place(key: str, value: Any) -> bool:
    """Return whether a field is a place of its own, as a day's hotel is and its `location` is not."""
    if not isinstance(value, dict) or affinity(key, "position"):
        return False
    if BESIDE.search(key) or _SURROUNDINGS.search(key):
        return False
    return _is_named_point(value) and not any(map(_is_named_point, value.values()))


def _is_unlocated_place(key: str, value: Record) -> bool:
    """Return whether a field is a place that has only a name, such as a day's lunch."""
    is_place = not _SURROUNDINGS.search(key) and not affinity(key, "position")
    return is_place and has_name(value) and not has_position(value)


def _own_fields(record: Record) -> Record:
    """Return a record without the fields that have a name and a position of their own."""
    return {k: v for k, v in record.items() if affinity(k, "position") or not _is_named_point(v)}


def _is_programme(record: Record) -> bool:
    """Return whether an object has places as fields among others, such as a morning and a lunch."""
    inner = [key for key, value in record.items() if isinstance(value, dict)]
    if not 2 <= len(inner) <= LOOKED_AT:
        return False
    places = sum(_is_single_place(key, record[key]) for key in inner)
    return places > 1 and not has_position(_own_fields(record))


def _keyed_by_name(value: Record) -> list[Record]:
    """Read {"Tower": {"lat": 1, "lon": 2}} or {"Tower": [1, 2]}. The key stands in for a name."""
    records = [
        {"key": key, **inner} if isinstance(inner, dict) else {"key": key, "position": inner}
        for key, inner in value.items()
    ]
    located = [r for r in records[:LOOKED_AT] if has_position(r) and not _holds_points(r)]
    is_field = len(located) == 1 and affinity(located[0]["key"], "position") + (
        located[0]["key"] == "center"
    )
    if is_field or 2 * len(located) <= len(records[:LOOKED_AT]):
        return []
    has_names = any(affinity(title, "name") > 60 for title in flat(located[0]))
    return records if has_names else [{"name": record.pop("key"), **record} for record in records]


def _holds_points(record: Record) -> bool:
    lists = (_records(inner) for inner in record.values() if isinstance(inner, list))
    return any(has_position(listed[0]) for listed in lists if listed)
