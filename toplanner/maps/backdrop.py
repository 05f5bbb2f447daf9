"""The part of an area's scenery that a page draws where it has no tiles."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from toplanner.maps.box import Box

#: Where there is too much to draw, the last ones go first.
LAYERS = ("water", "river", "road", "green", "rail", "street", "path")
UNITS_A_DEGREE = 100_000
#: About a megabyte, which a phone draws without delay.
MOST_POINTS = 150_000


def backdrop(scenery: Path, box: Box) -> dict[str, Any]:
    """Each layer's lines and names. A line is lon, lat in units, each point from the one before."""
    with np.load(scenery) as saved:
        points, counts, bounds, layers = (
            saved[k] for k in ("points", "counts", "bounds", "layers")
        )
        names = saved["names"].tobytes().decode().split("\n")
    seen = np.flatnonzero(((bounds[:, :2] <= box[2:]) & (bounds[:, 2:] >= box[:2])).all(axis=1))
    size = (bounds[seen, 2:] - bounds[seen, :2]).sum(axis=1)
    # Ponds and lawns count as the last layer, lest they crowd out the streets.
    is_speck = np.isin(layers[seen], [LAYERS.index("water"), LAYERS.index("green")]) & (
        size < 0.002
    )
    seen = seen[np.lexsort((-size, np.where(is_speck, len(LAYERS) - 1, layers[seen])))]
    firsts = np.cumsum(counts) - counts
    drawn: dict[str, Any] = {layer: {"lines": [], "names": []} for layer in LAYERS}
    for line in np.sort(seen[np.cumsum(counts[seen]) <= MOST_POINTS]).tolist():
        own, layer = points[firsts[line] : firsts[line] + counts[line]], drawn[LAYERS[layers[line]]]
        layer["lines"].append([*own[0].tolist(), *(own[1:] - own[:-1]).ravel().tolist()])
        layer["names"].append(names[line])
    return {"units": UNITS_A_DEGREE, "layers": drawn}
