"""What the map shows while a list is being checked: the places found, and the candidates for one line."""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np

from toplanner import config, wording
from toplanner.exports import palette
from toplanner.exports.map import LONGEST_NAME, MOST_DOTS
from toplanner.maps.box import Box
from toplanner.maps.search.matches import Match
from toplanner.travel.position import Position
from toplanner.travel.straight import far_outliers
from toplanner.trips.model.places import Place

#: The km round the destination that are shown while nothing has been found.
EMPTY_KM = 3.0


def letter_of(number: int) -> str:
    """Return the letter of the candidate with that number, from 0."""
    return ascii_uppercase[number]


def list_map_data(
    found: Sequence[Place], candidates: Sequence[Match], centre: Position | None, subject: str
) -> dict[str, Any]:
    """Return what the map's scripts draw. The view is fitted again whenever `subject` changes."""
    positions = [place.position for place in found[:MOST_DOTS]]
    far = set(far_outliers(np.array(positions).reshape(-1, 2), planar=False))
    view = [at for index, at in enumerate(positions) if index not in far]
    view += [match.position for match in candidates]
    box = (
        Box.around(view)
        if view
        else Box.around([centre or (0.0, 0.0)]).widened(EMPTY_KM if centre else 6_000)
    )
    legend = [("tp-key-dot", "", palette.colour(0), "Found")] if found else []
    if candidates:
        legend.append(("tp-key-end", "A", "", "Candidates"))
    return {
        "planar": False,
        "subject": [subject],
        "view": [(box.south, box.west), (box.north, box.east)],
        "legend": legend,
        "credit": config.OPENSTREETMAP_CREDIT,
        "dotStyle": {"color": "#fff", "fillColor": palette.colour(0), "fillOpacity": 1},
        "ends": [
            (match.position, letter_of(number), f"{match.name}\n{match.details}")
            for number, match in enumerate(candidates)
        ],
        "others": [
            (
                place.position,
                6,
                "\n".join(dict.fromkeys(filter(None, [place.name, place.matched]))),
                index,
                wording.excerpt(place.name, LONGEST_NAME),
            )
            for index, place in enumerate(found[:MOST_DOTS])
        ],
        "tours": [],
    }
