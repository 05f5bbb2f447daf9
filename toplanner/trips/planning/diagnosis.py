"""Says why a trip has no plan: which of its rules clash, and which changes are known to help."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from toplanner.messages.impossibility import CLASH, REMEDIES
from toplanner.plan import Status
from toplanner.stopping import ShouldStop, never
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.conflicts import (
    RuleKind,
    TripRule,
    describe_conflict,
    find_conflict,
    rules_of,
    without_rules,
)
from toplanner.trips.planning.feasibility import FeasibilityCheck
from toplanner.trips.planning.remedies import Remedy, RemedySearch

MOST_REMEDIES = 8
#: So many clashes that have no place in common are named, and so many chains of remedies offered.
MOST_CLASHES, MOST_CHAINS = 3, 3
#: A clash of more places than this is a matter of too much to see, and the next would be the same.
FEW_PLACES = 2


@dataclass(frozen=True)
class Diagnosis:
    """Why a trip has no plan, and what would help."""

    #: Each clash is a few sentences on rules that cannot all be kept.
    clashes: tuple[tuple[str, ...], ...] = ()
    remedies: tuple[Remedy, ...] = ()


def diagnose(
    trip: Trip,
    seconds: float,
    on_progress: Callable[[Diagnosis], None] | None = None,
    should_stop: ShouldStop = never,
) -> Diagnosis:
    """Find the rules that clash in a trip that seems to have no plan, and remedies for it."""
    report, check = on_progress or (lambda _: None), FeasibilityCheck(seconds, should_stop)
    if (first := check(trip)).plan is not None:
        return Diagnosis()
    conflicts = _conflicts_of(trip, check.within(seconds / 3))
    found = Diagnosis()
    if first.is_impossible or conflicts[0] != rules_of(trip):
        found = Diagnosis(tuple(tuple(describe_conflict(trip, c)) for c in conflicts if c))
    report(found)
    for remedy in islice(_remedies(trip, conflicts, check), MOST_REMEDIES):
        found = replace(found, remedies=(*found.remedies, remedy))
        report(found)
    return found


def with_diagnosis(
    trip: Trip, itinerary: Itinerary, seconds: float, should_stop: ShouldStop = never
) -> Itinerary:
    """Return the result of a solve. If it is impossible, its warnings gain clashes and remedies."""
    if itinerary.status is not Status.INFEASIBLE or seconds <= 0:
        return itinerary
    found = diagnose(trip, seconds, should_stop=should_stop)
    notes = [CLASH(rules=list(clash)) for clash in found.clashes]
    if found.remedies:
        notes.append(REMEDIES(changes=[remedy.text for remedy in found.remedies]))
    cause, *others = itinerary.warnings
    return replace(itinerary, warnings=(cause, *notes, *others))


def _visits_in(conflict: list[TripRule]) -> list[TripRule]:
    return [rule for rule in conflict if rule.kind is RuleKind.VISIT]


def _conflicts_of(trip: Trip, check: FeasibilityCheck) -> list[list[TripRule]]:
    """Return a conflict, and any further ones that remain once its places are made optional."""
    conflicts = [find_conflict(trip, check)]
    while len(conflicts) < MOST_CLASHES and 0 < len(_visits_in(conflicts[-1])) <= FEW_PLACES:
        trip = without_rules(trip, _visits_in(conflicts[-1]))
        if not check(trip).is_impossible:
            break
        conflicts.append(find_conflict(trip, check))
    return conflicts


def _remedies(
    trip: Trip, conflicts: list[list[TripRule]], check: FeasibilityCheck
) -> Iterator[Remedy]:
    """Yield single changes, then chains with a change for each conflict, then a last resort."""
    rules = list(dict.fromkeys(rule for conflict in conflicts for rule in conflict))
    search = RemedySearch(trip, rules, check)
    yield from search.adjustments()
    is_enough = False
    for remedy in search.concessions():
        is_enough = True
        yield remedy
    for remedy in islice(_chains(trip, conflicts, check), MOST_CHAINS) if conflicts[1:] else ():
        is_enough = True
        yield remedy
    if not is_enough and (several := search.giving_up_several()):
        yield several


def _chains(
    trip: Trip, conflicts: list[list[TripRule]], check: FeasibilityCheck
) -> Iterator[Remedy]:
    """Yield each remedy for the first conflict, joined to the first that works for the others."""
    first, *others = conflicts
    later = [rule for conflict in others for rule in _visits_in(conflict)]
    search = RemedySearch(trip, first, lambda changed: check(without_rules(changed, later)))
    for remedy in (r for part in (search.adjustments, search.concessions) for r in part()):
        if not others:
            yield remedy
        # A change that helps alone has been offered already.
        elif check(remedy.trip).is_impossible:
            remaining = _conflicts_of(remedy.trip, check)
            if len(remaining) < len(conflicts):
                for rest in islice(_chains(remedy.trip, remaining, check), 1):
                    text = f"{remedy.text}, and {rest.text[0].lower()}{rest.text[1:]}"
                    yield replace(rest, text=text)
