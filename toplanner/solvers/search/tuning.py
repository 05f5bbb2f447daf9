"""What a round of the search does, and how much of it, for tours of a given length."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.solvers.search.state import LONG_TOUR, Instance

#: What the time of an average stop is worth, in mean scores.
TIME_PRICE = 0.15


class Tuning(NamedTuple):
    """Chances are per round; times and scores are in the problem's units."""

    longest_string: int
    swap_chance: float
    stretch: float  # insertion may overfill a tour by this share
    base_cost: float
    time_price: float
    move_chance: float = 0.0
    reverse_chance: float = 0.0
    favour_chance: float = 0.0  # of preferring places that score much for their time
    near_chance: float = 0.0  # that a place is forced into a tour that passes nearby
    around: int = 5  # candidates from around each removed stop
    nearby: int = 12  # candidates from around the seed
    distant: int = 10  # candidates from anywhere
    menders: int = 60  # places tried as candidates while a row is broken
    scatter_chance: float = 0.3
    force_chance: float = 0.35
    stretch_chance: float = 0.5
    noise: float = 1.5
    overtime_price: float = np.inf
    archive_margin: float = 4.0  # tours are remembered from plans this close to the best


def tuned(instance: Instance, per_stop: float) -> Tuning:
    """`per_stop` is the time of an average stop, with its way there."""
    stops = max(float(instance.limit.mean() / per_stop), 1.0)
    tuning = Tuning(
        longest_string=int(np.clip(stops / 5, 4, 16)),
        swap_chance=min(7 / stops, 0.4),
        stretch=max(min(0.04, 6 / stops), 1.5 / stops),
        base_cost=float(per_stop),
        time_price=float(TIME_PRICE / per_stop),
    )
    if instance.timed:
        # Between windows, insertion seldom rebuilds a long string as well as it was, and no 2-opt
        # follows it. So a round removes less, and leaves more to moves of whole runs and to chance.
        return tuning._replace(
            longest_string=4,
            swap_chance=0.3,
            move_chance=0.15,
            reverse_chance=0.2,
            scatter_chance=0.1,
            force_chance=0.15,
            favour_chance=0.8,
            near_chance=0.8,
            around=3,
            distant=12,
            stretch=2 / stops,
            stretch_chance=0.7,
            noise=2.5,
            time_price=0.4 * tuning.time_price,
        )
    return (
        tuning._replace(longest_string=10, move_chance=0.3) if stops > 2.5 * LONG_TOUR else tuning
    )
