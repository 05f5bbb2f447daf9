"""Looks up one line of a list, trying the ways in which its words can be read."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from toplanner.maps.box import km_between
from toplanner.maps.search.addresses import ADDRESS
from toplanner.maps.search.features import is_stay
from toplanner.maps.search.matches import MOST_CANDIDATES, Finder, Finding, Match, Query
from toplanner.maps.search.terms import terms_of
from toplanner.readers.lists.elsewhere import is_said_to_be_elsewhere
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
_AND = re.compile(r"(?i) (?:and|&|or|und|oder|et|ou|y|plus) | ?/ ?")
_ASIDE = re.compile(
    r"(?i) (?=(?:for|at|with|if|before|after|in the|on|to see|to get|because|but|which|is|are|has|looks?|"
    r"near|by|when|tickets?|tour|area|again|too|tonight|tomorrow|first|only)\b)"
)
_CAPITALS = re.compile(
    # A sentence's first word has a capital anyway, but it may begin a longer name.
    r"(?:(?<=\s)|^(?=\S+ [A-ZÀ-Þ]))"
    r"[A-ZÀ-Þ][\w'’.-]*(?:(?: (?:of|the|de|du|la|di|del|van|den|von))* [A-ZÀ-Þ][\w'’-]*)*"
)


def look_up(line: ListLine, finder: Finder) -> list[ListLine]:
    """Return the line as found, or with its candidates. If it names several places, return each."""
    finding = _with_address(line, finder)
    names = _AND.split(line.name)
    may_be_several = not finding.is_sure or _is_one_of(finding, names, line, finder)
    if may_be_several and (lines := _as_several(line, finder, names)):
        return [*lines, *_further(line, lines[0].match, finder)]
    if not finding.is_sure:
        line, finding = _without_aside(line, finding, finder)
    if not finding.is_sure and len(line.name.split()) > 4:
        sentence = replace(
            line, place=replace(line.place, note=joined_remarks(line.name, line.place.note))
        )
        lines = _as_several(sentence, finder, _CAPITALS.findall(line.name), least=1)
        if any(part.match for part in lines):
            # A single word that the map lacks may be `I` or `Saturday`.
            return [part for part in lines if part.match or part.candidates or " " in part.name]
    further = _further(line, finding.sure, finder)
    if further and line.place.note == ", ".join(line.others):
        line = replace(line, place=replace(line.place, note=""))
    return [_settled(line, finding), *further]


def _find(text: str, line: ListLine, finder: Finder) -> Finding:
    context = " ".join([line.heading, line.place.category, line.address, line.place.note[:200]])
    finding = finder.find(Query(text, context.strip(), line.near))
    if finding.sure is None or finding.is_settled:
        return finding
    # A city's name on a list for that city is a title, and no stop.
    is_too_wide = finding.sure.category in ("City", "Country")
    is_doubtful = is_too_wide or is_said_to_be_elsewhere(text, line, finding.sure.position)
    return finding._replace(is_sure=not is_doubtful)


def _is_one_of(finding: Finding, names: list[str], line: ListLine, finder: Finder) -> bool:
    """Return whether the match for `A and B` is just A, for which B was taken to say where it lies."""
    whole = finding.sure
    if whole is None or finding.is_settled or len(names) != 2:
        return False
    own = {term.meaning for term in terms_of(whole.name)}
    if sum(own.isdisjoint(term.meaning for term in terms_of(name)) for name in names) != 1:
        return False
    parts = [_find(name, line, finder) for name in names]
    is_a_part = any(match.name == whole.name for part in parts for match in part.candidates)
    return is_a_part and any(part.sure not in (None, whole) for part in parts)


def _with_address(line: ListLine, finder: Finder) -> Finding:
    """Look for the name and the address. Where both are found, they must agree."""
    named = _find(line.name, line, finder)
    if named.is_settled or line.address in ("", line.name):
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
    # A name that several places on the map have is no remark either.
    has_namesakes = any(
        not name.islower() and terms_of(name) == terms_of(match.name)
        for name, finding in places.items()
        for match in finding.candidates[:1]
    )
    return [
        _settled(_part(alone, name, at), finding)
        for at, (name, finding) in enumerate(places.items() if sure or has_namesakes else (), 10)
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
