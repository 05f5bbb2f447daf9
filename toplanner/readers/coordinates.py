"""Positions in one cell or two."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence

from geopy import Point

from toplanner.readers.geometry import centre_of_wkt
from toplanner.readers.links import DECIMAL, links_in, position_in_link
from toplanner.readers.numbers import normalise, parse_number
from toplanner.travel.position import Position

_KEYED = [re.compile(rf"\b{key}\w*\W{{0,4}}?{DECIMAL}", re.I) for key in ("lat", "l(?:on|ng)")]
_ANGLE = re.compile(
    r"([NSEWO]?)\s*([+-]?)(\d{1,3}(?:\.\d+)?)\s*(?:°|deg|d)?"
    r"(?:[\s:]*(?<![\d.])(\d{1,2}(?:\.\d+)?)\s*['m]?"
    r"(?:[\s:]*(?<![\d.])(\d{1,2}(?:\.\d+)?)\s*\"?)?)?\s*([NSEWO]?)"
)


def parse_coordinate(cell: str) -> float | None:
    """A decimal number, or an angle in degrees, minutes and seconds."""
    if (value := parse_number(cell)) is not None:
        return value
    match = _ANGLE.fullmatch(_angle_text(cell).replace(",", ".")) if len(cell) < 40 else None
    if not match or not re.search(r"[°NSEWOd]|[\s:].*[\s:]", match[0]):
        return None
    before, sign, degrees, minutes, seconds, after = match.groups()
    if (before and after) or max(float(minutes or 0), float(seconds or 0)) > 60:
        return None
    side = "S" if sign == "-" or before + after in ("S", "W") else "N"
    if before + after == "O":  # East in German, but west in French and Spanish.
        return None
    with warnings.catch_warnings(action="ignore"):
        return float(Point.parse_degrees(degrees, minutes or 0, seconds or 0, side))


def _angle_text(cell: str) -> str:
    text = re.sub("[′’‘´]", "'", normalise(cell).replace("˚", "°"))
    for russian, letter in {
        r"с\.? ?ш": "N",
        r"ю\.? ?ш": "S",
        r"в\.? ?д": "E",
        r"з\.? ?д": "W",
    }.items():
        text = text if text.isascii() else re.sub(rf"{russian}\.?", letter, text)
    return re.sub("[“”]|''", '"', text)


def hemisphere_axis(cells: Sequence[str]) -> str | None:
    """`lat` or `lon`, if the cells' letters tell."""
    letters = {letter for cell in cells for letter in re.findall("[NSEW](?![+-]?\\d+$)", cell)}
    if letters and letters <= {"N", "S"}:
        return "lat"
    return "lon" if letters and letters <= {"E", "W"} else None


def parse_position(cell: str, lon_first: bool = False) -> Position | None:
    """(lat, lon) from a pair, WKT or a map link. `lon_first` only concerns a bare pair."""
    text = normalise(cell)
    if re.match(r"(?:srid=\d+;)?\s*(?:multi)?(?:point|line|polygon)|geometrycoll", text, re.I):
        return centre_of_wkt(text)
    if match := re.fullmatch(
        rf'c\({DECIMAL}, *{DECIMAL}\)|{{.*"Point".*\[ *{DECIMAL}, *{DECIMAL} *\].*', text[:300]
    ):
        lon, lat = (float(value) for value in match.groups() if value)
        return lat, lon  # As R and GeoJSON write points.
    if len(text) > 3000:
        return None
    if links_in(text):
        return position_in_link(text)
    if len(text) > 120:
        return None
    if len(keyed := [float(found[1]) for key in _KEYED if (found := key.search(text))]) == 2:
        return keyed[0], keyed[1]
    halves = _halves(_angle_text(text).strip("()[] "))
    first, second = map(parse_coordinate, halves) if halves else (None, None)
    if halves is None or first is None or second is None:
        return None
    axis = hemisphere_axis(halves[:1])
    return (second, first) if axis == "lon" or (lon_first and not axis) else (first, second)


def _halves(text: str) -> list[str] | None:
    if re.fullmatch(r"[+-]?\d+,\d+", text):
        return None  # One number with a decimal comma.
    if match := re.fullmatch(r"([+-]?\d+,\d+),([+-]?\d+,\d+)", text):
        return list(match.groups())
    if match := re.fullmatch(r"([+-]?\d+\.\d+), ?([+-]?\d+\.\d+), ?[\d.]+", text):
        return list(match.groups())  # The third number is a height.
    for separator in (
        r"\s*[;/|]\s*",
        r",\s+",
        ",",
        r"(?<=.[NSEW])\s*(?=\S)",
        r"\s+(?=[NSEW].)",
        r"\s+",
    ):
        if len(halves := re.split(separator, text)) == 2:
            return halves
    return None
