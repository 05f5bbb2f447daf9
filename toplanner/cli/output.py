"""What the commands print. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import contextlib
import json
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages.plans import COMPILING
from toplanner.solvers.kernel_cache import is_compiled
from toplanner.solvers.methods import credit_line
from toplanner.stopping import OnWait
from toplanner.trips.explanation.free_days import free_day
from toplanner.trips.explanation.passing import passed_on
from toplanner.trips.explanation.places_to_eat import places_to_eat
from toplanner.trips.explanation.reasons import NO_ROOM, left_out
from toplanner.trips.explanation.stays import night_facts, stay_after, stays_text
from toplanner.trips.explanation.summary import plan_summary, score_text, tour_facts, tour_summary
from toplanner.trips.explanation.timetable import (
    Line,
    all_lines,
    done_lines,
    meal_label,
    ride_directions,
    ride_span,
    ride_text,
    time_span,
    tour_title,
    weekdays_note,
)
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Itinerary, Solved, Stop, Tour
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip


def _printable(text: str) -> str:
    """A name must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def say(text: str = "") -> None:
    print(_printable(text))


def tell(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Note: {warning}")


def say_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def say_table(rows: Sequence[Sequence[object]]) -> None:
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        say("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def say_plan(solved: Solved) -> None:
    trip, itinerary = solved.trip, solved.itinerary
    if not itinerary.tours:
        say(f"{itinerary.verdict} ({itinerary.status}).")
        return
    say(f"{plan_summary(solved)}. {itinerary.verdict} ({itinerary.seconds:.1f} s).")
    if credit_text := credit_line(itinerary.found_by, itinerary.proved_by):
        say(credit_text)
    if stays := stays_text(solved, most=len(itinerary.tours)):
        say(f"Nights: {stays}.")
    for number, tour in enumerate(itinerary.tours):
        lock = " (locked)" if tour.locked else ""
        say(f"\n{tour_title(trip, number)}{lock}: {tour_summary(trip, tour)}")
        is_made = tour.stops or tour.travel
        if lines := all_lines(solved, number) if is_made else done_lines(trip, number):
            labelled = (_with_label(trip, tour, line) for line in lines)
            say_table([row for line in labelled for row in _rows(trip, number, line)])
        facts = ", ".join(tour_facts(trip, tour))
        notes = [wording.sentences([facts] if facts else []), weekdays_note(trip, number, tour)]
        if text := " ".join(notes if tour.stops else [free_day(solved, number)]).strip():
            say(f"  {text}")
        if passed := [
            name for _, names in sorted(passed_on(solved, number).items()) for name in names
        ]:
            say(f"  On the way you pass {wording.listing(passed, len(passed))}.")
        for line in lines:
            if suggestion := places_to_eat(solved, number, line):
                occasion = "At the break" if line.kind == "break" else "In the evening"
                say(f"  {occasion}. {suggestion.text}")
        if stay := stay_after(solved, number):
            say(
                f"  Night {number + 1}: {', '.join([stay.name, *night_facts(solved, stay, number)])}."
            )
    reasons = left_out(trip, itinerary)
    if reasons:
        say()
    for reason in sorted(set(reasons.values()), key=lambda r: (r == NO_ROOM, r)):
        names = [trip.places.labels[index] for index in reasons if reasons[index] == reason]
        say(f"Left out, {reason}: {wording.listing(names)}")


def say_credit(trip: Trip) -> None:
    if text := credit.of(trip):
        say(f"\n{text}")


def _with_label(trip: Trip, tour: Tour, line: Line) -> Line:
    """Return the line with its place's label for a name, which tells namesakes apart."""
    site = {"start": tour.start, "rest": tour.end, "end": tour.end}.get(line.kind, line.stop)
    index = site.index if isinstance(site, Site | Stop) else None
    return line if index is None else replace(line, name=trip.places.labels[index])


def _rows(trip: Trip, number: int, line: Line) -> Iterator[list[object]]:
    for ride in line.rides:
        yield [
            "",
            ride_span(trip, number, ride, dash="-"),
            "",
            f"  {ride_text(ride)} [{ride_directions(ride)}]",
        ]
    meal = meal_label(line.stop)
    name = {"rest": "Rest at ", "done": "Done: "}.get(line.kind, meal and f"{meal}: ") + line.name
    for time, text in ((line.wait, "after waiting {}"), (line.in_hand, "{} to spare")):
        if time >= 0.5:
            name += f" ({text.format(wording.duration(time, trip.planar))})"
    if line.stop:
        own = filter(None, [wording.excerpt(line.stop.note, 120), line.stop.link])
        booked = ["booked"] if trip.booked_at(line.stop.index) else []
        notes = [*booked, *line.notes, *own]
    else:
        notes = list(line.notes)
    name += "".join(f" [{note}]" for note in notes)
    yield ["", time_span(trip, number, line, dash="-"), line.number, name]


def mention_compiling() -> None:
    if not is_compiled():
        tell(COMPILING())


def waiting() -> OnWait:
    """Tells each step once. Only a terminal shows how far it is."""
    told: set[str] = set()

    def on_wait(doing: str) -> None:
        if (step := re.sub(r", \d+%$", "", doing)) not in told:
            told.add(step)
            _overwrite("")
            tell(f"{step}…")
        if step != doing:
            _overwrite(doing.rpartition(" ")[2])

    return on_wait


def progress() -> Callable[[Itinerary], None]:
    on_wait = waiting()

    def show(itinerary: Itinerary) -> None:
        if COMPILING.find_in(itinerary.warnings):
            tell(COMPILING())
        elif itinerary.waiting_for:
            on_wait(itinerary.waiting_for)
        elif itinerary.tours:
            _overwrite(f"{score_text(itinerary).capitalize()}. {itinerary.verdict}. Ctrl-C stops.")

    return show


def _overwrite(line: str) -> None:
    if sys.stderr.isatty():
        print(f"\x1b[K{line}\r", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks the work to stop with what it has. A second one ends the program."""
    stop = threading.Event()

    def on_interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        with contextlib.redirect_stdout(sys.stderr):  # Pyomo logs to standard output.
            yield stop.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
        _overwrite("")


def check_writable(path: Path) -> None:
    """Before a long solve rather than after it."""
    if path.is_dir() or not path.resolve().parent.is_dir():
        raise InputError(f"Cannot write {path}: it must be a file in a folder that exists.")


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    tell(f"Wrote {path}")
