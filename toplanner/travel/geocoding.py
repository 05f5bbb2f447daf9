"""Address search on a Nominatim server."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from geopy import exc
from geopy.extra.rate_limiter import RateLimiter
from geopy.geocoders import Nominatim

from toplanner.errors import ServiceError
from toplanner.travel.cache import Cache
from toplanner.version import VERSION

#: The public server allows one request a second, for a whole application.
SECONDS_BETWEEN = 1.1
MATCHES = 5


class Match(NamedTuple):
    label: str
    position: tuple[float, float]


class Geocoder:
    """Keep one for each server, so that all visitors share its rate limit."""

    def __init__(
        self, server: str, cache_folder: Path, seconds_between: float = SECONDS_BETWEEN
    ) -> None:
        address = urlsplit(server if "://" in server else f"https://{server}")
        client = Nominatim(
            user_agent=f"toplanner/{VERSION}",
            domain=address.netloc + address.path.rstrip("/"),
            scheme=address.scheme,
            timeout=15,
        )
        self._ask = RateLimiter(
            client.geocode,
            min_delay_seconds=seconds_between,
            max_retries=0,
            swallow_exceptions=False,
        )
        self._cache = Cache(cache_folder, server)

    def search(self, text: str) -> list[Match]:
        query = " ".join(text.split())[:300]
        if not query:
            return []
        key = query.casefold()
        if (known := self._cache.get([key]).get(key)) is None:
            known = json.dumps(self._fetch(query)).encode()
            self._cache.put({key: known})
        return [Match(label, (lat, lon)) for label, lat, lon in json.loads(known)]

    def _fetch(self, query: str) -> list[tuple[str, float, float]]:
        try:
            found = self._ask(query, exactly_one=False, limit=MATCHES) or []
            return [(place.address, place.latitude, place.longitude) for place in found]
        except exc.GeocoderRateLimited:
            cause = "has had too many requests (429). Wait a minute and try again"
        except (exc.GeocoderInsufficientPrivileges, exc.GeocoderAuthenticationFailure):
            cause = "refuses this dashboard (403). Tell its operator"
        except (exc.GeocoderTimedOut, exc.GeocoderUnavailable):
            cause = "cannot be reached. Try again later"
        except (exc.GeopyError, ValueError, TypeError, AttributeError):
            cause = "gave an answer that cannot be used"
        raise ServiceError(f"The address server {cause}.")
