"""The settings as the keyword arguments of a function, for type checkers and editors."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Literal, TypedDict

from toplanner.maps.files import DataFile
from toplanner.travel.tsplib import EdgeWeightType
from toplanner.trips.model.settings import (
    Anchor,
    Day,
    Evening,
    Favour,
    Lunch,
    Metric,
    Mode,
    Now,
    Pace,
)


class SettingKeywords(TypedDict, total=False):
    """Each field of `Settings`. A test keeps the two alike."""

    tours: int
    tmax: float
    start: Anchor | None
    end: Anchor | None
    metric: Metric | None
    speed: float | None
    detour: float | None
    visit: float | Literal["auto"] | None
    truncate: int | None
    weights: dict[str, float]
    date: dt.date | None
    day_start: dt.time
    parties: bool
    days: tuple[Day, ...]
    lunch: Lunch | None
    streets: bool
    edge_weight_type: EdgeWeightType | None
    start_scores: bool
    pace: Pace
    favour: Favour
    spread: bool
    visit_times: dict[str, float]
    budget: float | None
    at_most: dict[str, int]
    at_least: dict[str, int]
    plain: bool
    mode: Mode
    map: DataFile | None
    gtfs: Sequence[DataFile]
    timezone: str | None
    parking: float
    usual_hours: bool
    kind_hours: dict[str, str]
    max_km: float | None
    max_travel: float | None
    evening: Evening | None
    meals: bool | None
    now: Now | None
    free_days: bool
    road_trip: bool
    min_nights: int
    nights: dict[int, Anchor]
    towns: bool | None
    night_price: float | None
