"""The board's elements. A button's `data-do` names the request that it sends."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import islice

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.exports.timetable_html import DayView
from toplanner.maps.transit import Ride
from toplanner.messages import is_about
from toplanner.trips.compiled_trip import warnings_about
from toplanner.trips.explanation.reasons import EXPLANATIONS, left_out
from toplanner.trips.explanation.timetable import Line
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.trips.model.places import Places
from toplanner.trips.model.trip import tour_noun
from toplanner.trips.rules.hours_notes import is_doubtful
from toplanner.trips.rules.limits import limits_of

LISTED_LEFT_OUT = 100
ORDER_TIP = "Changes to the trip keep these stops in this order, until you ask for a new plan."
KEYS = "Drag it, or use the arrow keys. Delete takes it out."


def days(shown: Solved, gained: Collection[int], selected: str | None) -> list[Element]:
    tours = range(len(shown.itinerary.tours))
    return [*_about_all(shown), *(_Day(shown, k, gained, selected).whole() for k in tours)]


def _about_all(shown: Solved) -> Iterator[Element]:
    """What concerns no single stop, row or control."""
    trip, itinerary = shown.trip, shown.itinerary
    if itinerary.breaches:
        text = element("p.tp-breach", " ".join(itinerary.breaches))
        locked = [stop.index for tour in itinerary.tours if tour.locked for stop in tour.stops]
        is_stuck = all(tour.locked for tour in itinerary.tours) or not all(
            limit.allows(limit.total(locked)) for limit in limits_of(trip)
        )
        offer = (
            element("p", f"To repair it, change or unlock a locked {tour_noun(trip)}.")
            if is_stuck
            else _button("plan", "Repair by planning again")
        )
        yield element("div.tp-trouble", text, offer)
    elsewhere = {*trip.places.warnings, *warnings_about(trip)}
    others = (note for note in itinerary.warnings if not is_about(note, "violation"))
    if notes := [note for note in others if note not in elsewhere]:
        title = element("summary", f"{wording.count(len(notes), 'note')} on this plan")
        yield element("details.tp-notes", title, *(element("p", note) for note in notes))


def _button(does: str, text: str, name: str | None = None, **more: object) -> Element:
    return element("button", text, type="button", data_do=does, aria_label=name, title=name, **more)


def _grip(name: str, keys: str | None = None) -> Element:
    tip = keys or "Drag it into a day."
    focus = None if keys else -1
    return element(
        "button.tp-grip", type="button", aria_label=f"Move {name}", title=tip, tabindex=focus
    )


def _place_row(
    row: Element, places: Places, index: int, selected: str | None, *buttons: Element
) -> Element:
    row.children.append(element("td.tp-hands", *buttons))
    row.attributes.update(
        {"data-id": places[index].id, "data-label": places.labels[index], "tabindex": "0"}
    )
    if places[index].id == selected:
        row.attributes["aria-current"] = "true"
    return row


class _Day(DayView):
    longest_note = 90

    def __init__(
        self, solved: Solved, number: int, gained: Collection[int], selected: str | None
    ) -> None:
        super().__init__(solved, number)
        self._gained, self._selected = gained, selected
        self._title = f"{tour_noun(self.trip)} {number + 1}"

    def heading(self) -> Element:
        locked, is_one_of_many = self.tour.locked, len(self.solved.itinerary.tours) > 1
        return element(
            "div.tp-head",
            super().heading(),
            element("small.tp-order", "In your order", title=ORDER_TIP)
            if self.tour.arranged and not locked
            else None,
            _button("alone", "Map", f"Show {self._title} alone on the map")
            if is_one_of_many
            else None,
            _button(
                "unlock" if locked else "lock",
                "Locked" if locked else "Lock",
                f"{'Unlock' if locked else 'Lock'} {self._title}",
            ),
        )

    def breaches(self) -> Element:
        buttons = [_button("repair", "Repair", f"Repair {self._title}")]
        if any(breach.overrun for breach in self.tour.breaches):
            buttons.append(_button("allow-time", "Allow the time"))
        return element("div.tp-trouble", super().breaches(), *buttons)

    def ride_row(self, ride: Ride) -> Element:
        row = super().ride_row(ride)
        row.children.append(element("td"))
        return row

    def row(self, line: Line) -> Element:
        row = super().row(line)
        if line.stop is None:
            row.children.append(element("td"))
            return row
        if line.stop.index in self._gained:
            row.attributes["class"] = "tp-gained"
        places, index = self.trip.places, line.stop.index
        label = places.labels[index]
        out = _button("take-out", "×", f"Take out {label}")
        return _place_row(row, places, index, self._selected, out, _grip(label, KEYS))

    def mark(self, stop: Stop) -> Element | None:
        place = self.trip.places[stop.index]
        if not place.kept_on or self.trip.day_of(stop.index) != place.kept_on or self.tour.locked:
            return None
        text = f"Kept on {tour_noun(self.trip)} {place.kept_on}"
        name = f"{text}, where you moved it. Click to remove this mark."
        return _button("remove-mark", f"{text} ×", name)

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
            rows.append(element("tr", element("td", f"Search to find {more:,} more.", colspan=3)))
        return rows

    def _words(self, index: int) -> str:
        place = self._trip.places[index]
        return f"{place.name} {place.category} {self._reasons[index]}"

    def _row(self, index: int) -> Element:
        trip, reason = self._trip, self._reasons[index]
        place, label = trip.places[index], trip.places.labels[index]
        doubt = " · check the hours" * (is_doubtful(place.hours) and not trip.settings.plain)
        why = element("small", reason + doubt, title=EXPLANATIONS[reason])
        row = element(
            "tr",
            element("td.tp-name", element("span", label), why),
            element("td.tp-score", wording.number(trip.score(index))),
            data_place=index,
            data_words=self._words(index),
        )
        add = _button("bring-in", "+", f"Add {label}")
        return _place_row(row, trip.places, index, self._selected, add, _grip(label))
