"""Decides which of several scenarios is the better choice. All verdicts go by these rules."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from toplanner.scenarios.scenario import Scenario

#: A score mostly rises with time, so a longer scenario must earn its time. Scenarios are ranked by
#: score / (strain ** TIME_WEIGHT * days ** DAY_WEIGHT). A third day must then add 22% to two,
#: eight hours 6% to six, and ten hours 12% to eight.
TIME_WEIGHT, DAY_WEIGHT = 0.2, 0.3
#: Where limits on distance or travel time differ, the way counts likewise: half as far again must
#: add 18%.
WAY_WEIGHT = 0.4
#: Where the choice is between staying and moving on, each change of hotel must add 3%.
CHANGE_FACTOR = 1.03
#: Where paces differ, a plan with a day that is less likely than this to end on time comes last.
SAFE_CHANCE = 0.75


def is_risky(scenario: Scenario) -> bool:
    """Return whether one of the plan's days is too likely to end late."""
    return scenario.on_time is not None and scenario.on_time < SAFE_CHANCE


def risk_counts(scenarios: Sequence[Scenario]) -> bool:
    """Return whether the choice among the scenarios is one of pace, wholly or in part."""
    is_asked = all("pace" in scenario.topic.split("+") for scenario in scenarios)
    return is_asked or len({scenario.trip.pace_factor for scenario in scenarios}) > 1


def way_counts(scenarios: Sequence[Scenario]) -> bool:
    """Return whether the scenarios differ in a limit on distance or on travel time."""
    return len({(s.trip.in_force.max_km, s.trip.in_force.max_travel) for s in scenarios}) > 1


def changes_count(scenarios: Sequence[Scenario]) -> bool:
    """Return whether the scenarios differ in how freely they move on."""
    return len({s.trip.moves_on and s.trip.settings.min_nights for s in scenarios}) > 1


def is_riskier(scenario: Scenario, other: Scenario) -> bool:
    """Return whether the scenario is ranked below the other for its chance of ending late."""
    return risk_counts([scenario, other]) and is_risky(scenario) and not is_risky(other)


def ranked(scenarios: Iterable[Scenario]) -> list[Scenario]:
    """Return those that are planned, the best choice first. Their scores must be on one scale."""
    planned = [scenario for scenario in scenarios if scenario.is_planned]
    heeds_risk, way_weight = risk_counts(planned), WAY_WEIGHT if way_counts(planned) else 0
    change_factor = CHANGE_FACTOR if changes_count(planned) else 1.0

    def order(scenario: Scenario) -> tuple[float, ...]:
        effort = max(scenario.strain, 1e-9) ** TIME_WEIGHT * scenario.tours**DAY_WEIGHT
        effort *= max(scenario.travel / scenario.tours, 1) ** way_weight
        effort *= change_factor**scenario.changes
        return (
            heeds_risk and is_risky(scenario),
            -(scenario.score / effort if scenario.score > 0 else scenario.score),
            scenario.tours,
            scenario.strain,
            math.inf if scenario.cost is None else scenario.cost,
            scenario.travel,
        )

    return sorted(planned, key=order)


def beats(one: Scenario, other: Scenario) -> bool:
    """Return whether `one` scores at least as much, and is shorter or cheaper and in no way worse."""
    ours, theirs = ((s.tours, s.time_allowed, s.strain, s.cost or 0) for s in (one, other))
    is_no_worse = all(a <= b for a, b in zip(ours, theirs, strict=True))
    is_no_worse &= one.travel <= other.travel or not way_counts([one, other])
    is_no_worse &= one.changes <= other.changes or not changes_count([one, other])
    return one.score >= other.score and is_no_worse and ours != theirs


def beaten(scenarios: Sequence[Scenario]) -> dict[str, Scenario]:
    """Return, by its key, the best choice among those that beat each beaten scenario."""
    best_first = ranked(scenarios)
    found = {s.key: next((one for one in best_first if beats(one, s)), None) for s in best_first}
    return {key: winner for key, winner in found.items() if winner}
