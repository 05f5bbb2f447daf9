"""The scenarios as pictures."""

from __future__ import annotations

from typing import Any

import altair as alt
import pandas as pd

from toplanner import wording
from toplanner.exports.palette import COLOURS
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.insights import label
from toplanner.scenarios.sweep import Sweep
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip, tour_noun

HEIGHT = 290


def _frame(comparison: Comparison) -> pd.DataFrame:
    planar = comparison.trip.planar
    frame = pd.DataFrame(comparison.rows()).astype({"score": float, "bound": float})
    results = [comparison[cell] for cell in comparison.cells]
    blank = {"infeasible": "no plan", "unknown": "…"}
    return frame.assign(
        time=frame.tmax / comparison.trip.hour,
        length=[wording.duration(tmax, planar) for tmax in frame.tmax],
        text=[blank.get(r.status) or wording.number(r.score) for r in results],
        doubt=list(map(_doubt, results)),
        verdict=[result.verdict for result in results],
    )


def _doubt(result: Itinerary) -> str:
    if result.is_broken:
        return "breaks a rule"
    if result.status != "feasible":
        return ""
    if result.borrowed:
        return "not planned yet"
    return f"within {result.shortfall}" if result.shortfall else "or more"


def titles(trip: Trip) -> tuple[str, str]:
    tours = wording.count(2, tour_noun(trip))[2:].capitalize()
    return f"{tours} (m)", "Time (Tmax)" if trip.planar else f"Hours a {tour_noun(trip)} (Tmax)"


def size_text(trip: Trip) -> str:
    return label(trip, (trip.settings.tours, trip.settings.tmax))


def stage_text(sweep: Sweep) -> str:
    stage = "Improving the plans and proving them" if sweep.all_searched else "Finding plans"
    return f"{stage}… {sweep.done} of {sweep.steps}"


def measure(trip: Trip) -> str:
    return wording.measure(trip.in_force.favour).capitalize()


def _tooltip(trip: Trip) -> list[alt.Tooltip]:
    names = {
        "m": "m",
        "length": "Tmax",
        "text": measure(trip),
        "places": "Places",
        "verdict": "Status",
    }
    return [alt.Tooltip(f"{field}:N", title=title) for field, title in names.items()]


def heat_map(comparison: Comparison) -> Any:
    frame = _frame(comparison)
    tours, time = titles(comparison.trip)
    middle = (frame.score.min() + frame.score.max()) / 2 if frame.score.notna().any() else 0
    base = alt.Chart(frame).encode(
        x=alt.X(
            "length:O",
            title=time,
            sort=list(dict.fromkeys(frame.length)),
            axis=alt.Axis(labelAngle=0),
        ),
        y=alt.Y("m:O", title=tours),
        tooltip=_tooltip(comparison.trip),
    )
    ink = (
        alt.when(alt.datum.score > float(middle))
        .then(alt.value("white"))
        .otherwise(alt.value("#1b1f24"))
    )
    shade = alt.Color("score:Q", legend=None, scale=alt.Scale(range=["#e3f0f8", "#004a75"]))
    return alt.layer(
        base.mark_rect(stroke="white", strokeWidth=2).encode(color=shade),
        base.mark_text(fontSize=14, fontWeight=600, dy=-4).encode(text="text", color=ink),
        base.mark_text(fontSize=11, dy=11).encode(text="doubt", color=ink),
    ).properties(height=max(HEIGHT, 36 * len(comparison.tours) + 60))


def curves(comparison: Comparison) -> Any:
    """A whisker rises from an unproven score to its bound."""
    frame = _frame(comparison).dropna(subset="score")
    tours, time = titles(comparison.trip)
    colours = alt.Scale(domain=list(comparison.tours), range=list(COLOURS))
    base = alt.Chart(frame).encode(
        x=alt.X(
            "time:Q",
            title=time,
            scale=alt.Scale(zero=False, padding=12),
            axis=alt.Axis(values=list(frame.time), format="~g"),
        ),
        y=alt.Y("score:Q", title=measure(comparison.trip)),
        color=alt.Color("m:N", title=tours, scale=colours),
        tooltip=_tooltip(comparison.trip),
    )
    unproven = base.transform_filter(alt.datum.bound > alt.datum.score)
    return alt.layer(
        base.mark_line(point=True),
        unproven.mark_rule(opacity=0.6).encode(y2="bound:Q"),
        unproven.mark_tick(orient="horizontal", size=10).encode(
            y=alt.Y("bound:Q", title=measure(comparison.trip))
        ),
    ).properties(height=HEIGHT)


def bars(alternatives: Alternatives) -> Any:
    results = {name: solved.itinerary for name, solved in alternatives.scenarios.items()}
    blank = {"infeasible": "no plan", "unknown": "…"}
    frame = pd.DataFrame(
        {
            "name": name,
            "score": result.score if result.tours else 0,
            "text": blank.get(result.status) or wording.number(result.score),
            "verdict": result.verdict,
        }
        for name, result in results.items()
    )
    base = alt.Chart(frame).encode(
        y=alt.Y("name:N", title=None, sort=None, axis=alt.Axis(labelLimit=220)),
        x=alt.X("score:Q", title=measure(alternatives.trip)),
        tooltip=[alt.Tooltip("name", title="Scenario"), alt.Tooltip("verdict", title="Status")],
    )
    is_best = alt.datum.score == float(frame.score.max())
    shade = alt.when(is_best).then(alt.value(COLOURS[0])).otherwise(alt.value("#9cc7e2"))
    return alt.layer(
        base.mark_bar().encode(color=shade), base.mark_text(align="left", dx=4).encode(text="text")
    ).properties(height=30 * len(frame) + 70)
