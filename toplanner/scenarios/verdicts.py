"""Plain sentences about a trip's alternatives."""

from __future__ import annotations

from collections.abc import Iterator

from toplanner import wording
from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives, choice_text
from toplanner.scenarios.differences import only_in
from toplanner.scenarios.insights import doubts, label
from toplanner.trips.model.itinerary import Solved, json_number

MOST_NAMED = 3


def verdicts(alternatives: Alternatives) -> list[str]:
    """Of several sizes, they speak of the one most like the trip's own."""
    settings = alternatives.trip.settings
    cell = min(
        alternatives.cells, key=lambda c: (abs(c[0] - settings.tours), abs(c[1] - settings.tmax))
    )
    rivals = [grid.solved(cell) for grid in alternatives.grids]

    def choices(plans: list[Solved]) -> str:
        texts = [", ".join(choice_text(p.trip, t) for t in alternatives.topics) for p in plans]
        lead = texts[0].split()[0] + " "  # Such as "from", which need be said only once.
        rest = [text.removeprefix(lead) for text in texts[1:]]
        return wording.listing([texts[0], *rest], 7, " or ")

    by_score: dict[float, list[Solved]] = {}
    for solved in sorted(rivals, key=lambda solved: -solved.itinerary.score):
        if solved.itinerary.tours and (
            solved.itinerary.status.proven or not solved.itinerary.borrowed
        ):
            by_score.setdefault(json_number(solved.itinerary.score), []).append(solved)
    sentences = []
    if by_score:
        best, *others = by_score.values()
        found = best[0].itinerary
        measure = f"the {wording.measure(found.favour)}"
        size = f"for {label(alternatives.trip, cell)}, " * (len(alternatives.cells) > 1)
        text = (
            f"is highest {choices(best)}"
            if others or len(best) == 1
            else f"is the same for all {len(best)}"
        )
        sentences.append(f"{size}{measure} {text}: {wording.number(found.score)}")
        sentences += [f"{choices(tied)}, {_loss(tied, best[0])}" for tied in others]
        sentences += _punctuality(alternatives, rivals)
    if impossible := [s for s in rivals if s.itinerary.status is Status.INFEASIBLE]:
        sentences.append(f"no plan is possible {choices(impossible)}")
    results = [solved.itinerary for solved in rivals]
    return [*(wording.sentences([text]) for text in sentences), *doubts(results)]


def _loss(tied: list[Solved], best: Solved) -> str:
    top = best.itinerary.score
    loss = top - tied[0].itinerary.score
    text = f"it is {wording.number(loss)} less" + (f" ({-loss / top:+.1%})" if top > 0 else "")
    lacking = [set(only_in(best, solved)) for solved in tied]
    trip, labels = best.trip, best.trip.places.labels
    visited = sorted(best.itinerary.visited, key=lambda index: -trip.objective_score(index))
    missed = [labels[i] for i in visited if all(labels[i] in names for names in lacking)]
    return text + f", without {wording.listing(missed, MOST_NAMED)}" * bool(missed)


def _punctuality(alternatives: Alternatives, rivals: list[Solved]) -> Iterator[str]:
    """What a slower pace buys."""
    if alternatives.topics != ("pace",):
        return
    chances = {
        solved.trip.settings.pace: min(known)
        for solved in rivals
        if (known := [t.on_time for t in solved.itinerary.tours if t.on_time is not None])
    }
    if len(chances) > 1:
        parts = (f"{wording.chance(chance)} if {pace}" for pace, chance in chances.items())
        yield f"the tightest day's chance of ending on time is {', '.join(parts)}"
