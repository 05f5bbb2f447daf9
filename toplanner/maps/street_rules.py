"""Who may use a way or pass a barrier, and in which direction, going by OpenStreetMap's tags."""

from __future__ import annotations

import re
from typing import NamedTuple

from toplanner.maps.tags import Tags

#: The tags that say whether a mode is allowed, the most specific first.
_ACCESS_KEYS = {
    "walk": ("foot", "access"),
    "cycle": ("bicycle", "vehicle", "access"),
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
}
_CONTRAFLOW_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
#: All the tags of a way that these rules read.
WAY_KEYS = frozenset(
    {
        *(key for keys in _ACCESS_KEYS.values() for key in keys),
        *_CONTRAFLOW_KEYS,
        *("highway", "service", "area", "motorroad", "sac_scale", "via_ferrata_scale", "tunnel"),
        *("oneway", "oneway:bicycle", "cycleway:left:oneway", "junction", "maxspeed"),
    }
)
_ALLOWED = {"yes", "designated", "permissive", "official", "destination", "dismount"}
#: A way for customers leads into a zoo or a car park, and is no short cut through it.
_FORBIDDEN = {"no", "private", "customers", "permit", "military", "agricultural", "forestry"}
_FORBIDDEN |= {"delivery", "emergency", "use_sidepath"}

_ROADS = {"trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "road"}
_ROADS |= {"living_street", "service"}
_PATHS = {"path", "track", "cycleway", "pedestrian", "bridleway"}
_ON_FOOT = {"footway", "steps", "corridor", "elevator", "escalator", "platform"}
#: The kinds of way that a mode uses unless it is forbidden.
_USUAL = {
    "walk": _ROADS | _PATHS | _ON_FOOT,
    "cycle": _ROADS | _PATHS,
    "drive": _ROADS | {"motorway"},
}
#: The kinds that it uses only where a tag allows that very mode.
_IF_SIGNED = {"walk": {"busway"}, "cycle": {"footway", "busway"}, "drive": set[str]()}
#: The grades of `sac_scale` that need no climbing, and those that can be ridden.
_EASY = {
    "walk": {"", "strolling", "hiking", "mountain_hiking"},
    "cycle": {"", "strolling", "hiking"},
}

_WALLS = {"wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch"}
_STILES = {"stile", "kissing_gate", "turnstile", "full-height_turnstile"}
_POSTS = {"bollard", "block", "cycle_barrier", "planter", "chain", "jersey_barrier", "bus_trap"}
_POSTS |= {"sump_buster", "motorcycle_barrier", "log", "debris"}
#: The barriers that stop a mode unless a tag lets it through.
_BLOCKING = {"walk": _WALLS, "cycle": _WALLS | _STILES, "drive": _WALLS | _STILES | _POSTS}

#: km/h where no limit is mapped, and the share of a limit that traffic and junctions leave.
_LIMITS = {"motorway": 110, "trunk": 80, "primary": 60, "secondary": 50, "tertiary": 50}
_LIMITS |= {"service": 20, "living_street": 10}
OTHER_LIMIT, OF_THE_LIMIT = 30, 0.7


class Use(NamedTuple):
    """How a mode may use a way."""

    forward: bool
    backward: bool
    #: Whether one can step onto it from a place beside it, which rules out tunnels and motorways.
    is_joinable: bool
    #: The speed of a car on it, in km/h.
    car_speed: float


def _is_allowed(tags: Tags, mode: str) -> bool | None:
    """Return what the most specific access tag says, or None if none says anything."""
    for key in _ACCESS_KEYS[mode]:
        values = set(tags.get(key, "").split(";"))
        # A walker who is sent to the sidewalk still follows the street.
        if values & _ALLOWED or (mode == "walk" and values == {"use_sidepath"}):
            return True
        if values & _FORBIDDEN:
            return False
    return None


def _is_signed(tags: Tags, mode: str) -> bool:
    return any(tags.get(key) in _ALLOWED for key in _ACCESS_KEYS[mode][:-1])


def use_of(tags: Tags, mode: str) -> Use | None:
    """Return how the mode may use the way, or None if it may not, or if that would be unsafe."""
    kind, is_signed = tags.get("highway", "").removesuffix("_link"), _is_signed(tags, mode)
    if not (kind in _USUAL[mode] or (is_signed and kind in _IF_SIGNED[mode])):
        return None
    if _is_allowed(tags, mode) is False or (mode != "walk" and tags.get("area") == "yes"):
        return None
    service = tags.get("service")
    if service == "private" or (
        mode == "drive" and service in ("emergency_access", "parking_aisle")
    ):
        return None
    if mode != "drive":
        is_for_motors = tags.get("motorroad") == "yes" and not is_signed
        is_climb = "via_ferrata_scale" in tags or tags.get("sac_scale", "") not in _EASY[mode]
        if is_for_motors or is_climb:
            return None
    is_covered = tags.get("tunnel", "no") not in ("no", "building_passage")
    is_joinable = not (is_covered or kind == "motorway" or tags.get("motorroad") == "yes")
    return Use(*_directions(tags, kind, mode), is_joinable, _car_speed(tags))


def _directions(tags: Tags, kind: str, mode: str) -> tuple[bool, bool]:
    is_implied = kind == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if is_implied else "no")
    if mode == "cycle":
        has_lane = any(tags.get(key, "").startswith("opposite") for key in _CONTRAFLOW_KEYS)
        has_lane = has_lane or tags.get("cycleway:left:oneway") in ("-1", "no")
        oneway = tags.get("oneway:bicycle", "no" if has_lane else oneway)
    if mode == "walk":
        return True, True
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _car_speed(tags: Tags) -> float:
    text = tags.get("maxspeed", "")
    digits = re.match(r"[0-9]{1,3}\b", text)
    mapped = int(digits[0]) * (1.609 if "mph" in text else 1) if digits else 0
    usual = _LIMITS.get(tags.get("highway", ""), OTHER_LIMIT)
    return OF_THE_LIMIT * (mapped if 5 <= mapped <= 150 else usual)


def blocks(tags: Tags, mode: str) -> bool:
    """Return whether a barrier, which is a node of a way, keeps the mode from passing."""
    if _is_signed(tags, mode) and tags.get("locked") != "yes":
        return False
    is_shut = tags.get("locked") == "yes" or _is_allowed(tags, mode) is False
    return is_shut or tags.get("barrier") in _BLOCKING[mode]
