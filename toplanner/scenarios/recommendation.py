"""Recommends one of several scenarios, and says how the others stand beside it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from toplanner import wording
from toplanner.scenarios import phrases
from toplanner.scenarios.causes import break_difference, causes
from toplanner.scenarios.differences import only_in
from toplanner.scenarios.ranking import is_riskier, ranked, risk_counts
from toplanner.scenarios.scenario import Outcome, Scenario
from toplanner.scenarios.verdicts import tie_break
from toplanner.trips.model.trip import tour_noun

MOST_NAMED = 3
#: Of more alternatives than this, only the next best are told.
MOST_TOLD = 8


class Recommendation(NamedTuple):
    """The scenario to choose, if any has a plan, and the sentences that give the reasons."""

    best: Scenario | None
    reasons: list[str]
    #: The scenario that is most worth setting beside the best.
    runner_up: Scenario | None = None
    #: Whether all scenarios are as good as the best, so that the choice makes no difference.
    is_tie: bool = False

    @property
    def headline(self) -> str:
        """The answer in one line."""
        if self.is_tie:
            return "It makes no difference which you choose"
        return f"Recommended: {self.best.name}" if self.best else "No scenario can be recommended"


def recommend(scenarios: Sequence[Scenario], is_grid: bool) -> Recommendation:
    """Recommend one. In a grid it is set against a shorter and a longer one, and else against all."""
    best_first = ranked(scenarios)
    failed = [s for s in scenarios if s.outcome in (Outcome.IMPOSSIBLE, Outcome.BROKEN)]
    troubles = list(phrases.grouped([(s, phrases.trouble(s)) for s in failed]))[:MOST_TOLD]
    if not best_first:
        return Recommendation(None, [*troubles, *doubts(scenarios)])
    if not any(scenario.places for scenario in best_first):
        return Recommendation(None, ["No place fits into any plan.", *troubles, *doubts(scenarios)])
    best, *others = best_first
    rivals = _neighbours(best, others) if is_grid else others[:MOST_TOLD]
    if others and len(best_first) == len(scenarios) and all(_is_level(s, best) for s in others):
        same = f"All {len(scenarios)} have a score of {wording.number(best.score)}."
        return Recommendation(best, [same, *doubts(scenarios)], is_tie=True)
    reasons = [
        _what_it_has(best, risk_counts(best_first)),
        *_lead(
            best, others, all(s.is_planned or s.outcome is Outcome.IMPOSSIBLE for s in scenarios)
        ),
        *phrases.grouped([(rival, standing(rival, best)) for rival in rivals]),
        *(sentence for rival in rivals[:1] for sentence in break_difference(best, rival)),
        *troubles,
        *doubts(scenarios),
    ]
    return Recommendation(best, reasons, next(iter(rivals or others), None))


def _is_level(scenario: Scenario, best: Scenario) -> bool:
    is_as_safe = not is_riskier(scenario, best)
    return scenario.score == best.score and is_as_safe and not tie_break(scenario, best)


def _neighbours(best: Scenario, others: list[Scenario]) -> list[Scenario]:
    """Return the best choice among the shorter scenarios, and among those that score more."""
    fewer_days = (s for s in others if s.tours < best.tours)
    less_time = (s for s in others if s.strain < best.strain)
    higher = (s for s in others if s.score > best.score)
    more_days = (s for s in others if s.tours > best.tours)
    found = (
        next(fewer_days, None) or next(less_time, None),
        next(higher, None) or next(more_days, None),
    )
    return list(dict.fromkeys(filter(None, found)))


def _what_it_has(best: Scenario, with_chance: bool) -> str:
    text = f"It has {wording.count(best.places, 'place')}"
    if best.top:
        text += f", with {phrases.top_text(best)}"
    if best.cost is not None:
        amount = best.money(best.cost)
        what = "in all" if best.costs.are_given else f"for {best.priced_parts}"
        text += f", and costs {amount} {what}"
    if with_chance and best.on_time is not None:
        return f"{text}. {wording.sentences([phrases.lateness(best)])}"
    return f"{text}."


def _lead(best: Scenario, others: list[Scenario], is_all: bool) -> Iterator[str]:
    """Yield a sentence if no plan scores more. `is_all` says that no further scenario might."""
    if not (others and is_all) or any(other.score > best.score for other in others):
        return
    if any(other.score == best.score for other in others):
        yield "None of the other plans scores more."
    elif all(s.plan.bound is not None and s.plan.bound < best.score for s in others):
        basis = " on typical times" if best.plan.typical else ""
        yield f"It has the highest score, and{basis} no other scenario could reach that with any plan."
    else:
        yield "It has the highest score of the plans that were found."


def standing(scenario: Scenario, best: Scenario) -> str:
    """Return how a planned scenario stands beside the best choice, in words that follow its name."""
    if scenario.score > best.score:
        gained = only_in(scenario.solved, best.solved)
        adds = f"adds {phrases.names(scenario, gained, MOST_NAMED)}" if gained else "adds no place"
        gain = phrases.score_gap(scenario, best)
        if is_riskier(scenario, best):
            return f"{adds} and scores {gain}, but {phrases.lateness(scenario)}."
        price = _with_money(phrases.extra_size(scenario, best), scenario, best) or "more travel"
        return f"{adds}, but scores only {gain} for {price}."
    if scenario.score == best.score:
        if is_riskier(scenario, best):
            return f"has the same score, but {phrases.lateness(scenario)}."
        saving = tie_break(scenario, best)
        fewer = (
            f" with {phrases.extra_tours(scenario, best)}" if scenario.tours < best.tours else ""
        )
        return f"has the same score{fewer}, but needs {saving}." if saving else "is just as good."
    lost = only_in(best.solved, scenario.solved)
    text = f"scores {phrases.score_gap(scenario, best)}"
    if lost:
        text += f", and loses {phrases.names(best, lost, MOST_NAMED)}"
    if saving := _with_money(phrases.extra_size(best, scenario), best, scenario):
        text = f"{_less(saving)}, but {text}"
    found = [f"There, {cause}." for cause in causes(scenario, best)]
    return " ".join([f"{text}.", *found[:2]])


def _less(extra: str) -> str:
    """Turn what the best choice needs beyond another into what that other saves."""
    if extra.startswith("longer days"):
        return f"has shorter days{extra.removeprefix('longer days').replace(' more', ' less')}"
    return f"saves {re.sub(' more( time)?', '', extra)}"


def _with_money(size: str, scenario: Scenario, other: Scenario) -> str:
    money = phrases.extra_money(scenario, other)
    matters = (
        scenario.costs.are_given or scenario.trip.in_force.budget != other.trip.in_force.budget
    )
    if not (matters and " more" in money):
        return size
    return f"{size} ({money})" if size else money


def extra_days(scenarios: Sequence[Scenario], tmax: float) -> list[str]:
    """Return a sentence on what each further day buys, among the scenarios with that time per day."""
    line = [s for s in scenarios if s.is_planned and s.trip.settings.tmax == tmax]
    return [_extra_day(small, large) for small, large in pairwise(line)]


def _extra_day(small: Scenario, large: Scenario) -> str:
    noun = tour_noun(large.trip)
    step = f"Going from {small.tours} to {wording.count(large.tours, noun)}"
    money = phrases.extra_money(large, small) if large.costs.are_given else ""
    cost = f" It costs {money.removesuffix(' in costs')}" if money else ""
    if large.score <= small.score:
        return f"{step} adds nothing to the score.{cost and f'{cost}.'}"
    places, top = large.places - small.places, large.top_visited - small.top_visited
    parts = [
        f"{places} more {wording.plural(places, 'place')}" if places > 0 else "",
        f"{top} more of the top {len(large.top)}" if top > 0 else "",
        f"{phrases.score_gap(large, small)} score",
    ]
    if " more" in money and places > 1:
        each = ((large.cost or 0) - (small.cost or 0)) / places
        cost += f", or {large.money(round(each) if each >= 10 else each)} for each added place"
    return f"{step} gives {wording.joined(filter(None, parts))}.{cost and f'{cost}.'}"


def doubts(scenarios: Sequence[Scenario]) -> Iterator[str]:
    """Yield sentences on the plans that are not proven, and on those that are still to be made."""
    total = len(scenarios)
    if unproven := [s.plan for s in scenarios if s.is_planned and not s.plan.status.proven]:
        percents = [plan.percent_short or 0 for plan in unproven]
        some = (
            "each scenario"
            if len(unproven) == total
            else f"{len(unproven)} of the {total} scenarios"
        )
        text = f"A better plan may exist for {some}"
        # One plan with no figure could be further off than all the others.
        within = f", but none here is more than {max(percents):g}% below the best possible"
        yield f"{text}{within if all(percents) else ''}."
    if pending := sum(s.outcome is Outcome.PENDING for s in scenarios):
        verbs = (
            "has not been planned yet, and is"
            if pending == 1
            else "have not been planned yet, and are"
        )
        yield f"{pending} of the {total} scenarios {verbs} left out of this."


def smallest_with_share(scenarios: Sequence[Scenario], share: float) -> Iterator[str]:
    """Yield a sentence on the shortest scenario that reaches that share of all the score."""
    planned = [scenario for scenario in scenarios if scenario.is_planned]
    if not planned or any(scenario.outcome is Outcome.PENDING for scenario in scenarios):
        return  # Any of the others might be the answer.
    trip = planned[0].trip
    total = trip.total_objective_score
    whole = f"{share:.0%} of all the {wording.measure(trip.in_force.favour)}"
    if enough := [scenario for scenario in planned if scenario.score >= share * total - 1e-9]:
        shortest = min(enough, key=lambda scenario: (scenario.time_allowed, scenario.tours))
        yield f"The smallest scenario that reaches {whole} is {shortest.name}."
        return
    best = max(planned, key=lambda scenario: scenario.score)
    # Rounded down, or 79.6% would seem to reach 80%.
    percent = math.floor(100 * best.score / (total or 1) + 1e-9)
    yield f"No scenario here reaches {whole}. The most is {percent}%, with {best.name}."
