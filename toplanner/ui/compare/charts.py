"""The grid as pictures."""

from __future__ import annotations

from typing import Any

import altair as alt
import pandas as pd

from toplanner.exports.palette import COLOURS
from toplanner.scenarios.comparison import Comparison
from toplanner.trips import wording
from toplanner.trips.timetable import tour_noun
from toplanner.trips.trip import Trip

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
        doubt=[
            f"within {r.shortfall}" if r.shortfall else "or more" * (r.status == "feasible")
            for r in results
        ],
        verdict=[result.verdict for result in results],
    )


def titles(trip: Trip) -> tuple[str, str]:
    tours = wording.count(2, tour_noun(trip))[2:].capitalize()
    return f"{tours} (m)", "Time (Tmax)" if trip.planar else f"Hours a {tour_noun(trip)} (Tmax)"


def _tooltip() -> list[alt.Tooltip]:
    names = {"m": "m", "length": "Tmax", "text": "Score", "places": "Places", "verdict": "Status"}
    return [alt.Tooltip(field, title=title) for field, title in names.items()]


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
        tooltip=_tooltip(),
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
        y=alt.Y("score:Q", title="Score"),
        color=alt.Color("m:N", title=tours, scale=colours),
        tooltip=_tooltip(),
    )
    unproven = base.transform_filter(alt.datum.bound > alt.datum.score)
    return alt.layer(
        base.mark_line(point=True),
        unproven.mark_rule(opacity=0.6).encode(y2="bound:Q"),
        unproven.mark_tick(orient="horizontal", size=10).encode(y=alt.Y("bound:Q", title="Score")),
    ).properties(height=HEIGHT)
