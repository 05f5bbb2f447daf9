"""Street times and shapes from an OSRM server. Positions are (lat, lon), and times minutes."""

from __future__ import annotations

import itertools
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import requests
from numpy.typing import NDArray

from toplanner.errors import InputError, ServiceError
from toplanner.problem import Floats
from toplanner.travel.cache import Cache

Position = tuple[float, float]

#: A server answers up to 10,000 cells, unless it is told otherwise.
BLOCK = 100
MAX_POINTS = 1_500
TIMEOUT_SECONDS = (5, 30)


class RoutingError(ServiceError):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The routing server {cause}. Try again, or plan with straight-line times."
        )


class _TooBigError(RoutingError):
    pass


def _text(position: Sequence[float]) -> str:
    return f"{position[1]:.6f},{position[0]:.6f}"


class Router:
    def __init__(self, server: str, cache_folder: Path) -> None:
        if not server.startswith(("http://", "https://")):
            raise InputError("The routing server's address must begin with http:// or https://.")
        self._server = server.rstrip("/")
        self._cache = Cache(cache_folder, self._server)

    def table(
        self, positions: Sequence[Position], on_progress: Callable[[int, int], None]
    ) -> tuple[Floats, Floats]:
        """The times, infinite where there is no way, and each point's metres from a street."""
        numbers = {text: number for number, text in enumerate(dict.fromkeys(map(_text, positions)))}
        points = list(numbers)
        if len(points) > MAX_POINTS:
            raise InputError(
                f"Street times are fetched for up to {MAX_POINTS:,} places, and this trip has "
                f"{len(points):,}. Keep fewer, or plan with straight-line times."
            )
        known = {key: json.loads(value) for key, value in self._cache.get(points).items()}
        rows = [known.get(point, {}) for point in points]
        times = np.array([[row.get(point, np.nan) for point in points] for row in rows])
        off_street = np.array([row.get("off", np.nan) for row in rows])
        if np.isnan(times).any():
            try:
                self._fill(points, times, off_street, on_progress)
            finally:  # What has arrived need not be asked for again.
                for row, found, off in zip(rows, times.tolist(), off_street.tolist(), strict=True):
                    row.update(
                        ((p, t) for p, t in zip(points, found, strict=True) if t >= 0), off=off
                    )
                self._cache.put(
                    {p: json.dumps(row).encode() for p, row in zip(points, rows, strict=True)}
                )
        order = [numbers[_text(position)] for position in positions]
        return times[np.ix_(order, order)] / 60, off_street[order]

    def _fill(
        self,
        points: list[str],
        times: Floats,
        off_street: Floats,
        on_progress: Callable[[int, int], None],
    ) -> None:
        # New points first, so that a few added places touch few blocks.
        order = np.argsort(-np.isnan(times).sum(axis=1), kind="stable")
        groups = [order[first : first + BLOCK] for first in range(0, len(order), BLOCK)]
        blocks = [(a, b) for a in groups for b in groups if np.isnan(times[np.ix_(a, b)]).any()]
        for done, (sources, targets) in enumerate(blocks):
            on_progress(done, len(blocks))
            times[np.ix_(sources, targets)], off_street[sources] = self._block(
                points, sources, targets
            )

    def _block(
        self, points: list[str], sources: NDArray[np.intp], targets: NDArray[np.intp]
    ) -> tuple[Floats, Floats]:
        count, listed = len(sources), [points[number] for number in (*sources, *targets)]
        indices = [";".join(map(str, part)) for part in (range(count), range(count, len(listed)))]
        try:
            answer = self._ask("table", listed, f"sources={indices[0]}&destinations={indices[1]}")
        except _TooBigError:
            if max(count, len(targets)) <= 4:
                raise
            if count >= len(targets):
                times, off = zip(
                    *(self._block(points, half, targets) for half in np.array_split(sources, 2)),
                    strict=True,
                )
                return np.vstack(times), np.concatenate(off)
            times, off = zip(
                *(self._block(points, sources, half) for half in np.array_split(targets, 2)),
                strict=True,
            )
            return np.hstack(times), off[0]
        try:
            seconds = np.array(answer["durations"], float).reshape(count, len(targets))
            metres = np.array([source["distance"] for source in answer["sources"]], float).reshape(
                count
            )
        except (LookupError, TypeError, ValueError):
            raise RoutingError("gave an answer that is not a table of times") from None
        return np.where(np.isnan(seconds), np.inf, np.maximum(seconds, 0)), metres

    def path(self, positions: Sequence[Position]) -> tuple[Position, ...]:
        """The way along the streets through the positions, in their order."""
        points = [point for point, _ in itertools.groupby(map(_text, positions))]
        path: list[Position] = []
        for first in range(0, len(points) - 1, BLOCK - 1):
            part = points[first : first + BLOCK]
            key = ";".join(part)
            shape = self._cache.get([key]).get(key)
            if shape is None:
                answer = self._ask(
                    "route", part, "overview=full&geometries=geojson&continue_straight=false"
                )
                try:
                    line = answer["routes"][0]["geometry"]["coordinates"]
                    shape = json.dumps([(float(lat), float(lon)) for lon, lat in line]).encode()
                except (LookupError, TypeError, ValueError):
                    raise RoutingError("gave an answer that is not a route") from None
                self._cache.put({key: shape})
            path += map(tuple, json.loads(shape))
        return tuple(path)

    def _ask(self, service: str, points: list[str], query: str) -> Any:
        # The server ignores the profile named here: its data decides.
        address = (
            f"{self._server}/{service}/v1/foot/{';'.join(points)}?{query}&generate_hints=false"
        )
        try:
            response = requests.get(address, timeout=TIMEOUT_SECONDS, allow_redirects=False)
        except requests.Timeout:
            raise RoutingError("did not answer in time") from None
        except requests.RequestException:
            raise RoutingError("cannot be reached") from None
        try:
            answer = response.json()
            code = answer["code"]
        except (ValueError, LookupError, TypeError):
            raise RoutingError(f"answered with HTTP {response.status_code} and no result") from None
        if code != "Ok":
            error = _TooBigError if code == "TooBig" else RoutingError
            raise error(f"refused the request ({str(code)[:40]})")
        return answer
