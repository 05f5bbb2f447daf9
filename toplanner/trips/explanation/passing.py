"""Finds the small sights that a day's route passes."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely

from toplanner.maps.box import Box
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.modes import mode_of

#: A landmark within so many km of the way can be seen from it.
IN_SIGHT_KM = 0.04
MOST_ON_A_LEG = 3


def passed_on(solved: Solved, day: int) -> dict[int, list[str]]:
    """Return the names of the landmarks on each leg of the day. The legs count from 0.

    A landmark is named only on the first day that passes it, and never on a leg by car or by bus.
    """
    trip, tours = solved.trip, solved.itinerary.tours
    landmarks = trip.places.landmarks
    if not landmarks or mode_of(trip.settings) == "drive":
        return {}
    positions = [landmark.position for landmark in landmarks]
    box = Box.around(positions)
    at, is_new = box.in_km(positions), np.ones(len(landmarks), bool)
    for tour in tours[day if trip.settings.parties else 0 : day + 1]:
        way = shapely.linestrings(box.in_km(tour.shape))
        shapely.prepare(way)
        seen = np.flatnonzero(is_new & shapely.dwithin(way, shapely.points(at), IN_SIGHT_KM))
        is_new[seen] = False
    stops, ridden = box.in_km(tours[day].points), {ride.leg for ride in tours[day].rides}
    found: dict[int, list[str]] = defaultdict(list)
    for number in seen:
        # The path does not mark where its legs end, so the leg is the one with the least detour.
        away = np.linalg.norm(stops - at[number], axis=1)
        leg = int(np.argmin(away[:-1] + away[1:] - np.linalg.norm(np.diff(stops, axis=0), axis=1)))
        if leg not in ridden and len(found[leg]) < MOST_ON_A_LEG:
            found[leg].append(landmarks[number].name)
    return dict(found)
