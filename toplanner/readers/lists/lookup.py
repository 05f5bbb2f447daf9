"""Looks up one line of a list, trying the ways in which its words can be read."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from toplanner.maps.box import km_between
from toplanner.maps.search.addresses import ADDRESS
from toplanner.maps.search.features import is_stay
from toplanner.maps.search.matches import MOST_CANDIDATES, Finder, Finding, Match, Query
from toplanner.readers.lists.items import is_remark, joined_remarks
from toplanner.trips.model.list_lines import ListLine, Suggestion

#: A place lies within so many km of its address.
AT_ADDRESS_KM = 0.25
#: A hotel with this fame may be on a list to be looked at.
FAMOUS_HOTEL = 15
#: After a name, these only say where it is.
_WHEREABOUTS = {
    ADDRESS,
    "Street",
    "Country",
    "City",
    "Town",
    "Village",
    "Suburb",
    "Borough",
    "State",
}
_SQUARES = {"Square or street", "Square", "Market"}
_AND = re.compile(r"(?i) (?:and|&|or|und|et|y|plus) | ?/ ?")
_ASIDE = re.compile(
    r"(?i) (?=(?:for|at|with|if|before|after|in the|on|to see|to get|because|but|which|is|are|has|looks?|"
    r"near|by|when|tickets?|tour|area|again|too|tonight|tomorrow|first|only)\b)"
)
_CAPITALS = re.compile(
    r"(?<=\s)[A-ZÀ-Þ][\w'’.-]*(?:(?: (?:of|the|de|du|la|di|del|van|den|von))* [A-ZÀ-Þ][\w'’-]*)*"
)


def look_up(line: ListLine, finder: Finder) -> list[ListLine]:
    """Return the line as found, or with its candidates. If it names several places, return each."""
    finding = _with_address(line, finder)
    if not finding.is_sure:
        if lines := _as_several(line, finder, _AND.split(line.name)):
            return [*lines, *_further(line, lines[0].match, finder)]
        line, finding = _without_aside(line, finding, finder)
    if not finding.is_sure and len(line.name.split()) > 4:
        sentence = replace(
            line, place=replace(line.place, note=joined_remarks(line.name, line.place.note))
        )
        lines = _as_several(sentence, finder, _CAPITALS.findall(line.name), least=1)
        if found := [part for part in lines if part.match]:
            return found
    further = _further(line, finding.sure, finder)
    if further and line.place.note == ", ".join(line.others):
        line = replace(line, place=replace(line.place, note=""))
    return [_settled(line, finding), *further]


def _find(text: str, line: ListLine, finder: Finder) -> Finding:
    context = " ".join([line.heading, line.place.category, line.address, line.place.note[:200]])
    finding = finder.find(Query(text, context.strip(), line.near))
    # A city's name on a list for that city is a title, and no stop.
    is_too_wide = finding.sure and finding.sure.category in ("City", "Country")
    return finding._replace(is_sure=False) if is_too_wide else finding


def _with_address(line: ListLine, finder: Finder) -> Finding:
    """Look for the name and the address. Where both are found, they must agree."""
    named = _find(line.name, line, finder)
    if line.address in ("", line.name):
        return named
    house = _find(line.address, line, finder)
    if house.sure is None or house.sure.category != ADDRESS:
        return (
            named if named.is_sure else Finding(_distinct([*named.candidates, *house.candidates]))
        )
    there = house.sure.position
    close = [m for m in named.candidates if km_between(m.position, there) < AT_ADDRESS_KM]
    if close and (named.sure in close or km_between(close[0].position, there) < 0.04):
        return Finding(_distinct([*close, *named.candidates]), True)
    return Finding(_distinct([house.sure, *named.candidates]), not named.is_sure)


def _as_several(line: ListLine, finder: Finder, names: list[str], least: int = 2) -> list[ListLine]:
    """Return a line for each of the names, or none if too few of them seem to be places."""
    names = [name.strip(" .") for name in names if name.strip(" .")]
    if not least <= len(names) <= 6:
        return []
    findings = {name: _find(name, line, finder) for name in names}
    if not any(finding.is_sure for finding in findings.values()):
        return []
    # In `Cathedral and a long lunch`, the second part is a remark.
    asides = [
        n for n, found in findings.items() if not found.is_sure and (is_remark(n) or n.islower())
    ]
    line = replace(line, place=replace(line.place, note=joined_remarks(*asides, line.place.note)))
    kept = [name for name in findings if name not in asides]
    lines = [_settled(_part(line, name, at), findings[name]) for at, name in enumerate(kept)]
    # Half of `Bread & Roses` may well be the name of something else.
    is_minor = all(found.sure.fame < FAMOUS_HOTEL for found in findings.values() if found.sure)
    return [] if least > 1 and is_minor and not all(f.is_sure for f in findings.values()) else lines


def _without_aside(line: ListLine, finding: Finding, finder: Finder) -> tuple[ListLine, Finding]:
    """Try `Westpark` for `Westpark for a run`. What is cut off becomes a remark."""
    name, *aside = _ASIDE.split(line.name, maxsplit=1)
    if not aside:
        return line, finding
    place = replace(line.place, name=name, note=joined_remarks(*aside, line.place.note))
    shorter = _find(name, replace(line, place=place), finder)
    # In `Museum for Communication`, the rest is part of the name.
    if shorter.is_sure and (
        aside[0].islower() or aside[0].startswith(("near", "by", "before", "after"))
    ):
        return replace(line, place=place), shorter
    return line, Finding(_distinct([*finding.candidates, *shorter.candidates]))


def _further(line: ListLine, first: Match | None, finder: Finder) -> list[ListLine]:
    """Return lines for the names after the first, if they are places and do not just say where it is."""
    alone = replace(line, place=replace(line.place, note=""), address="")
    findings = {name: _find(re.sub("(?i)^and ", "", name), alone, finder) for name in line.others}
    places = {
        name: finding
        for name, finding in findings.items()
        if not (finding.candidates and finding.candidates[0].category in _WHEREABOUTS)
    }
    sure = [finding.sure for finding in places.values() if finding.sure]
    is_one_square = len(findings) == 1 and sure and sure[0].category in _SQUARES
    if is_one_square and (
        not first or km_between(first.position, sure[0].position) < AT_ADDRESS_KM
    ):
        return []
    return [
        _settled(_part(alone, name, at), finding)
        for at, (name, finding) in enumerate(places.items() if sure else (), 10)
        if finding.is_sure or not name.islower()
    ]


def _part(line: ListLine, name: str, number: int) -> ListLine:
    """Return a line for one of the places that a line names. A time and a length go with the first."""
    if number == 0:
        return replace(line, place=replace(line.place, name=name))
    place = replace(line.place, name=name, link="", id=f"{line.id}.{number}")
    shared = tuple(s for s in line.suggestions if s.kind in ("must", "day"))
    return replace(line, place=place, suggestions=shared)


def _settled(line: ListLine, finding: Finding) -> ListLine:
    # Another search may have had the better candidates.
    candidates = _distinct([*finding.candidates, *line.candidates])
    line = replace(line, status="open", candidates=candidates, others=())
    return found_at(line, finding.sure) if finding.sure else line


def found_at(line: ListLine, match: Match) -> ListLine:
    """Return the line as found there. A hotel is suggested as the start, unless it is a sight too."""
    is_hotel = is_stay(match.category) and match.fame < FAMOUS_HOTEL
    if is_hotel and not line.suggestions and not line.place.role:
        line = replace(line, suggestions=(Suggestion("hotel", line.name),))
    return line.with_match(match)


def _distinct(matches: Iterable[Match]) -> tuple[Match, ...]:
    by_spot: dict[object, Match] = {}
    for match in matches:
        by_spot.setdefault((match.name, *(round(value, 3) for value in match.position)), match)
    return tuple(by_spot.values())[:MOST_CANDIDATES]
