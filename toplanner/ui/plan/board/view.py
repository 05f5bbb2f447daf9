"""The board's elements: the days, and the places that are left out."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.exports.timetable_html import DayView, star
from toplanner.messages import is_about
from toplanner.messages.rules import FEWER_DAYS
from toplanner.trips.compiled_trip import warnings_about
from toplanner.trips.explanation.reasons import EXPLANATIONS, NO_ROOM, left_out
from toplanner.trips.explanation.stays import PlannedStay, stays_text
from toplanner.trips.explanation.timetable import Line
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.trips.model.places import Places
from toplanner.trips.model.trip import tour_noun
from toplanner.trips.model.visit_times import kind_label
from toplanner.trips.rules.hours_notes import is_doubtful
from toplanner.trips.rules.limits import limits_of
from toplanner.ui.plan.board import nights, on_the_day
from toplanner.ui.plan.board.buttons import button
from toplanner.units import Units

LISTED_LEFT_OUT = 100
ORDER_TIP = "Changes to the trip keep these stops in this order, until you ask for a new plan."
LOCK_TIP = "A locked day keeps exactly these stops, and the other days are planned around it."
REPAIR_TIP = (
    "Changes the order, or else moves or drops the stops that matter least. Undo takes it back."
)
TICK_TIP = "Running late, or early? Tick off what you have done, and plan the rest from there."
KEYS = "Drag it, or use the arrow keys. Delete takes it out."


def days(
    shown: Solved,
    units: Units,
    gained: Collection[int],
    selected: str | None,
    ticking: int | None = None,
) -> list[Element]:
    """Return the notes on the whole plan, and then its days. Up to `ticking`, stops can be ticked off."""
    tours = range(len(shown.itinerary.tours))
    return [
        *_about_all(shown, units),
        *(_Day(shown, k, units, gained, selected, ticking).whole() for k in tours),
    ]


def _about_all(shown: Solved, units: Units) -> Iterator[Element]:
    """Yield what concerns no single stop, row or control."""
    trip, itinerary = shown.trip, shown.itinerary
    if itinerary.breaches:
        text = element("p.tp-breach", " ".join(itinerary.breaches))
        locked = [stop.index for tour in itinerary.tours if tour.locked for stop in tour.stops]
        is_stuck = all(tour.locked for tour in itinerary.tours) or not all(
            limit.allows(limit.total(locked)) for limit in limits_of(trip)
        )
        offer = (
            element("p", f"To make it fit, change or unlock a locked {tour_noun(trip)}.")
            if is_stuck
            else button("plan", "Plan again to make it fit")
        )
        yield element("div.tp-trouble", text, offer)
    if stays := stays_text(shown):
        yield element("p.tp-stays", element("b", "Nights: "), f"{stays}.")
    elsewhere = {
        *trip.places.warnings,
        *warnings_about(trip),
        FEWER_DAYS.find_in(itinerary.warnings),
    }
    others = (note for note in itinerary.warnings if not is_about(note, "violation"))
    if notes := [note for note in others if note not in elsewhere]:
        title = element("summary", f"{wording.count(len(notes), 'note')} on this plan")
        yield element(
            "details.tp-notes",
            title,
            *(element("p", units.times(note, trip.places.labels)) for note in notes),
        )


def _grip(name: str, keys: str | None = None) -> Element:
    tip = keys or "Drag it into a day."
    focus = None if keys else -1
    return element(
        "button.tp-grip", type="button", aria_label=f"Move {name}", title=tip, tabindex=focus
    )


def _place_row(row: Element, places: Places, index: int, selected: str | None) -> Element:
    row.attributes.update(
        {"data-id": places[index].id, "data-label": places.labels[index], "tabindex": "0"}
    )
    if places[index].id == selected:
        row.attributes["aria-current"] = "true"
    return row


class _Day(DayView):
    longest_note = 90

    def __init__(
        self,
        solved: Solved,
        number: int,
        units: Units,
        gained: Collection[int],
        selected: str | None,
        ticking: int | None,
    ) -> None:
        super().__init__(solved, number, units)
        self._has_form = ticking == number
        self._has_ticks = ticking is not None and number <= ticking
        self._gained, self._selected = gained, selected
        self._title = f"{tour_noun(self.trip)} {number + 1}"

    def heading(self) -> Element:
        locked, is_one_of_many = self.tour.locked, len(self.solved.itinerary.tours) > 1
        if self._has_ticks or self.trip.is_over(self.number):
            return element("div.tp-head", super().heading())
        noun, title = tour_noun(self.trip), self._title
        buttons = (
            button("tick", "On the day", f"On the day: {title}", TICK_TIP)
            if noun == "day"
            else None,
            button("alone", "Show on map", f"Show on map: {title} alone")
            if is_one_of_many
            else None,
            button("unlock", "Locked", f"Locked. Unlock {title}", LOCK_TIP)
            if locked
            else button("lock", f"Lock {noun}", f"Lock {title}", LOCK_TIP),
        )
        is_arranged = self.tour.arranged and not locked
        order = element("small.tp-order", "In your order", title=ORDER_TIP) if is_arranged else None
        return element("div.tp-head", super().heading(), order, element("div", *buttons))

    def pictures(self, lines: list[Line]) -> Iterable[Element]:
        if self._has_form:
            return [element("p.tp-ask", "Tick what you have done. Then say where you are, below.")]
        return super().pictures(lines)

    def footer(self) -> Element | None:
        if self._has_form:
            return on_the_day.form(self.solved, self.number)
        is_today = self.number == min(self.trip.today or 0, self.trip.settings.tours - 1)
        outcome = on_the_day.outcome(self.solved) if is_today else None
        return element("div", outcome, super().footer()) if outcome else super().footer()

    def night_actions(self, stay: PlannedStay) -> Iterable[Element]:
        return (
            () if self._has_ticks else nights.controls(self.solved, stay, self.number, self.units)
        )

    def breaches(self) -> Element:
        buttons = [button("repair", "Make it fit", f"Make it fit: {self._title}", REPAIR_TIP)]
        if any(breach.overrun for breach in self.tour.breaches):
            buttons.append(button("allow-time", f"Make the {tour_noun(self.trip)} longer"))
        return element("div.tp-trouble", super().breaches(), *buttons)

    def row(self, line: Line) -> Element:
        row = super().row(line)
        if line.stop is None or self._has_ticks:
            return row
        if line.stop.index in self._gained:
            row.attributes["class"] = "tp-gained"
        return _place_row(row, self.trip.places, line.stop.index, self._selected)

    def actions(self, line: Line) -> Iterable[Element]:
        if self._has_ticks:
            yield from filter(None, [on_the_day.tick(self.trip, line, not self._has_form)])
        elif line.stop and line.kind != "done":
            label = self.trip.places.labels[line.stop.index]
            yield button(
                "take-out", "×", f"Take out {label}", "Skip this place. Undo brings it back."
            )
            yield _grip(label, KEYS)

    def mark(self, stop: Stop) -> Element | None:
        place = self.trip.places[stop.index]
        if not place.kept_on or self.trip.day_of(stop.index) != place.kept_on or self.tour.locked:
            return None
        text = f"Kept on {tour_noun(self.trip)} {place.kept_on}"
        name = f"{text}, where you moved it. Click to remove this mark."
        return button("remove-mark", f"{text} ×", name)

    def notes(self, line: Line) -> list[str]:
        trip, notes = self.trip, super().notes(line)
        if line.kind == "start" and trip.start_is_guessed and self.tour.start == trip.start:
            notes.append("no start was given, so this is the most central place")
        has_budget = trip.in_force.budget is not None
        if line.stop and has_budget and trip.places[line.stop.index].cost is None:
            notes.append("its cost is not known, so it counts as free")
        return notes


class LeftOut:
    """The browser searches what is listed. Only a longer list is searched here first."""

    def __init__(self, shown: Solved, search: str, selected: str | None) -> None:
        self._trip, self._selected = shown.trip, selected
        self._reasons = left_out(shown.trip, shown.itinerary)
        self.count = len(self._reasons)
        self.is_partial = self.count > LISTED_LEFT_OUT
        self._search = bare(search) * self.is_partial

    def rows(self) -> list[Element]:
        found = [
            i for i in self._reasons if not self._search or self._search in bare(self._words(i))
        ]
        rows = list(map(self._row, islice(found, LISTED_LEFT_OUT)))
        if more := len(found) - len(rows):
            rows.append(element("tr", element("td", f"Search to find {more:,} more.", colspan=2)))
        return rows

    def _words(self, index: int) -> str:
        place = self._trip.places[index]
        return f"{place.name} {place.matched} {place.category} {self._why(index)}"

    def _why(self, index: int) -> str:
        return "no time for it" if self._reasons[index] == NO_ROOM else self._reasons[index]

    def _row(self, index: int) -> Element:
        trip, reason = self._trip, self._reasons[index]
        place, label = trip.places[index], trip.places.labels[index]
        facts = [
            f"score {wording.number(trip.score(index))}"
            if trip.planar
            else wording.excerpt(kind_label(place.category, place.name)),
            self._why(index),
            "check the hours" if is_doubtful(place.hours) and not trip.settings.plain else "",
        ]
        row = element(
            "tr",
            element(
                "td.tp-name",
                element("span", label),
                star(len(trip.top_places)) if index in trip.top_places else None,
                element("small", " · ".join(filter(None, facts)), title=EXPLANATIONS[reason]),
            ),
            element(
                "td.tp-actions",
                button("bring-in", "+", f"Add {label}", "Add it where it fits best."),
                _grip(label),
            ),
            data_place=index,
            data_words=self._words(index),
        )
        return _place_row(row, trip.places, index, self._selected)
