"""Everything that is compared for one trip, as the page, the report and the workbook all show it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from toplanner import wording
from toplanner.messages import is_about
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.ranking import beaten
from toplanner.scenarios.recommendation import Recommendation, extra_days, recommend
from toplanner.scenarios.scenario import KEPT, NO_COSTS, Scenario, StayCosts, size_name
from toplanner.scenarios.setting_texts import day_texts
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip, tour_noun

GRID = "grid"
TITLES = {
    "start": "Which hotel?",
    "date": "Which first day?",
    "pace": "Which pace?",
    "budget": "Which budget?",
    "max_km": "How far a day?",
    "max_travel": "How much travel?",
    "stay": "One base, or moving on?",
}


def grid_title(trip: Trip) -> str:
    """Return the question that a grid of m and Tmax answers."""
    return f"How many {wording.plural(2, tour_noun(trip))}?"


@dataclass(frozen=True, eq=False)
class Question:
    """Scenarios among which one is to be chosen: a grid, or a trip's hotels, dates, paces or budgets."""

    #: GRID, or the names of the settings that are varied.
    topic: str
    title: str
    scenarios: tuple[Scenario, ...]
    found: Comparison | Alternatives
    is_outdated: bool

    @cached_property
    def recommendation(self) -> Recommendation:
        """The scenario to choose, with the reasons."""
        return recommend(self.scenarios, is_grid=self.topic == GRID)

    @property
    def winner(self) -> Scenario | None:
        """The scenario to mark as recommended. There is none in a tie, or if the trip has changed."""
        return None if self.is_outdated or self.recommendation.is_tie else self.recommendation.best

    @property
    def size_note(self) -> str:
        """Sentences on the scenarios' days that their names do not tell, or ""."""
        is_named = self.topic == GRID or len(self.found.cells) > 1
        size = "" if is_named else f"Each is planned for {size_name(self.scenarios[0].trip)}."
        trip, most = self.found.trip, max(scenario.tours for scenario in self.scenarios)
        own = wording.joined(day_texts(trip, most, most_stops=3), 4)
        days = own and f"In each scenario with enough {wording.plural(2, tour_noun(trip))}, {own}."
        kept = [place.name for place in trip.places if place.kept_on]
        moved = f"Stops that were moved by hand stay on their day: {wording.joined(kept, 4)}."
        nights = [f"night {n} at {own}" for n, own in trip.settings.nights.items() if trip.moves_on]
        fixed = f"Fixed nights stay as they are: {wording.joined(nights, 4)}."
        return " ".join(filter(None, [size, days, moved if kept else "", fixed if nights else ""]))

    @cached_property
    def beaten(self) -> dict[str, Scenario]:
        """For each cell of a grid that a shorter or cheaper one beats, by its key, that other one."""
        return beaten(self.scenarios) if self.topic == GRID else {}

    @cached_property
    def extra_days(self) -> tuple[str, list[str]]:
        """A heading, and what each further day of a grid buys at the recommended hours."""
        best = self.recommendation.best
        if self.topic != GRID or best is None:
            return "", []
        trip, noun = best.trip, tour_noun(best.trip)
        length = wording.duration(trip.settings.tmax, trip.planar)
        heading = f"What each extra {noun} of {length} buys"
        return heading, extra_days(self.scenarios, trip.settings.tmax)

    @property
    def warnings(self) -> list[str]:
        """What went wrong, or needs care, in planning these. How the list was read is left out."""
        of_plans = (note for scenario in self.scenarios for note in scenario.plan.warnings)
        told_elsewhere = {*self.found.trip.places.warnings}
        return [
            note
            for note in dict.fromkeys([*self.found.warnings, *of_plans])
            if note not in told_elsewhere
            and not any(is_about(note, topic) for topic in ("no-plan", "violation", "stops"))
        ]


def question_of(
    found: Comparison | Alternatives, costs: StayCosts = NO_COSTS, trip: Trip | None = None
) -> Question:
    """Return the results as a question. They are outdated if they are not for `trip`."""
    is_outdated = trip is not None and not found.matches(trip)
    if isinstance(found, Comparison):
        topic, title, own_places = GRID, grid_title(found.trip), None
        named = [(size_name(found.trip, cell), found, cell) for cell in found.cells]
    else:
        topic, own_places = "+".join(found.topics), found.trip.places
        title = TITLES.get(topic, "Which combination?")
        named = [
            (found.name(grid, cell), grid, cell) for grid in found.grids for cell in grid.cells
        ]
    scenarios = (
        Scenario(
            topic,
            name,
            grid.solved(cell),
            grid.trip.top_places,
            costs,
            is_outdated,
            own_places,
        )
        for name, grid, cell in named
    )
    return Question(topic, title, tuple(scenarios), found, is_outdated)


def kept_scenarios(
    plans: Mapping[str, Solved], costs: StayCosts, outdated: Iterable[str] = ()
) -> tuple[Scenario, ...]:
    """Return the plans that the user has named as scenarios."""
    stale = set(outdated)
    return tuple(
        Scenario(KEPT, name, solved, solved.trip.top_places, costs, name in stale)
        for name, solved in plans.items()
    )


@dataclass(frozen=True, eq=False)
class Study:
    """A trip's questions, and the scenarios that its user has named."""

    trip: Trip
    questions: tuple[Question, ...]
    kept: tuple[Scenario, ...] = ()
    costs: StayCosts = NO_COSTS

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        """All scenarios, by their keys."""
        asked = (scenario for question in self.questions for scenario in question.scenarios)
        return {scenario.key: scenario for scenario in (*asked, *self.kept)}

    def question(self, topic: str) -> Question | None:
        """Return the question on that topic, if it has been asked."""
        return next((question for question in self.questions if question.topic == topic), None)

    def counterpart(self, scenario: Scenario) -> Scenario | None:
        """Return the cell of the grid that has the scenario's m and Tmax, if there is one."""
        grid, size = self.question(GRID), size_name(scenario.trip)
        cells = grid.scenarios if grid and not grid.is_outdated else ()
        return next((cell for cell in cells if cell.name == size), None)


def study_of(found: Comparison | Alternatives, costs: StayCosts = NO_COSTS) -> Study:
    """Return a study that has only these results."""
    return Study(found.trip, (question_of(found, costs),), costs=costs)
