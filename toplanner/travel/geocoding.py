"""Address search on a Nominatim server."""

from __future__ import annotations

import json
import math
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from geopy import exc
from geopy.adapters import RequestsAdapter, get_retry_after
from geopy.extra.rate_limiter import RateLimiter
from geopy.geocoders import Nominatim

from toplanner.errors import ServiceError
from toplanner.travel.cache import Cache
from toplanner.travel.position import Position
from toplanner.travel.vicinity import vicinity
from toplanner.version import VERSION

#: The public server allows one request a second, for a whole application.
SECONDS_BETWEEN = 1.1
#: The longest waits behind other searches, and for the whole of an answer.
QUEUE_SECONDS, ANSWER_SECONDS = 3.0, 6.0
#: After a 429 that names no wait, and whatever wait it names.
USUAL_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 60, 24 * 3600
MATCHES = 5

Box = tuple[Position, Position]


class Match(NamedTuple):
    label: str
    position: tuple[float, float]
    #: Of something that was found by its name.
    name: str = ""


class _OneTryAdapter(RequestsAdapter):
    """geopy's own retries and redirects bypass the rate limit, and sleep for any Retry-After."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(max_retries=0, **settings)
        self.session.max_redirects = 2


class Geocoder:
    """Keep one for each server, so that all visitors share its rate limit."""

    def __init__(
        self, server: str, cache_folder: Path, seconds_between: float = SECONDS_BETWEEN
    ) -> None:
        address = urlsplit(server if "://" in server else f"https://{server}")
        self._client = Nominatim(
            user_agent=f"toplanner/{VERSION}",
            domain=address.netloc + address.path.rstrip("/"),
            scheme=address.scheme,
            timeout=ANSWER_SECONDS,
            adapter_factory=_OneTryAdapter,
        )
        self._keep_distance = RateLimiter(
            lambda: None, min_delay_seconds=seconds_between, max_retries=0
        )
        self._queue = threading.Lock()
        self._paused_until = -math.inf
        self._cache = Cache(cache_folder, server)

    def search(self, text: str, near: Sequence[Position] = ()) -> list[Match]:
        """Prefers matches among the positions `near`. Answers or raises within about ten seconds."""
        query = " ".join(text.split())[:300]
        if not query:
            return []
        box = vicinity(near)
        key = query.casefold() + (f"\n{box}" if box else "")
        if (known := self._cache.get([key]).get(key)) is None:
            self._await_turn()
            known = json.dumps(self._fetch_in_time(query, box)).encode()
            self._cache.put({key: known})
        return [Match(label, (lat, lon)) for label, lat, lon in json.loads(known)]

    def _await_turn(self) -> None:
        self._refuse_while_paused()
        if not self._queue.acquire(timeout=QUEUE_SECONDS):
            raise ServiceError("The address server is busy with other searches. Try again shortly.")
        try:
            self._keep_distance()
        finally:
            self._queue.release()
        self._refuse_while_paused()

    def _refuse_while_paused(self) -> None:
        if (left := self._paused_until - time.monotonic()) > 0:
            wait = f"{math.ceil(left)} s" if left <= 90 else f"{math.ceil(left / 60)} min"
            raise ServiceError(
                f"The address server has had too many requests. Try again in {wait}."
            )

    def _fetch_in_time(self, query: str, box: Box | None) -> list[tuple[str, float, float]]:
        # A socket's timeout starts again with every byte, and does not cover the name's look-up.
        answer: Future[list[tuple[str, float, float]]] = Future()

        def fetch() -> None:
            try:
                answer.set_result(self._fetch(query, box))
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=fetch, daemon=True).start()
        try:
            return answer.result(ANSWER_SECONDS)
        except TimeoutError:
            raise ServiceError(
                "The address server did not answer in time. Try again later."
            ) from None

    def _fetch(self, query: str, box: Box | None) -> list[tuple[str, float, float]]:
        try:
            found = self._client.geocode(query, exactly_one=False, limit=MATCHES, viewbox=box) or []
            return [(place.address, place.latitude, place.longitude) for place in found]
        except exc.GeocoderRateLimited as error:
            self._pause(USUAL_PAUSE_SECONDS if error.retry_after is None else error.retry_after)
            cause = "has had too many requests. Try again"
        except (exc.GeocoderInsufficientPrivileges, exc.GeocoderAuthenticationFailure):
            cause = "refuses this dashboard (403). Tell its operator"
        except (exc.GeocoderTimedOut, exc.GeocoderUnavailable) as error:
            # A 503 may name a wait too.
            self._pause(get_retry_after(getattr(error.__cause__, "headers", {})) or 0)
            cause = "cannot be reached. Try again later"
        except (exc.GeopyError, ValueError, TypeError, AttributeError, OverflowError):
            cause = "gave an answer that cannot be used"
        self._refuse_while_paused()
        raise ServiceError(f"The address server {cause}.")

    def _pause(self, seconds: float) -> None:
        until = time.monotonic() + min(seconds, LONGEST_PAUSE_SECONDS)
        self._paused_until = max(self._paused_until, until)
