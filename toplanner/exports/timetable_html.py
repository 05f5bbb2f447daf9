"""A tour's timeline and timetable as HTML, for the dashboard and the printed plan alike."""

from __future__ import annotations

from html import escape
from itertools import islice

from toplanner.exports import palette
from toplanner.exports.links import directions
from toplanner.trips import wording
from toplanner.trips.free_days import free_day
from toplanner.trips.hours_notes import hours_that_day
from toplanner.trips.itinerary import Solved, Tour
from toplanner.trips.reasons import left_out
from toplanner.trips.timetable import (
    Line,
    lines_of,
    time_span,
    tour_facts,
    tour_summary,
    tour_title,
    weekdays_note,
)
from toplanner.trips.trip import Trip

LISTED_LEFT_OUT = 100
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
.tp-name .tp-note { color: #8a4b00; }
.tp-score { text-align: right; color: #59616b; white-space: nowrap; }
.tp-links a { color: #0072B2; white-space: nowrap; }
.tp-line { display: flex; height: 12px; border-radius: 3px; overflow: hidden; background: #f1f3f5; }
.tp-keys { margin: .15rem 0 .4rem; color: #59616b; font-size: .74rem; }
.tp-keys i { display: inline-block; width: .7rem; height: .55rem; margin-right: .25rem; }
.tp-keys span { margin-right: .35rem; white-space: nowrap; }
.tp-visits { background: var(--tour); }
.tp-travel { background: #b9c0c9; }
.tp-hand { background: #bfe3d0; }
.tp-waiting { background: repeating-linear-gradient(135deg, #59616b 0 1px, #fff 1px 4px); }
.tp-break { background: #f0e442; }
"""


def timetable_html(solved: Solved, number: int) -> str:
    trip, tour = solved.trip, solved.itinerary.tours[number]
    text, body = free_day(solved, number) if not tour.stops else "", ""
    if tour.stops or tour.travel:
        lines = lines_of(tour)
        rows = "".join(_row(trip, number, line) for line in lines)
        facts = tour_facts(trip, tour), weekdays_note(trip, number, tour)
        text = " ".join([f"{tour_summary(trip, tour)}.", *facts, text])
        body = f"{_timeline(trip, number, lines)}<table>{rows}</table>{_links(trip, tour)}"
    return (
        f'<div class="tp-day" style="--tour:{palette.colour(number)};--ink:{palette.ink(number)}">'
        f"<h3>{tour_title(trip, number)}</h3><p>{escape(text)}</p>{body}</div>"
    )


def _links(trip: Trip, tour: Tour) -> str:
    links = " · ".join(
        f'<a href="{escape(url)}" target="_blank" rel="noopener noreferrer">{label}</a>'
        for label, url in directions(trip, tour)
    )
    return f'<p class="tp-links">In Google Maps: {links}</p>' if links else ""


def _timeline(trip: Trip, number: int, lines: list[Line]) -> str:
    parts = [
        (kind, time, line.name)
        for line in lines
        for kind, time in (
            ("travel", line.travel),
            ("in hand", line.in_hand),
            ("waiting", line.wait),
            ("break" if line.kind == "break" else "visits", line.leave - line.begin),
        )
        if time > 1e-6
    ]
    limit = trip.settings.limit(number) or 1
    bars = "".join(
        f'<i class="tp-{kind.split()[-1]}" style="width:{100 * time / limit:.2f}%" '
        f'title="{escape(name)}: {kind} {wording.duration(time, trip.planar)}"></i>'
        for kind, time, name in parts
    )
    keys = "".join(
        f'<span><i class="tp-{kind.split()[-1]}"></i>{wording.duration(total, trip.planar)} {kind}</span> '
        for kind in ("visits", "travel", "in hand", "waiting", "break")
        if (total := sum(time for part, time, _ in parts if part == kind))
    )
    return f'<div class="tp-line">{bars}</div><div class="tp-keys">{keys}</div>'


def _row(trip: Trip, number: int, line: Line) -> str:
    details = [line.kind.capitalize()] if line.kind in ("start", "end") else []
    for time, what in ((line.travel, "travel"), (line.in_hand, "in hand"), (line.wait, "wait")):
        if time >= (0.005 if trip.planar else 0.5):
            details.append(f"{wording.duration(time, trip.planar)} {what}")
    target = notes = ""
    is_lunch = line.kind == "break" and 11 <= (trip.departure(number) + line.begin) / 60 % 24 < 15
    name = "Lunch break" if is_lunch else line.name
    if line.stop:
        place, target = trip.places[line.stop.index], f' data-place="{line.stop.index}"'
        details += ["booked" if trip.booked_at(line.stop.index) else "must see"] * place.required
        if place.cost is not None:
            details.append(
                wording.money(place.cost, trip.places.currency) if place.cost else "free"
            )
        if hours := hours_that_day(trip, number, line.stop.index):
            details.append(wording.excerpt(hours, 60))
        if line.stop.notes:
            notes = f'<small class="tp-note">{escape(wording.sentences(line.stop.notes))}</small>'
    return (
        f'<tr{target}><td class="tp-time">{time_span(trip, number, line)}</td>'
        f'<td class="tp-mark">{f"<b>{line.number}</b>" if line.number else ""}</td>'
        f'<td class="tp-name"><span>{escape(name)}</span>'
        f"<small>{escape(' · '.join(details))}</small>{notes}</td>"
        f'<td class="tp-score">{wording.number(line.stop.score) if line.stop else ""}</td></tr>'
    )


def left_out_html(solved: Solved) -> str:
    trip, reasons = solved.trip, left_out(solved.trip, solved.itinerary)
    rows = "".join(
        f'<tr data-place="{index}"><td class="tp-name">{escape(trip.places[index].name)}</td>'
        f'<td class="tp-score">{reason}</td><td class="tp-score">{wording.number(trip.score(index))}</td></tr>'
        for index, reason in islice(reasons.items(), LISTED_LEFT_OUT)
    )
    more = f"; the best {LISTED_LEFT_OUT} are listed" if len(reasons) > LISTED_LEFT_OUT else ""
    return (
        f'<div class="tp-day" style="--tour:#9aa1ab"><h3>Left out</h3>'
        f"<p>{wording.count(len(reasons), 'place')}{more}.</p><table>{rows}</table></div>"
    ) * bool(reasons)
