"""A tour's timetable as HTML, for the dashboard and the printed plan alike."""

from __future__ import annotations

from html import escape

from toplanner.exports import palette
from toplanner.trips import wording
from toplanner.trips.itinerary import Tour
from toplanner.trips.timetable import Line, lines_of, time_of_day, tour_summary, tour_title
from toplanner.trips.trip import Trip

STYLE = """
.tp-day { margin-bottom: 1.1rem; font-size: .9rem; print-color-adjust: exact; }
.tp-day h3 { font-size: 1.05rem; margin: 0; padding: 0 0 0 .5rem; border-left: 5px solid var(--tour); }
.tp-day p { margin: .15rem 0 .4rem; color: #59616b; font-size: .85rem; }
.tp-day table { width: 100%; border-collapse: collapse; }
.tp-day td { padding: .22rem .3rem; border-top: 1px solid #e6e9ed; vertical-align: top; }
.tp-time { white-space: nowrap; width: 1%; font-variant-numeric: tabular-nums; }
.tp-mark { width: 1%; }
.tp-mark b { display: block; width: 1.35rem; border-radius: 50%; background: var(--tour);
  color: var(--ink); text-align: center; font-size: .72rem; line-height: 1.35rem; }
.tp-name { overflow-wrap: anywhere; }
.tp-name small { display: block; color: #59616b; font-size: .76rem; }
.tp-score { text-align: right; color: #59616b; white-space: nowrap; }
"""


def timetable_html(trip: Trip, number: int, tour: Tour) -> str:
    rows = "".join(_row(trip, number, line) for line in lines_of(tour))
    idle = "" if tour.stops else " Nothing is left that fits."
    return (
        f'<div class="tp-day" style="--tour:{palette.colour(number)};--ink:{palette.ink(number)}">'
        f"<h3>{tour_title(trip, number)}</h3><p>{tour_summary(trip, tour)}.{idle}</p>"
        f"<table>{rows}</table></div>"
    )


def _row(trip: Trip, number: int, line: Line) -> str:
    times = dict.fromkeys(time_of_day(trip, number, time) for time in (line.begin, line.leave))
    details = [line.kind.capitalize()] if line.kind in ("start", "end") else []
    for time, what in ((line.travel, "travel"), (line.wait, "wait")):
        if time >= (0.005 if trip.planar else 0.5):
            details.append(f"{wording.duration(time, trip.planar)} {what}")
    return (
        f'<tr><td class="tp-time">{"–".join(times)}</td>'
        f'<td class="tp-mark">{f"<b>{line.number}</b>" if line.number else ""}</td>'
        f'<td class="tp-name"><span>{escape(line.name)}</span><small>{" · ".join(details)}</small></td>'
        f'<td class="tp-score">{wording.number(line.stop.score) if line.stop else ""}</td></tr>'
    )
