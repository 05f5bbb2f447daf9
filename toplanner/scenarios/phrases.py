"""The phrases in which verdicts and recommendations set one scenario against another."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from toplanner import wording
from toplanner.messages.plans import NO_LONGER_FITS
from toplanner.scenarios.ranking import changes_count, way_counts
from toplanner.scenarios.scenario import Outcome, Scenario
from toplanner.trips.evaluation.violations import violation_sentences
from toplanner.trips.explanation.impossibility import cause_of
from toplanner.trips.explanation.summary import own_km, way_of_travel
from toplanner.trips.model.trip import tour_noun

#: A smaller difference in time is not worth a word. In minutes, and on a plane.
NOTABLE_MINUTES, NOTABLE_ON_PLANE = 5, 0.01


def names(scenario: Scenario, indices: Sequence[int], most: int) -> str:
    """List places of the scenario's trip. The top places have a star."""
    labels = scenario.trip.places.labels
    starred = (f"{labels[i]} ★" if i in scenario.top else labels[i] for i in indices)
    return wording.joined(starred, most)


def score_gap(scenario: Scenario, other: Scenario) -> str:
    """Return how the scenario's score differs from the other's, such as `12% more`."""
    gap = scenario.score - other.score
    way = "more" if gap > 0 else "less"
    if min(scenario.score, other.score) <= 0:
        return f"{wording.number(abs(gap))} {way}"
    percent = 100 * abs(gap) / other.score
    if percent < 1:
        return f"under 1% {way}"
    # A plan that scores something does not score 100% less.
    return f"{round(percent) if gap > 0 else min(round(percent), 99):,}% {way}"


def top_text(scenario: Scenario) -> str:
    """Return words such as `7 of the top 9`, or "" if no places stand out."""
    count, visited = len(scenario.top), scenario.top_visited
    return f"{'all' if visited == count else visited} of the top {count}" if count else ""


def extra_tours(scenario: Scenario, other: Scenario) -> str:
    """Return words such as `1 more day and night`, or "" if both have as many tours."""
    gap = scenario.tours - other.tours
    if not gap:
        return ""
    count, way = abs(gap), "more" if gap > 0 else "fewer"
    noun = tour_noun(scenario.trip)
    has_nights = noun == "day" and scenario.nights - other.nights == gap
    nouns = (wording.plural(count, word) for word in ([noun, "night"] if has_nights else [noun]))
    return f"{count} {way} {' and '.join(nouns)}"


def _amount(time: float, planar: bool) -> str:
    text = wording.duration(time, planar)
    return f"{text} {'unit' if text == '1' else 'units'}" if planar else text


def extra_time(scenario: Scenario, gap: float) -> str:
    """Return a difference in time, such as `40 min less`, or "" if it is too small to matter."""
    planar = scenario.trip.planar
    if abs(gap) < (NOTABLE_ON_PLANE if planar else NOTABLE_MINUTES):
        return ""
    return f"{_amount(abs(gap), planar)} {'more' if gap > 0 else 'less'}"


def extra_money(scenario: Scenario, other: Scenario) -> str:
    """Return words such as `€120 more`, or "" if the costs are equal or cannot be compared."""
    if scenario.cost is None or other.cost is None:
        return ""
    gap = scenario.cost - other.cost
    if abs(gap) < 0.005 or scenario.trip.places.currency != other.trip.places.currency:
        return ""
    text = f"{scenario.money(abs(gap))} {'more' if gap > 0 else 'less'}"
    if not scenario.costs.are_given:
        return f"{text} for {scenario.priced_parts}"
    # With no currency, nothing else would say that the number is money.
    return text if scenario.trip.places.currency else f"{text} in costs"


def extra_size(scenario: Scenario, other: Scenario) -> str:
    """Return what the scenario asks for beyond the other: tours, or else time. "" if it is nothing."""
    if scenario.tours > other.tours:
        return extra_tours(scenario, other)
    trip, gap = scenario.trip, scenario.time_allowed - other.time_allowed
    longer = trip.settings.tmax - other.trip.settings.tmax
    if gap > 0 and scenario.tours == other.tours and math.isclose(gap, longer * scenario.tours):
        return f"{_amount(longer, trip.planar)} more time a {tour_noun(trip)}"
    if gap > 0:
        return f"{_amount(gap, trip.planar)} more time in all"
    return "longer days" if scenario.strain > other.strain else _extra_way(scenario, other)


def extra_changes(scenario: Scenario, other: Scenario) -> str:
    """Return words such as `2 more changes of hotel`, or "" if both have as many."""
    gap = scenario.changes - other.changes
    way = "more" if gap > 0 else "fewer"
    return f"{abs(gap)} {way} {wording.plural(abs(gap), 'change')} of hotel" if gap else ""


def _extra_way(scenario: Scenario, other: Scenario) -> str:
    """Return how much more the scenario changes hotel or travels, if its rule on that is not the other's."""
    if changes_count([scenario, other]) and scenario.changes > other.changes:
        return extra_changes(scenario, other)
    ours, theirs = scenario.trip.in_force, other.trip.in_force
    km, other_km = (own_km(s.plan.tours) or 0.0 for s in (scenario, other))
    if ours.max_km != theirs.max_km and km > other_km + 0.05 and not scenario.trip.planar:
        return f"{km - other_km:.1f} km more {way_of_travel(scenario.trip) or 'on the way'}"
    if way_counts([scenario, other]) and scenario.travel > other.travel + 0.5:
        return f"{_amount(scenario.travel - other.travel, scenario.trip.planar)} more on the way"
    return ""


def lateness(scenario: Scenario) -> str:
    """Return a clause on how likely the plan's tightest tour is to end on time."""
    chance = wording.chance(scenario.on_time or 0)
    return f"its tightest {tour_noun(scenario.trip)} is {chance} likely to end on time"


def trouble(scenario: Scenario) -> str:
    """Return what can follow the name of a scenario that is not planned, with the cause."""
    plan = scenario.plan
    if scenario.outcome is Outcome.IMPOSSIBLE:
        return f"has no plan. {cause_of(plan)}".rstrip()
    if scenario.outcome is Outcome.PENDING:
        return "has not been planned yet."
    if NO_LONGER_FITS.find_in(plan.warnings):
        return "no longer fits the travel times or the opening hours."
    return f"breaks a rule. {violation_sentences(scenario.trip, plan)[0]}"


def grouped(tails: Sequence[tuple[Scenario, str]]) -> Iterator[str]:
    """Yield a sentence for each tail, once for all the scenarios that have it."""
    groups: dict[str, list[str]] = {}
    for scenario, tail in tails:
        groups.setdefault(tail, []).append(scenario.quoted)
    for tail, quoted in groups.items():
        yield f"{'Each of ' if len(quoted) > 1 else ''}{wording.joined(quoted, 6)} {tail}"
