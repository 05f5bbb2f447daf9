"""A day's route as an SVG picture, which shows where no script runs: in a phone's preview, and on paper."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from toplanner import wording
from toplanner.exports import palette
from toplanner.exports.markup import Element, element
from toplanner.exports.pin_layout import (
    FONT_SIZE,
    PIN_RADIUS,
    Pin,
    Point,
    length_of,
    name_spots,
    spread,
)
from toplanner.maps.box import KM_A_DEGREE
from toplanner.problem import Floats
from toplanner.travel.position import Position
from toplanner.trips.explanation.timetable import tour_title
from toplanner.trips.model.itinerary import Solved, Tour
from toplanner.units import Units

WIDTH, HEIGHT, MARGIN = 450, 310, 34
#: A page may show a picture wider than it is, and the background then goes on by this much on each side.
BLEED = 190
#: A picture shows at least this much, even of a single stop.
LEAST_KM = 0.3
LONGEST_NAME = 24
#: The layers of a map's scenery, from the bottom up: colour, and the width of a line (0 for an area).
_LOOKS = {
    "green": ("#cde3c1", 0),
    "water": ("#b9d8ea", 0),
    "river": ("#b9d8ea", 2),
    "rail": ("#c3c6cc", 0.7),
    "path": ("#fff", 0.5),
    "street": ("#fff", 1.4),
    "road": ("#fdefc3", 2.4),
}


class _Projection:
    """Turns positions into the picture's pixels, so that all the given ones are in it."""

    def __init__(self, positions: Sequence[Position], planar: bool) -> None:
        self._planar, self._origin = planar, positions[0]
        flat = self._flat(np.array(positions, float))
        low, high = flat.min(axis=0), flat.max(axis=0)
        least = (float((high - low).max()) or 1) / 100 if planar else LEAST_KM
        room = np.array([WIDTH, HEIGHT]) - 2 * MARGIN
        #: The pixels for a kilometre, or for a unit of the plane.
        self.scale = float((room / np.maximum(high - low, least)).min())
        self._middle = (low + high) / 2

    def _flat(self, positions: Floats) -> Floats:
        if self._planar:
            return np.asarray(positions * (1, -1))
        lat, lon = self._origin
        east = (positions[:, 1] - lon + 180) % 360 - 180
        flat = np.column_stack([east * math.cos(math.radians(lat)), lat - positions[:, 0]])
        return np.asarray(KM_A_DEGREE * flat)

    def pixels(self, positions: Sequence[Position] | Floats) -> Floats:
        flat = self._flat(np.array(positions, float).reshape(-1, 2))
        return np.asarray((flat - self._middle) * self.scale + (WIDTH / 2, HEIGHT / 2))


def route_picture(
    solved: Solved, day: int, scenery: dict[str, Any] | None, units: Units
) -> Element:
    """Return the picture of a day, over the streets, parks and water in `scenery` if there is any."""
    trip, tour = solved.trip, solved.itinerary.tours[day]
    projection = _Projection([*tour.shape, *tour.points], trip.planar)
    line = projection.pixels(tour.shape)
    colour = palette.colour(day)
    stops = wording.count(len(tour.stops), "stop")
    return element(
        "svg.tp-picture",
        *(_background(scenery, projection) if scenery else ()),
        element("path.tp-route", d=_path([line]), stroke=colour, stroke_width=3, fill="none"),
        *(
            element(
                "path",
                d=_path([line[slice(*ride.span)]]),
                stroke=ink,
                stroke_width=width,
                fill="none",
            )
            for ride in tour.rides
            for ink, width in ((colour, 7), ("#fff", 2))
        ),
        *_pins(solved, day, projection),
        None if trip.planar else _scale_bar(projection, units),
        viewBox=f"0 0 {WIDTH} {HEIGHT}",
        role="img",
        aria_label=f"The route of {tour_title(trip, day)}, with {stops}",
        stroke_linejoin="round",
        stroke_linecap="round",
        font_size=FONT_SIZE,
    )


def _path(lines: Iterable[Floats], closed: bool = False) -> str:
    """Return SVG path data. Each point is written as the step from the one before, which is shorter."""
    parts = []
    for line in filter(len, lines):
        steps = np.diff(np.rint(line * 10), axis=0, prepend=np.zeros((1, 2))) / 10
        first, *others = (f"{x:g} {y:g}" for x, y in steps.tolist())
        parts.append(f"M{first}{'l' if others else ''}{' '.join(others)}{'z' if closed else ''}")
    return "".join(parts)


def _background(scenery: dict[str, Any], projection: _Projection) -> Iterator[Element]:
    frame = (-BLEED, -MARGIN, WIDTH + BLEED, HEIGHT + MARGIN)
    yield element(
        "rect",
        x=-BLEED,
        y=-MARGIN,
        width=WIDTH + 2 * BLEED,
        height=HEIGHT + 2 * MARGIN,
        fill="#e7e8e6",
    )
    # Small streets would only be a haze on the picture of a whole region.
    too_fine = {"path": 100, "street": 20}
    boldness = min(max(math.sqrt(projection.scale / 100), 1), 3)
    for layer, (colour, width) in _LOOKS.items():
        if projection.scale < too_fine.get(layer, 0):
            continue
        lines = []
        for steps in scenery["layers"][layer]["lines"]:
            positions = np.cumsum(np.reshape(steps, (-1, 2)), axis=0)[:, ::-1] / scenery["units"]
            line = projection.pixels(positions)
            low, high = line.min(axis=0), line.max(axis=0)
            if (low <= frame[2:]).all() and (high >= frame[:2]).all() and len(line) > 1:
                lines.append(
                    shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), 0.3))
                )
        if lines and width:
            yield element(
                "path",
                d=_path(lines),
                stroke=colour,
                stroke_width=round(width * boldness, 1),
                fill="none",
            )
        elif lines:
            yield element("path", d=_path(lines, closed=True), fill=colour)


def _ends(tour: Tour, with_names: bool) -> list[tuple[Position, str]]:
    if with_names:
        names = {site.position: site.name for site in (tour.start, tour.end)}
        return [(position, wording.excerpt(name, LONGEST_NAME)) for position, name in names.items()]
    if tour.start.position == tour.end.position:
        return [(tour.start.position, "Start and end")]
    return [(tour.start.position, "Start"), (tour.end.position, "End")]


def _pins(solved: Solved, day: int, projection: _Projection) -> Iterator[Element]:
    tour, labels = solved.itinerary.tours[day], solved.trip.places.labels
    named = [
        *(
            (stop.position, wording.excerpt(labels[stop.index], LONGEST_NAME))
            for stop in tour.stops
        ),
        *_ends(tour, with_names=solved.trip.moves_on),
    ]
    homes = projection.pixels([position for position, _ in named]).tolist()
    pins = spread(
        [Pin((x, y), (x, y), name) for (x, y), (_, name) in zip(homes, named, strict=True)]
    )
    for pin in pins:
        if pin.at != pin.home:
            yield element("path", d=_path([np.array([pin.home, pin.at])]), stroke="#1b1f24")
    for number, pin in enumerate(pins, 1):
        x, y = (round(value, 1) for value in pin.at)
        if number > len(tour.stops):
            yield element(
                "rect", x=x - 6, y=y - 6, width=12, height=12, rx=2, fill="#1b1f24", stroke="#fff"
            )
            continue
        yield element(
            "g.tp-pin",
            element(
                "circle", cx=x, cy=y, r=PIN_RADIUS - 1, fill=palette.colour(day), stroke="#fff"
            ),
            _text(
                str(number),
                (x, y),
                "middle",
                fill=palette.ink(day),
                font_size={1: 12, 2: 10}.get(len(str(number)), 8),
            ),
        )
    for pin, (at, anchor) in name_spots(pins, WIDTH, HEIGHT):
        yield _text(
            pin.name,
            at,
            anchor,
            stroke="#fff",
            stroke_width=3,
            paint_order="stroke",
            textLength=length_of(pin.name),
            lengthAdjust="spacingAndGlyphs",
        )


def _text(text: str, at: Point, anchor: str, **looks: object) -> Element:
    """Return a text whose middle is at that height. Some previews ignore `dominant-baseline`."""
    x, y = round(at[0], 1), round(at[1] + 0.35 * FONT_SIZE, 1)
    return element("text", text, x=x, y=y, text_anchor=anchor, **looks)


def _scale_bar(projection: _Projection, units: Units) -> Element:
    pixels_a_unit = projection.scale * units.km_per_unit
    most = 80 / pixels_a_unit
    power = 10.0 ** math.floor(math.log10(most))
    length = next(step * power for step in (5, 2, 1) if step * power <= most * (1 + 1e-9))
    end, y = 8 + length * pixels_a_unit, HEIGHT - 8
    return element(
        "g",
        element("path", d=f"M8 {y - 4}v4H{end:.1f}v-4", stroke="#4d555e", fill="none"),
        _text(
            f"{length:g} {units.distance_unit}",
            (end + 4, y - 3),
            "start",
            font_size=10,
            fill="#4d555e",
        ),
    )
