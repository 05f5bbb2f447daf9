"""Places pins and their names on a picture, so that they do not cover each other.

The live map does the same in map_scripts/arrange.js, where it depends on the zoom.
"""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

PIN_RADIUS, FONT_SIZE = 10, 12
#: With more pins than this there is no room to part them, or to name them.
MOST_ARRANGED = 120

Point = tuple[float, float]
#: Left, top, right and bottom.
_Box = tuple[float, float, float, float]


class Pin(NamedTuple):
    """A pin that belongs at `home` and is drawn `at` a point nearby."""

    home: Point
    at: Point
    name: str


def spread(pins: Sequence[Pin]) -> list[Pin]:
    """Return the pins, each moved to the nearest point at which it covers none of those before it."""
    if len(pins) > MOST_ARRANGED:
        return list(pins)
    placed: list[Pin] = []
    for pin in pins:
        near = [other.at for other in placed if math.dist(other.at, pin.home) < 8 * PIN_RADIUS]
        free = (
            point
            for point in _around(pin.home)
            if all(math.dist(point, other) >= 2 * PIN_RADIUS - 1 for other in near)
        )
        placed.append(pin._replace(at=next(free, pin.home)))
    return placed


def _around(centre: Point) -> Iterator[Point]:
    yield centre
    for distance in range(4, 3 * PIN_RADIUS, 4):
        for angle in (math.tau * step / 12 for step in range(12)):
            yield centre[0] + distance * math.cos(angle), centre[1] + distance * math.sin(angle)


def name_spots(
    pins: Sequence[Pin], width: float, height: float
) -> Iterator[tuple[Pin, tuple[Point, str]]]:
    """Yield each pin whose name has room, with the point and the `text-anchor` to write it at."""
    if len(pins) > MOST_ARRANGED:
        return
    reach = PIN_RADIUS - 1
    taken = [(x - reach, y - reach, x + reach, y + reach) for x, y in (pin.at for pin in pins)]
    for pin in pins:
        for point, anchor, box in _sides(pin):
            is_inside = box[0] >= 0 and box[1] >= 0 and box[2] <= width and box[3] <= height - 14
            if is_inside and not any(_overlap(box, other) for other in taken):
                taken.append(box)
                yield pin, (point, anchor)
                break


def length_of(name: str) -> int:
    """Return the length to give a name. The font is the reader's, so the text is fitted to this."""

    def share(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        if letter in " 'ijlftrI.,:;!()-":
            return 0.33
        return 0.85 if letter in "mwMW…" else 0.68 if letter.isupper() else 0.58

    return round(FONT_SIZE * sum(map(share, name)))


def _sides(pin: Pin) -> Iterator[tuple[Point, str, _Box]]:
    (x, y), half = pin.at, FONT_SIZE / 2 + 1
    length, beside, above = length_of(pin.name), PIN_RADIUS + 2, PIN_RADIUS + half
    spots = [
        (beside, 0.0, "start"),
        (-beside, 0.0, "end"),
        (0, -above, "middle"),
        (0, above, "middle"),
    ]
    spots += [(dx, dy, a) for dx, a in ((4, "start"), (-4, "end")) for dy in (-above, above)]
    for dx, dy, anchor in spots:
        left = x + dx - length * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        yield (x + dx, y + dy), anchor, (left, y + dy - half, left + length, y + dy + half)


def _overlap(a: _Box, b: _Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
