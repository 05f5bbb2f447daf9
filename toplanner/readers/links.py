"""What a map link says of its place."""

from __future__ import annotations

import re
from urllib.parse import unquote_plus

from toplanner.travel.position import Position

DECIMAL = r"([+-]?\d{1,3}(?:\.\d+)?)"
#: The surest first. In a Google Maps link the pin comes before the middle of the view, and the
#: last pin before those of earlier searches.
_PINS = [
    re.compile(pattern)
    for pattern in (
        rf"^.*!3d{DECIMAL}!4d{DECIMAL}",
        rf"[?&](?:q|query|destination|daddr|coordinate|pin|marker|to)=(?:loc:|ll\.)?{DECIMAL}, *{DECIMAL}",
        rf"/(?:place|search)/{DECIMAL}, *{DECIMAL}",
        rf"[?&]mlat={DECIMAL}&mlon={DECIMAL}",
        rf"[?&]sp=point\.{DECIMAL}_{DECIMAL}",
        rf"here\.com/[lp]/{DECIMAL},{DECIMAL}",
    )
]
_VIEWS = [
    re.compile(rf"(?:/@|[?&]s?ll=|[?&]center=|^geo:){DECIMAL}, *{DECIMAL}"),
    re.compile(rf"#(?:map=)?[\d.]+/{DECIMAL}/{DECIMAL}"),
    re.compile(rf"[?&](?:cp|map)={DECIMAL}[~,]{DECIMAL}"),
    re.compile(rf"[?&]lat(?:itude)?={DECIMAL}&(?:lon|lng|longitude)={DECIMAL}"),
]
_LINK = re.compile(r"(?i)(?:\bhttps?://|\bgeo:(?=[-+\d])|\bwww\.)[^\s<>\"]+")


def is_link(text: str) -> bool:
    return bool(re.match(r"https?:|geo:|www\.|maps\.", text))


def links_in(text: str) -> list[str]:
    """Return the links in a cell, which may have words round them, as a shared place has."""
    found = _LINK.findall(text[:3000])
    # A link that is the whole cell may have spaces in it.
    return [text, *found[1:]] if is_link(text) else found


def position_in_link(text: str) -> Position | None:
    """Return the first position in a cell's links. In a link, 0,0 stands for none."""
    found = map(_position_in, links_in(text))
    return next((position for position in found if position and any(position)), None)


def _position_in(link: str) -> Position | None:
    """Return a link's pin, or the end of its directions, or else the middle of its view."""
    text = unquote_plus(link)
    if route := re.search(r"/maps/dir/([^@?]+)", text):
        last = route[1].split("/data=")[0].removesuffix("/").rpartition("/")[2].strip("' ")
        if match := re.fullmatch(f"{DECIMAL}, *{DECIMAL}", last):
            return float(match[1]), float(match[2])
        match = re.search(rf"^.*!1d{DECIMAL}!2d{DECIMAL}(?!.*!1m0)", text)
        return (float(match[2]), float(match[1])) if match else None
    if match := re.search(rf"[?&]route=[^&#]*; ?{DECIMAL}, *{DECIMAL}", text):
        return float(match[1]), float(match[2])
    if stops := re.search(r"[?&](?:rtext|rtp)=([^&#]*)", text):  # Yandex's and Bing's directions.
        match = re.match(rf"(?:pos\.)?{DECIMAL}[,_] *{DECIMAL}", stops[1].rpartition("~")[2])
        return (float(match[1]), float(match[2])) if match else None
    if re.search(r"//[\w.]*(?:yandex|2gis|mapy)\.", text):  # They put the longitude first.
        match = (
            re.search(rf"[?&](?:pt|m|\w+\[point\])={DECIMAL},{DECIMAL}", text)
            or re.search(rf"[?&]x={DECIMAL}&y={DECIMAL}", text)
            or _VIEWS[0].search(text)
        )
        return (float(match[2]), float(match[1])) if match else None
    text = re.sub(r"daddr=[^&]* to:", "daddr=", text)
    is_route = re.search(r"/dir(?:ections)?\b|[?&]daddr=", text)
    patterns = _PINS if is_route else _PINS + _VIEWS
    match = next(filter(None, (pattern.search(text) for pattern in patterns)), None)
    return (float(match[1]), float(match[2])) if match else None


def name_in_link(link: str) -> str:
    """What was searched for, unless that was a position."""
    match = re.search(r"[?&](?:q|query)=([^&#]+)|/maps/(?:place|search)/([^/@?]+)", link[:3000])
    name = unquote_plus(match[1] or match[2]).strip() if match else ""
    return "" if re.match(rf"(?:loc:)?{DECIMAL}(?:, *{DECIMAL}$|°)|place_id:|data=", name) else name
