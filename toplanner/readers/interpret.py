"""Table -> Places, with an account of everything that was dropped, guessed or filled in."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from toplanner.errors import InputError
from toplanner.readers import numbers
from toplanner.readers.columns import assign_roles
from toplanner.readers.doubts import doubts_about
from toplanner.readers.positions import Positions
from toplanner.readers.table import Table
from toplanner.readers.values import parse_day, parse_opening, parse_role, parse_visit, parse_yes
from toplanner.readers.vocabulary import minutes_per_unit
from toplanner.trips import wording
from toplanner.trips.places import Place, Places

TOTALS = {
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "итого",
    "合計",
    "合计",
}


@dataclass(frozen=True)
class Choices:
    """What the user says about a file, where it should not be guessed.

    `columns` maps a role to a column, and `keep` a column to the values whose rows are wanted.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    keep: Mapping[str, Collection[str]] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    #: Positions that the user has confirmed, by row number, for rows that have none.
    located: Mapping[int, tuple[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not '{self.decimal}'.")


class Dropped(NamedTuple):
    row: int
    name: str
    cause: str


@dataclass(frozen=True)
class Reading:
    places: Places
    roles: dict[str, str]
    dropped: tuple[Dropped, ...] = ()


def interpret(table: Table, choices: Choices) -> Reading:
    if not table.rows:
        raise InputError("The file has no rows of places under its header.")
    roles, guesses = assign_roles(table, choices.columns)
    table, filtering = _kept_rows(table, choices.keep)
    positions = Positions(table, roles, choices.columns, choices.located)
    long_rows = _long_rows(table, positions)
    names = table.column(roles["name"]) if "name" in roles else [""] * len(table.rows)
    if len(names) > 2 and names[-1].casefold().rstrip(":") in TOTALS:
        positions.found[-1] = "a row of totals"
    usable = [not isinstance(found, str) for found in positions.found]
    dropped = tuple(
        Dropped(number, name or wording.excerpt(next(filter(None, cells), "")), found)
        for (number, cells), name, found in zip(table.rows, names, positions.found, strict=True)
        if isinstance(found, str)
    )
    causes = wording.listing(
        (f"row {d.row} ({wording.excerpt(d.name)}): {d.cause}" for d in dropped), 10, "; "
    )
    if not any(usable):
        raise InputError(f"No row has a usable position: {causes}.")
    kept = replace(table, rows=[row for row, ok in zip(table.rows, usable, strict=True) if ok])
    cells = _Cells(kept, roles, choices.decimal, positions.planar)
    points = [found for found in positions.found if not isinstance(found, str)]
    places = Places(cells.places(points), positions.planar)
    warnings = [*table.warnings, *guesses, *filtering, *positions.warnings, *long_rows]
    if dropped:
        warnings.append(
            f"Left out {wording.count(len(dropped), 'row')} with no usable position: {causes}."
        )
    warnings += [*cells.warnings, *doubts_about(places)]
    return Reading(replace(places, warnings=tuple(warnings)), roles, dropped)


def unlocated_rows(table: Table, roles: dict[str, str], choices: Choices) -> dict[int, str]:
    """For each row without a position, what to search for: its address, or else its name."""
    table = _kept_rows(table, choices.keep)[0]
    positions = Positions(table, dict(roles), choices.columns, choices.located, may_lack=True)
    columns = [table.column(roles[role]) for role in ("address", "name") if role in roles]
    return {
        number: query
        for (number, _), found, *texts in zip(table.rows, positions.found, *columns, strict=True)
        if isinstance(found, str)
        and not positions.planar
        and (query := next(filter(None, texts), ""))
    }


def _kept_rows(table: Table, keep: Mapping[str, Collection[str]]) -> tuple[Table, list[str]]:
    total = len(table.rows)
    keep = {name: values for name, values in keep.items() if values}
    for name, values in keep.items():
        title = table.find(name)
        wanted = {
            value.strip().casefold() for value in ([values] if isinstance(values, str) else values)
        }
        cells = table.column(title)
        rows = [
            row for row, cell in zip(table.rows, cells, strict=True) if cell.casefold() in wanted
        ]
        if not rows:
            known = wording.listing(map(wording.excerpt, dict.fromkeys(filter(None, cells))), 12)
            raise InputError(f"No row is left to keep by '{title}'. Its values are: {known}.")
        table = replace(table, rows=rows)
    return table, [
        f"Kept {len(table.rows):,} of {total:,} rows, by {', '.join(keep)}."
    ] if keep else []


def _long_rows(table: Table, positions: Positions) -> list[str]:
    """An unquoted separator shifts a row's cells, and its numbers may still look sound."""
    width = len(table.header)
    long = [at for at, (_, cells) in enumerate(table.rows) if any(cells[width:])]
    found = [p for at in long if not isinstance(p := positions.found[at], str)]
    whole = all(value.is_integer() for point in found for value in point)
    if (
        table.separator == ","
        and len(found) > len(table.rows) / 2
        and whole
        and not positions.planar
    ):
        raise InputError(
            "Most rows have more cells than the header, so the file seems to use commas both in "
            "and between numbers. Save it with semicolons, or with decimal points."
        )
    if not long:
        return []
    rows = wording.listing(table.rows[at][0] for at in long)
    return [f"More cells than the header has, so check for a stray separator: row {rows}."]


class _Cells:
    """Reads the columns other than the position."""

    def __init__(
        self, table: Table, roles: dict[str, str], decimal: str | None, planar: bool
    ) -> None:
        self.table, self.roles, self.decimal, self.planar = table, roles, decimal, planar
        self.warnings: list[str] = []

    def places(self, points: list[tuple[float, float]]) -> tuple[Place, ...]:
        if self.planar:
            points = self._plane_points(points)
        roles = [
            role or "" for role in self._parsed("role", parse_role, "they are ordinary places")
        ]
        musts = self._parsed("must", parse_yes, "they are ordinary places")
        roles = [role or ("must" if must else "") for role, must in zip(roles, musts, strict=True)]
        sights = [role not in ("start", "end") for role in roles]
        columns = zip(
            self._names(),
            points,
            self._scores(sights),
            self._visits(sights),
            roles,
            self._text("category"),
            *zip(*self._opening(), strict=True),
            self._parsed("day", parse_day, "they may be on any day"),
            strict=True,
        )
        return tuple(Place(*values) for values in columns)

    def _text(self, role: str) -> list[str]:
        if role not in self.roles:
            return [""] * len(self.table.rows)
        return self.table.column(self.roles[role])

    def _opening(self) -> list[tuple[str, tuple[float, float] | None]]:
        cells = zip(*map(self._text, ("hours", "open", "close")), strict=True)
        return [parse_opening(hours, opens, closes, self.planar) for hours, opens, closes in cells]

    def _rows(self, flags: list[bool]) -> str:
        rows = [number for (number, _), flag in zip(self.table.rows, flags, strict=True) if flag]
        return f"{wording.count(len(rows), 'place')} (row {wording.listing(rows, 5)})"

    def _names(self) -> list[str]:
        names = [" ".join(name.split()) for name in self._text("name")]
        if "name" not in self.roles:
            self.warnings.append("There is no name column, so the places are numbered.")
        elif not all(names):
            self.warnings.append(
                f"No name for {self._rows([not n for n in names])}, so a number stands in."
            )
        return [name or f"Place {number}" for number, name in enumerate(names, 1)]

    def _parsed(self, role: str, parse: Callable[[str], Any], consequence: str) -> list[Any]:
        cells = self._text(role)
        known = {cell: None if numbers.is_blank(cell) else parse(cell) for cell in set(cells)}
        bad = [known[cell] is None and not numbers.is_blank(cell) for cell in cells]
        if any(bad):
            self.warnings.append(
                f"The {role} of {self._rows(bad)} is not understood, such as "
                f"'{wording.excerpt(cells[bad.index(True)])}', so {consequence}."
            )
        return [known[cell] for cell in cells]

    def _scores(self, sights: list[bool]) -> list[float]:
        if "score" not in self.roles:
            self.warnings.append("There is no score column, so every place scores 1.")
            return [1.0] * len(sights)
        decimal = self._decimal_mark("score")
        scores = self._parsed("score", lambda cell: numbers.parse_score(cell, decimal), "it is 1")
        self._warn_of_blanks("score", sights, "the score is 1")
        return [float(sight) if s is None else s for s, sight in zip(scores, sights, strict=True)]

    def _visits(self, sights: list[bool]) -> list[float | None]:
        if "visit" not in self.roles:
            if not self.planar:
                self.warnings.append(
                    "There is no visit time column, so the default visit time applies."
                )
            return [None] * len(sights)
        title, decimal = self.roles["visit"], self._decimal_mark("visit")
        unit = minutes_per_unit(title)
        if unit != 1:
            self.warnings.append(f"'{title}' was read as {'hours' if unit > 1 else 'seconds'}.")
        default = "the default visit time applies"
        visits = self._parsed("visit", lambda cell: parse_visit(cell, decimal, unit), default)
        self._warn_of_blanks("visit", sights, default)
        usual = statistics.median([visit for visit in visits if visit] or [30])
        if not self.planar and not 5 <= usual <= 360:
            self.warnings.append(
                f"By '{title}', a usual visit takes {usual:g} minutes. If that is wrong, name the "
                "unit in its header, as in 'visit (hours)', or take another column."
            )
        return visits

    def _warn_of_blanks(self, role: str, sights: list[bool], consequence: str) -> None:
        cells = zip(self._text(role), sights, strict=True)
        if any(blank := [sight and numbers.is_blank(cell) for cell, sight in cells]):
            self.warnings.append(
                f"'{self.roles[role]}' is blank for {self._rows(blank)}, so {consequence}."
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
                f"In '{self.roles[role]}', {doubtful} was read as {value:g}. If that is wrong, set "
                "the decimal mark."
            )
        return mark
