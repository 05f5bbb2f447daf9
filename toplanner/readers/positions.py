"""Each row's position, and whether positions are on the globe or on a plane."""

from __future__ import annotations

import re
from collections.abc import Mapping

from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.readers.columns import looks_like_degrees
from toplanner.readers.coordinates import parse_coordinate, parse_position
from toplanner.readers.links import links_in
from toplanner.readers.numbers import is_blank
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import says_lon_first
from toplanner.travel.position import Position
from toplanner.wording import count, excerpt


class Positions:
    """`found` has, for each row, its position or the reason why it has none."""

    def __init__(self, table: Table, roles: dict[str, str], chosen: Mapping[str, str]) -> None:
        self.warnings: list[str] = []
        self.planar = "x" in roles and "y" in roles
        if self.planar and not (chosen.get("x") or chosen.get("y") or table.roles.get("x")):
            self._reconsider_plane(table, roles)
        self.axes = ("x", "y") if self.planar else ("lat", "lon")
        self.found: list[Position | str]
        if "position" in roles:
            lon_first = says_lon_first(roles["position"])
            cells = table.column(roles["position"])
            self.found = [
                parse_position(cell, lon_first) or _fault("position", cell) for cell in cells
            ]
            if not lon_first and any(re.match(r"\[\s*[-\d]", cell) for cell in cells[:20]):
                self.warnings.append(notes.LATITUDE_FIRST(column=roles["position"]))
        elif all(axis in roles for axis in self.axes):
            columns = (_signed(table, roles[axis], axis) for axis in self.axes)
            self.found = [self._pair(*cells) for cells in zip(*columns, strict=True)]
        else:
            self.found = [notes.NO_COORDINATE(role="position")] * len(table.rows)
        if not self.planar:
            self._check_degrees(roles)

    def _reconsider_plane(self, table: Table, roles: dict[str, str]) -> None:
        x, y = roles["x"], roles["y"]
        if not table.has_header or not looks_like_degrees(table.samples[x], table.samples[y]):
            return
        if (x.casefold(), y.casefold()) == ("x", "y"):  # These names always mean a plane.
            self.warnings.append(notes.PLANE_LIKE_DEGREES())
            return
        self.planar = False
        roles["lon"], roles["lat"] = roles.pop("x"), roles.pop("y")
        self.warnings.append(notes.READ_AS_DEGREES(x=x, y=y))

    def _pair(self, *cells: str) -> Position | str:
        first, second = map(parse_coordinate, cells)
        if first is None:
            return (
                _fault(self.axes[0], cells[0])
                if any(cells)
                else notes.NO_COORDINATE(role="position")
            )
        return _fault(self.axes[1], cells[1]) if second is None else (first, second)

    def _check_degrees(self, roles: dict[str, str]) -> None:
        points = [point for point in self.found if not isinstance(point, str)]
        valid = sum(map(_on_globe, points))
        if valid < len(points) / 2 < sum(_on_globe((lon, lat)) for lat, lon in points):
            self.found = [p if isinstance(p, str) else (p[1], p[0]) for p in self.found]
            if "lat" in roles:
                roles["lat"], roles["lon"] = roles["lon"], roles["lat"]
            self.warnings.append(notes.ALL_SWAPPED())
        elif valid < len(points) / 2:
            example = next(point for point in points if not _on_globe(point))
            raise InputError(
                f"Positions such as {example[0]:.10g}, {example[1]:.10g} are not degrees. They may be "
                "projected, or have lost their decimal mark. Export the file in WGS 84, or take "
                "the columns for x and y to plan on a plane."
            )
        self.found = [
            p if isinstance(p, str) or _on_globe(p) else notes.OFF_THE_GLOBE(lat=p[0], lon=p[1])
            for p in self.found
        ]


def why_no_position(table: Table, roles: dict[str, str]) -> str:
    """Say what a table has in place of positions, and how to give it some."""
    sentences = ["No position was found."]
    if given := [role for role in ("name", "address") if role in roles]:
        example = excerpt(next(iter(table.samples[roles[given[0]]]), ""))
        kinds = " and ".join({"name": "names", "address": "addresses"}[role] for role in given)
        if table.is_note:
            rows = count(len(table.rows), "place")
            return f"No position was found. The note names {rows}, such as '{example}'."
        sentences.append(
            f"The file has {count(len(table.rows), 'row')} with {kinds}, such as '{example}', but "
            "no column was recognised as coordinates."
        )
    if "link" in roles:
        sentences.append(f"The links in '{excerpt(roles['link'])}' hold none.")
    sentences.append(
        "Add two columns called lat and lon (or x and y), or say which columns hold the position."
    )
    if table.has_header:
        sentences.append(f"The columns are: {', '.join(map(excerpt, table.header[:30]))}.")
    return " ".join(sentences)


def _signed(table: Table, title: str, axis: str) -> list[str]:
    """A column, with the hemisphere that its header or the next column gives."""
    cells, negative = table.column(title), {"lat": "S", "lon": "W"}.get(axis)
    if negative is None:
        return cells
    sides = [negative * bool(re.search(rf"[(°]\s*{negative}\)?$", title))] * len(cells)
    for beside in table.header[table.header.index(title) + 1 :][:1]:
        if set(table.samples[beside] or [""]) <= set("NS" if axis == "lat" else "EW"):
            sides = table.column(beside)
    return [
        f"-{cell}" if side == negative and cell[:1].isdecimal() else cell
        for cell, side in zip(cells, sides, strict=True)
    ]


def _on_globe(point: Position) -> bool:
    return abs(point[0]) <= 90 and abs(point[1]) <= 180


def _fault(what: str, cell: str) -> str:
    if is_blank(cell):
        return notes.NO_COORDINATE(role=what)
    if links_in(cell):
        return notes.LINK_WITHOUT_POSITION()
    return notes.BAD_COORDINATE(role=what, cell=excerpt(cell))
