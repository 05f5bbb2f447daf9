"""The timetable as CSV."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Mapping
from typing import Any

from toplanner.trips.explanation.places_to_eat import places_to_eat
from toplanner.trips.explanation.stays import stays_of
from toplanner.trips.explanation.timetable import Line, all_lines, notes_of, rides_text, time_of_day
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved, json_number


def timetable_rows(solved: Solved) -> list[dict[str, Any]]:
    trip = solved.trip
    return [
        {
            "tour": number + 1,
            **({"date": str(trip.settings.date_of(number))} if trip.settings.date else {}),
            "stop": line.number,
            "kind": line.kind,
            "name": line.name,
            **{
                key: round(time, 4)
                if trip.planar and not math.isnan(time)
                else time_of_day(trip, number, time)
                for key, time in [
                    ("arrive", line.arrive),
                    ("begin", line.begin),
                    ("leave", line.leave),
                ]
            },
            "travel": json_number(round(line.travel, 2)),
            "wait": _minutes(line.wait),
            "visit": _minutes(line.leave - line.begin),
            "score": json_number(line.stop.score) if line.stop else None,
            **dict(zip(trip.places.axes, line.position, strict=True)),
            "notes": " ".join(
                filter(None, [notes_of(solved, number, line), _eating(solved, number, line)])
            ),
            "in hand": json_number(round(line.in_hand, 2)),
            "cost": _cost(solved, number, line),
            "note": line.stop.note if line.stop else "",
            "link": line.stop.link if line.stop else "",
            **({"rides": rides_text(trip, number, line)} if trip.uses_transit else {}),
            **credit.entry("credit", trip),
        }
        for number in range(len(solved.itinerary.tours))
        for line in all_lines(solved, number)
    ]


def night_rows(solved: Solved) -> list[dict[str, Any]]:
    """Return a row for each stay of a road trip."""
    trip, date_of = solved.trip, solved.trip.settings.date_of
    return [
        {
            "first night": stay.nights[0] + 1,
            "nights": len(stay.nights),
            "name": stay.name,
            **(
                {
                    "check in": str(date_of(stay.nights[0])),
                    "check out": str(date_of(stay.nights.stop)),
                }
                if trip.settings.date
                else {}
            ),
            "price of a night": stay.price,
            "total": stay.total,
            **dict(zip(trip.places.axes, stay.site.position, strict=True)),
        }
        for stay in stays_of(solved)
    ]


def _cost(solved: Solved, day: int, line: Line) -> float | None:
    if line.stop:
        return solved.trip.places[line.stop.index].cost
    return solved.itinerary.tours[day].night_cost if line.kind == "end" else None


def _minutes(time: float) -> float | None:
    """A visit that is done may have no known times."""
    return None if math.isnan(time) else json_number(round(time, 2))


def _eating(solved: Solved, day: int, line: Line) -> str:
    suggestion = places_to_eat(solved, day, line)
    return suggestion.text if suggestion else ""


def csv_bytes(rows: Iterable[Mapping[str, Any]]) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that looks like a formula gets an apostrophe."""
    table = list(rows)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, table[0] if table else ()))
    writer.writerows(map(_inert, row.values()) for row in table)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def to_csv(solved: Solved) -> bytes:
    return csv_bytes(timetable_rows(solved))
