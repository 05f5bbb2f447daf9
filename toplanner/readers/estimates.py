"""Scores for places that have none: from their own OpenStreetMap tags, or from a map's."""

from __future__ import annotations

import statistics
from dataclasses import replace

import numpy as np

from toplanner.errors import InputError
from toplanner.maps.box import KM_A_DEGREE
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.sights import Sight, score_for, words_of
from toplanner.maps.tags import Category, category_of, points_of
from toplanner.messages import reading as notes
from toplanner.messages import shortlist, without
from toplanner.readers.table import Table
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.model.places import Place, Places

#: Km within which a sight is the place, if the names agree, and whatever the names are.
BY_NAME, BY_POSITION = 0.5, 0.03
_NO_SIGHT = Category("", 1, "")


def lack_scores(places: Places) -> bool:
    scores = [place.score for place in places if not place.is_depot and place.role != "skip"]
    return not places.planar and len(scores) > 1 and set(scores) == {1}


def by_own_tags(places: Places, table: Table) -> Places:
    """The table has a row for each place."""
    records = ({key: cell for key, cell in row.items() if cell} for row in table.records())
    each = (points_of(tags, category_of(tags) or _NO_SIGHT) for tags in records)
    return _with_scores(places, [score_for(points) for points in each])


def by_map(places: Places, file: DataFile, on_wait: OnWait = unheeded) -> Places:
    """A place that is none of the map's sights gets a middling score, as someone has listed it."""
    if places.planar:
        raise InputError("Scores are estimated for places with lat and lon, not x and y.")
    sights = PreparedMap(file, on_wait).sights()
    positions = np.array([sight.position for sight in sights]).reshape(-1, 2)
    reaches = np.array([sight.reach_km for sight in sights])
    found = []
    for place in places:
        squeeze = np.cos(np.radians(place.position[0]))
        km = KM_A_DEGREE * np.hypot(*((positions - place.position) * (1, squeeze)).T)
        near = [(float(km[k]), sights[k]) for k in np.flatnonzero(km < BY_NAME + reaches)]
        found.append(_same_sight(place, near))
    if not any(found):
        raise InputError(f"None of the places is a sight on {file.name}, so there is no estimate.")
    middling = statistics.median_low(sight.score for sight in found if sight)
    scored = _with_scores(places, [sight.score if sight else middling for sight in found])
    pairs = zip(places, found, strict=True)
    if unknown := [p.name for p, sight in pairs if not (sight or p.is_depot)]:
        note = notes.NOT_ON_THE_MAP(score=middling, names=shortlist(unknown))
        return replace(
            scored,
            warnings=(
                notes.ESTIMATED_SCORES(),
                note,
                *without(scored.warnings, notes.ESTIMATED_SCORES),
            ),
        )
    return scored


def _same_sight(place: Place, near: list[tuple[float, Sight]]) -> Sight | None:
    own = set(words_of(place.name))

    def likeness(sight: Sight) -> float:
        names = (set(words_of(name)) for name in sight.names)
        return max(len(own & name) / max(len(own | name), 1) for name in names)

    ranked = [
        (likeness(sight), -km, sight)
        for km, sight in near
        if km < BY_POSITION or likeness(sight) > (0.5 if km > 0.1 + sight.reach_km else 0.2)
    ]
    return max(ranked, key=lambda entry: entry[:2])[2] if ranked else None


def _with_scores(places: Places, scores: list[int]) -> Places:
    rows = tuple(
        place if place.is_depot else replace(place, score=float(score))
        for place, score in zip(places, scores, strict=True)
    )
    others = without(places.warnings, notes.NO_SCORE_COLUMN, notes.ALL_SCORES_ZERO)
    return replace(places, rows=rows, warnings=(notes.ESTIMATED_SCORES(), *others), from_osm=True)
