"""The one adapter to cafein, which routes on timetables. It is young, so its version is pinned."""

from __future__ import annotations

import datetime as dt
import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from toplanner.errors import ServiceError
from toplanner.problem import Floats
from toplanner.travel.position import Position

MOST_RIDES = 3
#: Minutes on foot: to or from a stop, and between two stops.
LONGEST_WALK, LONGEST_CHANGE = 20, 8
#: Metres from a street within which a stop or a place can be reached.
SNAP_METRES = 400
_NO_WAY = 2**32 - 1

# Those places are named elsewhere, and a filter that comes and goes is not safe among threads.
warnings.filterwarnings("ignore", r"\d+ \w+ point\(s\) are off the walking network")


class Step(NamedTuple):
    """A ride if it has a `run`, and else a walk. Times are seconds after the search's moment."""

    depart: float
    arrive: float
    line: list[Position]
    run: str = ""
    board: str = ""
    alight: str = ""


def require() -> None:
    if find_spec("cafein") is None:
        raise ServiceError(
            "Public transport needs toplanner's transit extra: pip install '.[transit]' in a clone."
        )


def build(feeds: Sequence[Path], pbf: Path, speed: float, target: Path) -> None:
    from cafein import TransportNetwork, streets

    # The map has no scraps left, and what is small in it is an island, which a ferry may serve.
    streets.MIN_ISLAND_VERTICES = 0
    TransportNetwork.from_gtfs(
        list(map(str, feeds)),
        osm_pbf=str(pbf),
        walking_speed_kmph=speed,
        max_walking_time=LONGEST_CHANGE,
        snap_distance=SNAP_METRES,
        street_modes=(),
    ).save(target)


class Router:
    """On a date outside its feeds cafein silently walks, so the caller checks the date."""

    def __init__(self, path: Path, speed: float) -> None:
        from cafein import TransportNetwork

        self._network = TransportNetwork.load(path, mmap=True)
        self._options = {
            "max_rides": MOST_RIDES,
            "walking_speed_kmph": speed,
            "max_walking_time": LONGEST_WALK,
            "snap_distance": SNAP_METRES,
        }

    def seconds(self, origins: Floats, destinations: Floats, moment: dt.datetime) -> Floats:
        """Waiting included. Infinite where there is no way."""
        import geopandas

        def frame(positions: Floats) -> Any:
            points = shapely.points(positions[:, ::-1])
            return geopandas.GeoDataFrame({"id": range(len(points))}, geometry=points, crs=4326)

        found = self._network.travel_time_matrix(
            frame(origins), moment, destinations=frame(destinations), **self._options
        )
        return np.where(found == _NO_WAY, np.inf, found.astype(float))

    def journeys(
        self,
        origin: Position,
        destination: Position,
        moment: dt.datetime,
        avoided: Sequence[str] = (),
    ) -> list[list[Step]]:
        """Return the quickest journey for each count of rides, with no use of the `avoided` stops."""
        zero = 3600 * moment.hour + 60 * moment.minute + moment.second
        try:
            found = self._network.route_between_coordinates(
                origin, destination, moment, exclude_stops=list(avoided), **self._options
            )
        except ValueError:  # One of the two is off its streets.
            return []
        return [[_step(leg, zero) for leg in journey["legs"]] for journey in found]


def _step(leg: dict[str, Any], zero: int) -> Step:
    points = shapely.get_coordinates(shapely.from_wkb(leg.get("geometry"))).round(6).tolist()
    ids = (leg.get(key, "") for key in ("trip_id", "board_stop", "alight_stop"))
    line = [(lat, lon) for lon, lat in points]
    return Step(leg["departure_s"] - zero, leg["arrival_s"] - zero, line, *ids)
