"""The cells of a table's places, other than their positions."""

from __future__ import annotations

import datetime as dt
import statistics
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

from toplanner import wording
from toplanner.hours.time_of_day import clock_time
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers import numbers
from toplanner.readers.closures import closures
from toplanner.readers.durations import visit_minutes
from toplanner.readers.links import name_in_link
from toplanner.readers.lists.remarks import priority_of_cell
from toplanner.readers.money import currencies, parse_cost
from toplanner.readers.open_days import on_days, parse_open_days
from toplanner.readers.prices import price_in
from toplanner.readers.suitability import holds_priorities
from toplanner.readers.table import Table
from toplanner.readers.values import (
    note_text,
    parse_day,
    parse_opening,
    parse_role,
    parse_visit,
    parse_when,
    parse_yes,
    with_afternoon,
    with_closure,
)
from toplanner.readers.vocabulary import minutes_per_unit, words
from toplanner.trips.model.places import DEPOT_ROLES, Place
from toplanner.trips.model.priorities import SCORES


class Cells:
    def __init__(
        self, table: Table, roles: dict[str, str], decimal: str | None, planar: bool
    ) -> None:
        self.table, self.roles, self.decimal, self.planar = table, roles, decimal, planar
        self.warnings: list[str] = []

    def places(self, points: list[tuple[float, float]]) -> tuple[Place, ...]:
        if self.planar:
            points = self._plane_points(points)
        roles = [role or "" for role in self._parsed("role", parse_role)]
        musts = self._parsed("must", parse_yes)
        roles = [role or ("must" if must else "") for role, must in zip(roles, musts, strict=True)]
        sights = [role not in DEPOT_ROLES for role in roles]
        columns = zip(
            self._names(),
            points,
            self._scores(sights, has_musts="must" in roles),
            self._visits(sights),
            roles,
            self._text("category"),
            *zip(*self._opening(), strict=True),
            self._parsed("day", parse_day),
            self._reviews(),
            self._costs(),
            self._bookings(),
            map(note_text, self._text("note")),
            ("" if numbers.is_blank(cell) else cell for cell in self._text("link")),
            strict=True,
        )
        places = (Place(*values) for values in columns)
        rarer = {
            "article": self._text("article"),
            "when": self._parsed("when", parse_when),
            "group": ["" if numbers.is_blank(cell) else cell for cell in self._text("group")],
        }
        changes = (
            {name: cell for name, cell in zip(rarer, cells, strict=True) if cell}
            for cells in zip(*rarer.values(), strict=True)
        )
        return tuple(
            replace(place, **own) if own else place
            for place, own in zip(places, changes, strict=True)
        )

    def currency(self) -> str:
        found = currencies(self._prices)
        if len(found) > 1:
            self.warnings.append(notes.SEVERAL_CURRENCIES(currencies=shortlist(found, 4)))
        return found[0] if len(found) == 1 else ""

    def _text(self, role: str) -> list[str]:
        if role not in self.roles:
            return [""] * len(self.table.rows)
        return self.table.column(self.roles[role])

    @cached_property
    def _prices(self) -> list[str]:
        """The part of each cell of the costs that is the adult's price."""
        cells = self._text("cost")
        known = {cell: cell and price_in(cell) for cell in set(cells)}
        return [known[cell] for cell in cells]

    def _costs(self) -> list[float | None]:
        cells = self._text("cost")
        prices = dict(zip(cells, self._prices, strict=True))
        costs = self._parsed("cost", lambda cell: parse_cost(prices[cell], self.decimal))
        if any(picked := [prices[cell] != cell for cell in cells]):
            cell = cells[picked.index(True)]
            self.warnings.append(
                notes.PRICES_PICKED(
                    example=wording.excerpt(cell), price=prices[cell], **self._rows(picked)
                )
            )
        return costs

    def _opening(self) -> list[tuple[str, tuple[float, float] | None]]:
        found, guessed, shut = [], [], []
        columns = zip(
            *map(self._text, ("hours", "open", "close", "closed")),
            self._parsed("open_days", parse_open_days),
            closures(self.table),
            strict=True,
        )
        for own, opens, closes, closed, days, closure in columns:
            hours, window = parse_opening(own, opens, closes, self.planar)
            spelled = with_afternoon(hours) if hours not in ("", own) else hours
            found.append((closure or with_closure(on_days(spelled, days), closed), window))
            guessed.append(spelled != hours and not closure)
            shut.append(closure not in ("", own))
        if any(shut):
            self.warnings.append(notes.CLOSED_DOWN(**self._rows(shut)))
        if any(guessed):
            example = found[guessed.index(True)][0]
            self.warnings.append(notes.AM_OR_PM_GUESSED(example=example, **self._rows(guessed)))
        return found

    def _bookings(self) -> list[dt.time | None]:
        times = self._parsed("booked", clock_time)
        if any(booked := [time is not None for time in times]):
            self.warnings.append(
                notes.BOOKINGS_READ(column=self.roles["booked"], **self._rows(booked))
            )
        return times

    def _rows(self, flags: list[bool]) -> dict[str, Any]:
        """Return the data with which a message names the flagged rows."""
        rows = [number for (number, _), flag in zip(self.table.rows, flags, strict=True) if flag]
        return {"count": len(rows), "rows": shortlist(rows, 5)}

    def _names(self) -> list[str]:
        names = [" ".join(name.split()) for name in self._text("name")]
        links = self._text("position")
        names = [name or name_in_link(link) for name, link in zip(names, links, strict=True)]
        if "name" not in self.roles and not any(names):
            self.warnings.append(notes.NO_NAME_COLUMN())
        elif not all(names):
            self.warnings.append(notes.NAMES_MISSING(**self._rows([not name for name in names])))
        return [name or f"Place {number}" for number, name in enumerate(names, 1)]

    def _parsed(self, role: str, parse: Callable[[str], Any]) -> list[Any]:
        cells = self._text(role)
        known = {cell: None if numbers.is_blank(cell) else parse(cell) for cell in set(cells)}
        bad = [known[cell] is None and not numbers.is_blank(cell) for cell in cells]
        if any(bad):
            example = wording.excerpt(cells[bad.index(True)])
            self.warnings.append(
                notes.CELLS_NOT_UNDERSTOOD(role=role, example=example, **self._rows(bad))
            )
        return [known[cell] for cell in cells]

    def _scores(self, sights: list[bool], has_musts: bool) -> list[float]:
        if "score" not in self.roles:
            self.warnings.append(notes.NO_SCORE_COLUMN())
            return [1.0] * len(sights)
        title = self.roles["score"]
        if holds_priorities(self.table, title):
            self.warnings.append(notes.PRIORITY_SCORES())
            return [SCORES[priority_of_cell(cell) or "normal"] for cell in self._text("score")]
        if title == self.roles.get("reviews"):
            scores = self._parsed("score", numbers.parse_count)
        else:
            mark = self._decimal_mark("score")
            scores = self._parsed("score", lambda cell: numbers.parse_score(cell, mark))
        if {s for s, sight in zip(scores, sights, strict=True) if sight} - {None} == {
            0
        } and not has_musts:
            self.warnings.append(notes.ALL_SCORES_ZERO(column=title))
            return list(map(float, sights))
        if {"priority", "prioritat", "prioridad", "priorite"} & set(words(title)):
            self.warnings.append(notes.HIGHER_IS_BETTER(column=title))
        self._warn_of_blanks("score", sights)
        return [float(sight if s is None else s) for s, sight in zip(scores, sights, strict=True)]

    def _reviews(self) -> list[int | None]:
        if "reviews" in self.roles:
            return self._parsed("reviews", numbers.parse_count)
        return [
            numbers.count_beside_score(cell) if "(" in cell else None
            for cell in self._text("score")
        ]

    def _visits(self, sights: list[bool]) -> list[float | None]:
        if "visit" not in self.roles:
            if not self.planar:
                self.warnings.append(notes.NO_VISIT_COLUMN())
            return [None] * len(sights)
        title, decimal = self.roles["visit"], self._decimal_mark("visit")
        unit = minutes_per_unit(title)
        if unit != 1:
            self.warnings.append(notes.VISIT_UNIT(column=title, minutes_per_unit=unit))
        visits = self._parsed("visit", lambda cell: visit_minutes(cell, decimal, unit))
        self._warn_of_rough_visits(visits)
        self._warn_of_blanks("visit", sights)
        usual = statistics.median([visit for visit in visits if visit] or [30])
        if not self.planar and not 5 <= usual <= 360:
            self.warnings.append(notes.UNUSUAL_VISITS(column=title, minutes=usual))
        return visits

    def _warn_of_rough_visits(self, visits: list[float | None]) -> None:
        cells = self._text("visit")
        inexact = {cell for cell in set(cells) if parse_visit(cell) is None}
        rough = [v is not None and c in inexact for c, v in zip(cells, visits, strict=True)]
        if any(rough):
            at = rough.index(True)
            self.warnings.append(
                notes.ROUGH_VISITS(
                    example=wording.excerpt(cells[at]), minutes=visits[at], **self._rows(rough)
                )
            )

    def _warn_of_blanks(self, role: str, sights: list[bool]) -> None:
        cells = zip(self._text(role), sights, strict=True)
        if any(blank := [sight and numbers.is_blank(cell) for cell, sight in cells]):
            self.warnings.append(
                notes.CELLS_BLANK(role=role, column=self.roles[role], **self._rows(blank))
            )

    def _plane_points(self, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
        """On a plane, unlike in degrees, 1.234 may have a thousands separator."""
        axes = []
        for side, role in enumerate("xy"):
            decimal = self._decimal_mark(role)
            cells = zip(self._text(role), points, strict=True)
            axes.append(
                [numbers.parse_number(cell, decimal) or point[side] for cell, point in cells]
            )
        return list(zip(*axes, strict=True))

    def _decimal_mark(self, role: str) -> str | None:
        """The user's, else the column's, else the file's, else the one usual with its separator."""
        cells = set(self._text(role))
        doubtful = min(filter(numbers.is_ambiguous, cells), default=None)
        if doubtful is None or (mark := self.decimal or numbers.decimal_mark(cells)):
            return None if doubtful is None else mark
        numeric = [r for r in ("lat", "lon", "x", "y", "score", "visit") if r in self.roles]
        shown = numbers.decimal_mark(c for r in numeric for c in self.table.samples[self.roles[r]])
        mark = shown or ("," if self.table.separator == ";" else ".")
        if not shown or mark not in doubtful:
            value = numbers.parse_number(doubtful, mark)
            self.warnings.append(
                notes.DECIMAL_MARK_GUESSED(column=self.roles[role], cell=doubtful, value=value)
            )
        return mark
