"""Reads roughly where a place is from the id in its Google Maps link, as in a Takeout list.

The first half of `!1s0x…:0x…` is the id of a cell in Google's S2 geometry. Google does not document
that, and the cell may be kilometres from the place, so it is a hint and never a position.
"""

from __future__ import annotations

import math
import re

from toplanner.travel.position import Position

LEVELS = 30
#: For each orientation of the Hilbert curve, its four quarters as two bits, for i and j.
_QUARTERS = ((0, 1, 3, 2), (0, 2, 3, 1), (3, 2, 0, 1), (3, 1, 0, 2))
#: How the orientation changes within each of the quarters.
_TURNS = (1, 0, 0, 3)


def hint_in_link(link: str) -> Position | None:
    """Return a position near the link's place, or None if the link has no such id."""
    match = re.search(r"(?:!1s|ftid=)0x([0-9a-f]{14,16})(?::|%3A)0x", link[:3000])
    if not match or (face := (cell := int(match[1], 16)) >> 61) > 5:
        return None
    i = j = 0
    orientation = face & 1
    for level in range(LEVELS):
        step = cell >> (59 - 2 * level) & 3
        quarter = _QUARTERS[orientation][step]
        i, j, orientation = (
            2 * i + (quarter >> 1),
            2 * j + (quarter & 1),
            orientation ^ _TURNS[step],
        )
    u, v = _on_face(i), _on_face(j)
    x, y, z = [(1, u, v), (-u, 1, v), (-u, -v, 1), (-1, -v, -u), (v, -1, -u), (v, u, -1)][face]
    lat, lon = math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
    return round(math.degrees(lat), 4), round(math.degrees(lon), 4)


def _on_face(index: int) -> float:
    """Return a cell's coordinate on its face of the cube, from -1 to 1."""
    share = math.ldexp(index + 0.5, -LEVELS)
    return (4 * share**2 - 1) / 3 if share >= 0.5 else (1 - 4 * (1 - share) ** 2) / 3
