"""Street times and shapes from an OSRM server. Positions are (lat, lon), and times minutes."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import requests
from numpy.typing import NDArray

from toplanner.errors import InputError, ServiceError
from toplanner.problem import Floats
from toplanner.travel.position import Position
from toplanner.travel.street_cache import StreetCache, Table, spread

#: A server answers up to 10,000 cells, unless it is told otherwise.
BLOCK = 100
MAX_POINTS = 1_500
TIMEOUT_SECONDS = (5, 30)
#: So many of a trip's cached points are asked for again, to see whether the server has changed.
SAMPLE = 20
#: The wait for that answer, where the cache holds all that is needed.
CHECK_SECONDS = 3


class RoutingError(ServiceError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"The routing server {cause}. Try again, or plan with estimated times.")


class NoStreetError(RoutingError):
    def __init__(self, point: str) -> None:
        super().__init__("knows no street near one of the places (NoSegment)")
        self._point = point

    def concerns(self, position: Position) -> bool:
        return _text(position) == self._point


class _TooBigError(RoutingError):
    pass


def _text(position: Sequence[float]) -> str:
    return f"{position[1]:.6f},{position[0]:.6f}"


class Router:
    """Asks one server. Its tables hold the `measure`, which is "duration" or "distance"."""

    def __init__(self, server: str, cache_folder: Path, measure: str = "duration") -> None:
        if not server.startswith(("http://", "https://")):
            raise InputError("The routing server's address must begin with http:// or https://.")
        self._server = server.rstrip("/")
        self._cache_folder, self._measure = cache_folder, measure
        self._data_version = ""
        self._has_default_radius = False
        #: Whether the last table came from the cache while the server could not confirm it.
        self.unconfirmed = False

    def table(
        self, positions: Sequence[Position], on_progress: Callable[[int, int], None]
    ) -> tuple[Floats, Floats]:
        """The times, infinite where there is no way, and each point's metres from a street."""
        numbers = {text: number for number, text in enumerate(dict.fromkeys(map(_text, positions)))}
        points = list(numbers)
        if len(points) > MAX_POINTS:
            raise InputError(
                f"Street times are fetched for up to {MAX_POINTS:,} places, and this trip has "
                f"{len(points):,}. Keep fewer, or plan with estimated times."
            )
        subject = self._server if self._measure == "duration" else f"{self._server} {self._measure}"
        cache = StreetCache(self._cache_folder, subject)
        times, off_street = table = self._still_valid(cache, points)
        if np.isnan(times).any():
            try:
                self._fill(points, times, off_street, on_progress)
            finally:  # What has arrived need not be asked for again.
                cache.keep_table(points, table, self._data_version)
        order = [numbers[_text(position)] for position in positions]
        return times[np.ix_(order, order)] / 60, off_street[order]

    def kilometres(
        self, positions: Sequence[Position], on_progress: Callable[[int, int], None]
    ) -> Floats:
        """The lengths of the quickest ways, infinite where there is none."""
        router = Router(self._server, self._cache_folder, "distance")
        return router.table(positions, on_progress)[0] * 60 / 1000  # `table` divides by 60.

    def _still_valid(self, cache: StreetCache, points: list[str]) -> Table:
        """The cached times, or none if the server's data or profile is no longer theirs."""
        table, origin = cache.table(points), cache.origin
        cached = list(itertools.compress(points, ~np.isnan(table.off_street)))
        sample = list(dict.fromkeys([*spread(cached, SAMPLE), *origin.witnesses]))
        self.unconfirmed = False
        if not sample:
            return table
        complete, every = not np.isnan(table.seconds).any(), np.arange(len(sample))
        try:
            live = Table(*self._block(sample, every, every, CHECK_SECONDS if complete else None))
        except NoStreetError:  # It had one when it was cached.
            live = None
        except RoutingError:
            if not complete:
                raise
            self.unconfirmed = True
            return table
        same_version = self._data_version == origin.data_version
        if live and same_version and live.agrees_with(cache.table(sample)):
            return table
        cache.begin_edition()
        return cache.table(points)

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
        self,
        points: list[str],
        sources: NDArray[np.intp],
        targets: NDArray[np.intp],
        timeout: float | None = None,
    ) -> tuple[Floats, Floats]:
        count, listed = len(sources), [points[number] for number in (*sources, *targets)]
        indices = [";".join(map(str, part)) for part in (range(count), range(count, len(listed)))]
        query = f"sources={indices[0]}&destinations={indices[1]}"
        if self._measure != "duration":
            query += f"&annotations={self._measure}"
        try:
            answer = self._ask("table", listed, query, timeout)
        except _TooBigError:
            if max(count, len(targets)) <= 4:
                raise
            if count >= len(targets):
                times, off = zip(
                    *(
                        self._block(points, half, targets, timeout)
                        for half in np.array_split(sources, 2)
                    ),
                    strict=True,
                )
                return np.vstack(times), np.concatenate(off)
            times, off = zip(
                *(
                    self._block(points, sources, half, timeout)
                    for half in np.array_split(targets, 2)
                ),
                strict=True,
            )
            return np.hstack(times), off[0]
        try:
            seconds = np.array(answer[f"{self._measure}s"], float).reshape(count, len(targets))
            metres = np.array([source["distance"] for source in answer["sources"]], float).reshape(
                count
            )
        except (LookupError, TypeError, ValueError):
            what = "times" if self._measure == "duration" else "distances"
            raise RoutingError(f"gave an answer that is not a table of {what}") from None
        self._data_version = str(answer.get("data_version", ""))
        return np.where(np.isnan(seconds), np.inf, np.maximum(seconds, 0)), metres

    def path(self, positions: Sequence[Position]) -> tuple[Position, ...]:
        """The way along the streets through the positions, in their order.

        Ask for their table first: that is what drops the shapes of a server that has changed.
        """
        points = [point for point, _ in itertools.groupby(map(_text, positions))]
        cache = StreetCache(self._cache_folder, self._server)
        path: list[Position] = []
        for first in range(0, len(points) - 1, BLOCK - 1):
            part = points[first : first + BLOCK]
            if (shape := cache.shape(part)) is None:
                answer = self._ask(
                    "route", part, "overview=full&geometries=geojson&continue_straight=false"
                )
                try:
                    line = answer["routes"][0]["geometry"]["coordinates"]
                    shape = [[float(lat), float(lon)] for lon, lat in line]
                except (LookupError, TypeError, ValueError):
                    raise RoutingError("gave an answer that is not a route") from None
                cache.keep_shape(part, shape)
            path += [(lat, lon) for lat, lon in shape]
        return tuple(path)

    def _ask(
        self, service: str, points: list[str], query: str, timeout: float | None = None
    ) -> Any:
        # The server ignores the profile named here: its data decides.
        address = (
            f"{self._server}/{service}/v1/foot/{';'.join(points)}?{query}&generate_hints=false"
        )
        if self._has_default_radius:
            address += f"&radiuses={';'.join(['unlimited'] * len(points))}"
        try:
            response = requests.get(
                address, timeout=timeout or TIMEOUT_SECONDS, allow_redirects=False
            )
        except requests.Timeout:
            raise RoutingError("did not answer in time") from None
        except requests.RequestException:
            raise RoutingError("cannot be reached") from None
        try:
            answer = response.json()
            code = answer["code"]
        except (ValueError, LookupError, TypeError):
            raise RoutingError(f"answered with HTTP {response.status_code} and no result") from None
        if code == "NoSegment" and not self._has_default_radius:
            # One point beyond the server's radius fails them all. Without it, each has a distance.
            self._has_default_radius = True
            return self._ask(service, points, query, timeout)
        if code == "NoSegment":
            named = re.search(r"coordinate (\d{1,4})$", str(answer.get("message")))
            if named and int(named[1]) < len(points):
                raise NoStreetError(points[int(named[1])])
        if code != "Ok":
            error = _TooBigError if code == "TooBig" else RoutingError
            raise error(f"refused the request ({str(code)[:40]})")
        return answer
