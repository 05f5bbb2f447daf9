"""Looks up names and addresses on a server, and judges its answers as a map's are judged."""

from __future__ import annotations

import re

from toplanner.maps.box import Box
from toplanner.maps.search.addresses import AddressIndex
from toplanner.maps.search.features import Feature, Standing, feature_of
from toplanner.maps.search.index import NameIndex
from toplanner.maps.search.matches import MOST_CANDIDATES, Finding, Match, Query
from toplanner.maps.search.verdict import match_of
from toplanner.travel.geocoding import Geocoder, Hit, Scope


class OnlineFinder:
    """Searches a server within a box, or with `may_leave`, only starts there.

    `region` names the destination.
    """

    def __init__(
        self, geocoder: Geocoder, box: Box | None, region: str = "", may_leave: bool = False
    ) -> None:
        corners = box and ((box.south, box.west), (box.north, box.east))
        self._geocoder, self._region = geocoder, region
        self._scope = Scope(corners, is_bounded=not may_leave)

    def find(self, query: Query) -> Finding:
        """Return what the query may mean. The server's first answer is never sure for that alone."""
        text = re.sub(r"(?i)^the\s+", "", query.text)
        hits = self._geocoder.search(text, self._scope, "en")
        finding = self._judged(query, hits)
        if hits and not finding.is_sure and self._geocoder.translates:
            # It matches names in all languages but answers in one, so the local ones may fit better.
            local = {hit.position: hit.name for hit in self._geocoder.search(text, self._scope, "")}
            finding = self._judged(query, hits, local)
        return finding

    def _judged(
        self, query: Query, hits: list[Hit], local: dict[tuple[float, float], str] | None = None
    ) -> Finding:
        named = [_feature(hit, (local or {}).get(hit.position, "")) for hit in hits if hit.name]
        towns = " ".join(dict.fromkeys([self._region, *(hit.town for hit in hits[:1])]))
        # With no destination, the town of the first answer may be the very thing in doubt.
        finding = NameIndex(named, towns if self._scope.is_bounded else self._region).find(query)
        if finding.is_sure:
            return finding
        streets: dict[str, list[tuple[object, ...]]] = {}
        for hit in (hit for hit in hits if hit.street and hit.number):
            house = hit.number, *hit.position, f"{hit.postcode} {hit.town}".strip()
            streets.setdefault(hit.street, []).append(house)
        houses = AddressIndex(streets).find(query)
        # What the server found by a name that it did not show may still be what was meant.
        features = (_feature(hit, "") for hit in hits[:2])
        rest = [match_of(feature) for feature in features if feature.standing != Standing.SIGN]
        distinct: dict[object, Match] = {}
        for match in (*houses.candidates, *finding.candidates, *rest):
            distinct.setdefault(match.position, match)
        return Finding(list(distinct.values())[:MOST_CANDIDATES], houses.is_sure)


def _feature(hit: Hit, local_name: str) -> Feature:
    street = f"{hit.street} {hit.number}".strip()
    tags = {**hit.tags, "name": hit.name or street or hit.town or "Place", "loc_name": local_name}
    where = ", ".join(part for part in (street, hit.town) if part and part != tags["name"])
    feature = feature_of(tags, hit.position, where=where)
    return feature._replace(link=feature.link or hit.link)
