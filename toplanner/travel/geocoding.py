"""Asks a Photon or a Nominatim server for places by their names or addresses."""

from __future__ import annotations

import json
import math
import threading
import time
from abc import ABC, abstractmethod
from concurrent.futures import Future
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from geopy import exc
from geopy.adapters import RequestsAdapter, get_retry_after
from geopy.extra.rate_limiter import RateLimiter
from geopy.geocoders import Nominatim, Photon

from toplanner.errors import ServiceError
from toplanner.travel.cache import Cache
from toplanner.travel.position import Position
from toplanner.version import VERSION

#: The public Nominatim allows one request a second for a whole application, and Photon gets no more.
SECONDS_BETWEEN = 1.1
#: The longest waits behind other searches, and for the whole of an answer.
QUEUE_SECONDS, ANSWER_SECONDS = 3.0, 6.0
#: After a 429 that names no wait, and whatever wait it names.
USUAL_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 60, 24 * 3600
#: A sight may come after the stops and shops that are named after it.
MOST_HITS = 10
_OBJECT_TYPES = {"N": "node", "W": "way", "R": "relation"}


class Scope(NamedTuple):
    """Where to search: a box's south-west and north-east corners, and whether to stay within it."""

    corners: tuple[Position, Position] | None = None
    is_bounded: bool = False


class Hit(NamedTuple):
    """One of a server's answers. A house has no name."""

    name: str
    position: Position
    #: As many of its OpenStreetMap tags as the server tells.
    tags: dict[str, str]
    street: str = ""
    number: str = ""
    postcode: str = ""
    town: str = ""
    #: Its page on openstreetmap.org.
    link: str = ""


class _OneTryAdapter(RequestsAdapter):
    """geopy's own retries and redirects bypass the rate limit, and sleep for any Retry-After."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(max_retries=0, **settings)
        self.session.max_redirects = 2


class Geocoder(ABC):
    """A client of one server. Keep one for each server, so that all visitors share its rate limit."""

    #: Whether the server gives each name in one language only, which a request chooses.
    translates = False
    _client_class: Any

    def __init__(
        self, server: str, cache_folder: Path, seconds_between: float = SECONDS_BETWEEN
    ) -> None:
        address = urlsplit(server if "://" in server else f"https://{server}")
        #: The server as a button names it.
        self.host = address.netloc.rpartition("@")[2]
        self._client = self._client_class(
            user_agent=f"toplanner/{VERSION}",
            domain=address.netloc + address.path.rstrip("/").removesuffix("/api"),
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

    def search(self, text: str, scope: Scope | None = None, language: str = "") -> list[Hit]:
        """Return the server's answers, or raise a ServiceError, within about ten seconds."""
        query, scope = " ".join(text.split())[:300], scope or Scope()
        if not query:
            return []
        key = json.dumps([query.casefold(), scope, language if self.translates else ""])
        if (known := self._cache.get([key]).get(key)) is None:
            self._await_turn()
            known = json.dumps(self._fetch_in_time(query, scope, language)).encode()
            self._cache.put({key: known})
        return [Hit(name, (lat, lon), *rest) for name, (lat, lon), *rest in json.loads(known)]

    @abstractmethod
    def _ask(self, query: str, scope: Scope, language: str) -> list[Hit]:
        """Make one request."""

    def _await_turn(self) -> None:
        self._refuse_while_paused()
        if not self._queue.acquire(timeout=QUEUE_SECONDS):
            raise ServiceError(f"{self.host} is busy with other searches. Try again shortly.")
        try:
            self._keep_distance()
        finally:
            self._queue.release()
        self._refuse_while_paused()

    def _refuse_while_paused(self) -> None:
        if (left := self._paused_until - time.monotonic()) > 0:
            wait = f"{math.ceil(left)} s" if left <= 90 else f"{math.ceil(left / 60)} min"
            raise ServiceError(f"{self.host} has had too many requests. Try again in {wait}.")

    def _fetch_in_time(self, query: str, scope: Scope, language: str) -> list[Hit]:
        # A socket's timeout starts again with every byte, and does not cover the name's look-up.
        answer: Future[list[Hit]] = Future()

        def fetch() -> None:
            try:
                answer.set_result(self._fetch(query, scope, language))
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=fetch, daemon=True).start()
        try:
            return answer.result(ANSWER_SECONDS)
        except TimeoutError:
            raise ServiceError(f"{self.host} did not answer in time. Try again later.") from None

    def _fetch(self, query: str, scope: Scope, language: str) -> list[Hit]:
        try:
            return self._ask(query, scope, language)[:MOST_HITS]
        except exc.GeocoderRateLimited as error:
            self._pause(USUAL_PAUSE_SECONDS if error.retry_after is None else error.retry_after)
            cause = "has had too many requests. Try again"
        except (exc.GeocoderInsufficientPrivileges, exc.GeocoderAuthenticationFailure):
            cause = "refuses this dashboard (403). Tell its operator"
        except (exc.GeocoderTimedOut, exc.GeocoderUnavailable) as error:
            # A 503 may name a wait too.
            self._pause(get_retry_after(getattr(error.__cause__, "headers", {})) or 0)
            cause = "cannot be reached. Try again later"
        except (exc.GeopyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
            cause = "gave an answer that cannot be used"
        self._refuse_while_paused()
        raise ServiceError(f"{self.host} {cause}.")

    def _pause(self, seconds: float) -> None:
        until = time.monotonic() + min(seconds, LONGEST_PAUSE_SECONDS)
        self._paused_until = max(self._paused_until, until)


class PhotonGeocoder(Geocoder):
    """A Photon server, which tolerates typing errors."""

    translates = True
    _client_class = Photon

    def _ask(self, query: str, scope: Scope, language: str) -> list[Hit]:
        centre = scope.corners and tuple(
            round(sum(axis) / 2, 3) for axis in zip(*scope.corners, strict=True)
        )
        found = self._client.geocode(
            query,
            exactly_one=False,
            limit=MOST_HITS,
            language=language,
            location_bias=centre,
            bbox=scope.corners if scope.is_bounded else None,
        )
        hits = []
        for place in found or []:
            about = _texts(place.raw["properties"])
            tags = {about.get("osm_key", ""): about.get("osm_value", "")}
            hit = Hit(
                about.get("name", ""),
                (place.latitude, place.longitude),
                _texts(place.raw["properties"].get("extra")) | tags,
                about.get("street", ""),
                about.get("housenumber", ""),
                about.get("postcode", ""),
                about.get("city", ""),
                _page_of(about),
            )
            hits.append(hit)
        return hits


class NominatimGeocoder(Geocoder):
    """A Nominatim server, which tells all of a place's names and tags."""

    _client_class = Nominatim

    def _ask(self, query: str, scope: Scope, language: str) -> list[Hit]:
        found = self._client.geocode(
            query,
            exactly_one=False,
            limit=MOST_HITS,
            viewbox=scope.corners,
            bounded=scope.is_bounded and bool(scope.corners),
            addressdetails=True,
            extratags=True,
            namedetails=True,
        )
        hits = []
        for place in found or []:
            about, address = _texts(place.raw), _texts(place.raw.get("address"))
            tags = _texts(place.raw.get("extratags")) | _texts(place.raw.get("namedetails"))
            first, _, rest = about.get("display_name", "").partition(", ")
            towns = (address.get(key) for key in ("city", "town", "village"))
            hit = Hit(
                about.get("name") or ("" if "house_number" in address else first),
                (place.latitude, place.longitude),
                tags | {about.get("class", ""): about.get("type", "")},
                address.get("road", ""),
                address.get("house_number", ""),
                address.get("postcode", ""),
                next(filter(None, towns), rest),
                _page_of(about),
            )
            hits.append(hit)
        return hits


def _texts(values: Any) -> dict[str, str]:
    """Return the plain values of a JSON object as texts that can be stored."""
    pairs = values.items() if isinstance(values, dict) else ()
    return {
        key: str(value)[:500].encode(errors="replace").decode()
        for key, value in pairs
        if isinstance(value, str | int)
    }


def _page_of(about: dict[str, str]) -> str:
    kind, number = _OBJECT_TYPES.get(about.get("osm_type", "")[:1].upper()), about.get("osm_id", "")
    return f"https://www.openstreetmap.org/{kind}/{number}" if kind and number.isdecimal() else ""
