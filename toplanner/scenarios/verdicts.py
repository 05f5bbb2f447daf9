"""The verdict on any two scenarios, in a traveller's words."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from toplanner import wording
from toplanner.plan import Status
from toplanner.scenarios import phrases
from toplanner.scenarios.causes import break_difference, causes, visited_hotels
from toplanner.scenarios.differences import have_one_scale, only_in
from toplanner.scenarios.ranking import is_riskier, ranked
from toplanner.scenarios.scenario import KEPT, Outcome, Scenario
from toplanner.scenarios.setting_texts import setting_changes
from toplanner.trips.explanation.stays import stays_text
from toplanner.trips.explanation.summary import distance_text, own_km, way_of_travel
from toplanner.trips.model.trip import tour_noun
from toplanner.units import METRIC, Units

MOST_NAMED = 12
#: A smaller share of the score is "almost nothing".
ALMOST_NOTHING = 0.05


class Verdict(NamedTuple):
    """The answer for two scenarios, with the sentences that back it."""

    headline: str
    details: list[str]
    #: The one to choose, or None if neither can be preferred.
    winner: Scenario | None = None


def verdict(first: Scenario, second: Scenario, units: Units = METRIC) -> Verdict:
    """Say which of two scenarios to choose, what is gained and lost, what that costs, and why."""
    if outdated := [scenario.quoted for scenario in (first, second) if scenario.is_outdated]:
        since = f"The trip has changed since the plan for {' and for '.join(outdated)} was made."
        return Verdict("There is no verdict until you compare again.", [since])
    if not (first.is_planned and second.is_planned):
        return _without_two_plans(first, second, units)
    if obstacle := _obstacle(first, second):
        return Verdict(obstacle, list(_details(first, second, units, with_scores=False)))
    winner, loser = ranked([first, second])
    higher, lower = (loser, winner) if loser.score > winner.score else (winner, loser)
    details = list(_details(higher, lower, units, with_scores=True))
    if reason := _reason(winner, loser):
        return Verdict(f"Choose {winner.quoted}. {reason}", details, winner)
    return Verdict("These two are equally good: they have the same score.", details)


def _obstacle(first: Scenario, second: Scenario) -> str:
    """Return why two planned scenarios cannot be judged by their scores, or ""."""
    if not have_one_scale(first.solved, second.solved):
        return (
            "These two do not score places in the same way, so their scores cannot be compared. "
            "Go by the places."
        )
    for one, other in ((first, second), (second, first)):
        hotels = visited_hotels(one, other)
        if 0 < one.score - other.score <= sum(map(one.trip.objective_score, hotels)):
            return (
                f"{one.quoted} scores more only because it visits {phrases.names(one, hotels, 3)}, "
                f"where {other.quoted} stays. Go by the other places."
            )
    return ""


def _without_two_plans(first: Scenario, second: Scenario, units: Units) -> Verdict:
    pair = (first, second)
    troubles = list(phrases.grouped([(s, phrases.trouble(s)) for s in pair if not s.is_planned]))
    settings = list(_settings(first, second, units))
    if any(scenario.outcome is Outcome.PENDING for scenario in pair):
        return Verdict("There is no verdict yet.", [*troubles, *settings])
    if winner := next((scenario for scenario in pair if scenario.is_planned), None):
        return Verdict(f"Choose {winner.quoted}. {troubles[0]}", settings, winner)
    return Verdict("Neither of these works.", [*troubles, *settings])


def _reason(winner: Scenario, loser: Scenario) -> str:
    """Return why the winner is ranked first, or "" if nothing that matters parts the two."""
    if is_riskier(loser, winner):
        score = "the same" if loser.score == winner.score else phrases.score_gap(loser, winner)
        return (
            f"It is safer: {phrases.lateness(winner)}. {loser.quoted} scores {score}, but "
            f"{phrases.lateness(loser)}."
        )
    if winner.score == loser.score:
        saving = tie_break(loser, winner)
        if winner.tours > loser.tours:
            more = phrases.extra_tours(winner, loser)
            return f"Both have the same score. It needs {more}, but {loser.quoted} needs {saving}."
        return f"Both have the same score, but {loser.quoted} needs {saving}." if saving else ""
    if winner.score > loser.score:
        gain, places = phrases.score_gap(winner, loser), _places(winner, loser)
        if size := phrases.extra_size(winner, loser):
            if winner.longest_day < loser.longest_day:
                noun = wording.plural(2, tour_noun(winner.trip))
                return (
                    f"It needs {size}, but its {noun} are shorter, and it scores {gain}. {places}"
                )
            return f"It needs {size}, and is worth that: it scores {gain}. {places}"
        if winner.tours < loser.tours:
            return f"It scores {gain}, with {phrases.extra_tours(winner, loser)}. {places}"
        return f"It scores {gain}. {places}"
    is_tiny = loser.score < winner.score * (1 + ALMOST_NOTHING)
    return (
        f"{loser.quoted} needs {phrases.extra_size(loser, winner)}, and buys "
        f"{'almost nothing' if is_tiny else 'too little'} for that: it scores only "
        f"{phrases.score_gap(loser, winner)}. {_places(loser, winner, loser.quoted)}"
    )


def tie_break(loser: Scenario, winner: Scenario) -> str:
    """Return what the loser needs beyond a winner with the same score, or "" if that is too little."""
    if size := phrases.extra_size(loser, winner):
        return size
    if " more" in (money := phrases.extra_money(loser, winner)):
        return money
    travel = phrases.extra_time(loser, loser.travel - winner.travel)
    return f"{travel} travel" if travel.endswith("more") else ""


def _places(one: Scenario, other: Scenario, name: str = "It") -> str:
    count = wording.count(one.places, "place")
    is_level = one.places == other.places
    text = f"Both have {count}" if is_level else f"{name} has {count} against {other.places}"
    if one.top and len(one.top) == len(other.top) and one.top_visited != other.top_visited:
        subject = f"and {'it' if name == 'It' else name} has" if is_level else "and"
        return f"{text}, {subject} {phrases.top_text(one)} against {other.top_visited}."
    return f"{text}."


def _details(one: Scenario, other: Scenario, units: Units, with_scores: bool) -> Iterator[str]:
    yield from _gains_and_losses(one, other)
    yield from _price(one, other, units)
    for scenario in (one, other):
        if stays := stays_text(scenario.solved):
            yield f"In {scenario.quoted}, the nights are spent at {stays}."
    for scenario, rival in ((other, one), (one, other)):
        yield from (f"In {scenario.quoted}, {cause}." for cause in causes(scenario, rival))
    yield from break_difference(one, other)
    yield from _settings(one, other, units)
    if with_scores:
        yield _certainty(one, other)


def _gains_and_losses(one: Scenario, other: Scenario) -> Iterator[str]:
    gained, lost = only_in(one.solved, other.solved), only_in(other.solved, one.solved)
    if not (gained or lost):
        yield "Both visit the same places."
        return
    for scenario, own in ((one, gained), (other, lost)):
        if own:
            yield f"Only {scenario.quoted} has {phrases.names(scenario, own, MOST_NAMED)}."
    if not (gained and lost):
        larger, smaller = (one, other) if gained else (other, one)
        yield f"{larger.quoted} keeps every place of {smaller.quoted}."


def _price(one: Scenario, other: Scenario, units: Units) -> Iterator[str]:
    if one.trip.planar != other.trip.planar:
        return
    time = phrases.extra_time(one, one.time_taken - other.time_taken)
    travel = phrases.extra_time(one, one.travel - other.travel)
    parts = [
        phrases.extra_tours(one, other),
        phrases.extra_changes(one, other),
        time and f"{time} time on the go",
        travel and f"{travel} travel",
        _extra_distance(one, other, units),
        phrases.extra_money(one, other),
    ]
    if any(parts):
        yield f"Compared with {other.quoted}, {one.quoted} takes {wording.joined(filter(None, parts))}."
    ours, theirs = (distance_text(s.trip, s.plan.tours, units) for s in (one, other))
    if ours and theirs and way_of_travel(one.trip) != way_of_travel(other.trip):
        yield f"{one.quoted} goes {ours} instead of {theirs}."


def _extra_distance(one: Scenario, other: Scenario, units: Units) -> str:
    ours, theirs, way = own_km(one.plan.tours), own_km(other.plan.tours), way_of_travel(one.trip)
    if ours is None or theirs is None or way != way_of_travel(other.trip):
        return ""
    gap = ours - theirs
    text = f"{units.distance(abs(gap))} {'more' if gap > 0 else 'less'} {way}".rstrip()
    return text if abs(gap) >= 0.2 else ""


def _settings(one: Scenario, other: Scenario, units: Units) -> Iterator[str]:
    """Yield how the two trips differ, unless the scenarios' names say all of it."""
    if one.topic == other.topic != KEPT:
        return
    ours, theirs = (replace(s.trip, places=s.own_places or s.trip.places) for s in (one, other))
    if changes := setting_changes(ours, theirs, units):
        yield (
            f"The settings of {one.quoted} differ from those of {other.quoted}. "
            + wording.sentences(changes)
        )


def _certainty(higher: Scenario, lower: Scenario) -> str:
    pair = (higher, lower)
    basis = " on typical times" if any(s.plan.typical for s in pair) else ""
    if all(s.plan.status is Status.OPTIMAL for s in pair):
        return f"Both plans are proven to be the best possible{basis}, so their scores are final."
    if higher.score == lower.score:
        return "The tie is not certain, because a better plan may exist."
    if lower.plan.bound is None:
        return f"It is not certain which can score more, because a better plan for {lower.quoted} may exist."
    # Rounded up, so that it is still a bound.
    bound = wording.number(math.ceil(round(100 * lower.plan.bound, 6)) / 100)
    score = wording.number(higher.score)
    if higher.score > lower.plan.bound:
        return (
            f"It is certain{basis} that {higher.quoted} scores more: it has {score}, and no plan for "
            f"{lower.quoted} can score above {bound}."
        )
    return (
        f"It is not certain which can score more: {higher.quoted} has {score}, and a better plan for "
        f"{lower.quoted} might reach {bound}."
    )
