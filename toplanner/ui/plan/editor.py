"""The table in which places are edited."""

from __future__ import annotations

import datetime as dt
import secrets
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd
import streamlit as st

from toplanner.problem import MAX_TOURS
from toplanner.readers.doubts import row_doubts
from toplanner.trips.model.matching import with_ids_from
from toplanner.trips.model.nights import can_have_towns, listed_hotels
from toplanner.trips.model.places import WHENS, Place, Places, Role
from toplanner.trips.rules.hours_notes import is_doubtful, marked_reading
from toplanner.ui.shared.tab import Tab, View, widget_value
from toplanner.workspace.editing import place_edits

Cells = dict[str, Any]
EDITABLE_ROWS = 10_000


@dataclass
class Sheet:
    """The editor reports all edits since `base`. A new base would reset its scroll position."""

    base: Places
    result: Places
    key: str
    shows_hotels: bool = False
    unfinished: int = 0
    #: Whether hours were typed, whose reading only a new base can show.
    has_new_hours: bool = False

    @property
    def is_outdated(self) -> bool:
        return self.has_new_hours and not self.unfinished  # An unfinished row would be lost.

    @cached_property
    def doubts(self) -> dict[int, str]:
        return {
            index: f"⚠ {doubt}" for index, doubt in row_doubts(self.base, EDITABLE_ROWS).items()
        }

    @cached_property
    def frame(self) -> pd.DataFrame:
        listed = enumerate(self.base.rows[:EDITABLE_ROWS])
        records = [_record(place) | {"check": self.doubts.get(i, "")} for i, place in listed]
        types = dict.fromkeys(
            ("first", "second", "score", "visit", "day", "reviews", "cost"), float
        )
        return pd.DataFrame(records, columns=list(_columns(self))).astype(types)


def places_editor(tab: Tab) -> None:
    places = tab.space.trip.places
    sheet, trip = tab.view.sheet, tab.space.trip
    shows_hotels = trip.moves_on or not can_have_towns(trip) or bool(listed_hotels(trip))
    if (
        sheet is None
        or sheet.result != places
        or sheet.result.index_by_id != places.index_by_id
        or sheet.key not in st.session_state
        or sheet.is_outdated
        or shows_hotels > sheet.shows_hotels
    ):
        sheet = tab.view.sheet = Sheet(
            places, places, f"editor-{secrets.token_hex(4)}", shows_hotels
        )

    def save(sheet: Sheet, view: View) -> None:
        if view is tab.view and (changes := widget_value(sheet.key)):
            before = sheet.result
            sheet.result, sheet.unfinished = apply_edits(sheet.base, changes)
            sheet.result = with_ids_from(before, sheet.result)
            tab.edit(place_edits.table(before, sheet.result))
            rows = [*changes["edited_rows"].values(), *changes["added_rows"]]
            sheet.has_new_hours = any("hours" in cells for cells in rows)
            known = {(place.name, place.hours) for place in before}
            if typed := [p for p in sheet.result if p.hours and (p.name, p.hours) not in known]:
                tab.notices.tell(f"{typed[0].name}: {marked_reading(typed[0].hours)}.", "echo")

    columns = _columns(sheet, tab.units.twelve_hour)
    st.data_editor(
        sheet.frame,
        key=sheet.key,
        on_change=tab.action(save, sheet, tab.view),
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=420,
    )
    if sheet.unfinished:
        st.warning("A row counts once it has a position.", icon=":material/edit_location_alt:")
    if len(places) > EDITABLE_ROWS:
        st.caption(f"The first {EDITABLE_ROWS:,} of {len(places):,} places are shown.")
    st.caption(
        "Double-click a cell to change it. Add a place in the empty row at the bottom. A place "
        "with no opening hours counts as always open, unless usual hours are assumed for its kind."
    )


def _columns(sheet: Sheet, twelve_hour: bool = False) -> dict[str, Any]:
    column, places, planar = st.column_config, sheet.base, sheet.base.planar

    def coordinate(label: str, most: int) -> Any:
        if planar:
            return column.NumberColumn(label, format="%.10g")
        return column.NumberColumn(label, format="%.5f", min_value=-most, max_value=most)

    has_hours = any(place.hours for place in places)
    has_reviews = any(place.reviews is not None for place in places)
    return {
        "name": column.TextColumn("Name", width="medium", pinned=True),
        "check": column.TextColumn("To check", width="medium", disabled=True)
        if sheet.doubts
        else None,
        "score": column.NumberColumn(
            "Score",
            default=1,
            format="%.10g",
            help="How much the place matters to you. Higher is better.",
        ),
        "reviews": column.NumberColumn("Reviews", min_value=0, step=1) if has_reviews else None,
        "visit": column.NumberColumn(
            "Visit" if planar else "Minutes there",
            min_value=0,
            help="How long you stay. If it is blank, the usual time counts.",
        ),
        "must": column.CheckboxColumn("Must see", default=False),
        "skip": column.CheckboxColumn("Skip", default=False),
        "hotel": column.CheckboxColumn(
            "Hotel", default=False, help="A road trip may spend nights there. It is then no stop."
        )
        if sheet.shows_hotels
        else None,
        "day": column.NumberColumn(
            "Tour" if planar else "Fixed to day",
            min_value=1,
            max_value=MAX_TOURS,
            step=1,
            help="The place must be visited on that day.",
        ),
        "booked_at": column.TimeColumn(
            "Ticket time",
            format="h:mm a" if twelve_hour else "HH:mm",
            step=60,
            help="The time of your ticket. The visit begins exactly then.",
        ),
        "when": column.SelectboxColumn("Time of day", options=WHENS[1:])
        if any(place.when for place in places)
        else None,
        "group": column.TextColumn(
            "Group",
            help="Places with the same group are visited together, in the order of their rows.",
        )
        if any(place.group for place in places)
        else None,
        "cost": column.NumberColumn(
            "Cost" + f" ({places.currency})" * bool(places.currency), min_value=0, format="%.10g"
        ),
        "hours": column.TextColumn(
            "Opening hours",
            width="medium",
            help="Such as 9am-5pm, or Tu-Su 10:00-13:00,15:00-18:00",
        ),
        "reading": column.TextColumn("Read as", width="large", disabled=True)
        if has_hours
        else None,
        "category": column.TextColumn("Category"),
        "note": column.TextColumn("Note"),
        "link": column.TextColumn("Link"),
        "first": coordinate("x" if planar else "Latitude", 90),
        "second": coordinate("y" if planar else "Longitude", 180),
    }


def _record(place: Place) -> Cells:
    return {
        **{
            key: getattr(place, key)
            for key in ("name", "score", "visit", "category", "hours", "day", "reviews", "cost")
        },
        "booked_at": place.booked_at,
        "when": place.when or None,
        "group": place.group,
        "note": place.note,
        "link": place.link,
        "reading": "⚠ " * is_doubtful(place.hours) + marked_reading(place.hours),
        "first": place.position[0],
        "second": place.position[1],
        "must": place.role == "must",
        "skip": place.role == "skip",
        "hotel": place.role == "hotel",
    }


def apply_edits(base: Places, changes: dict[str, Any]) -> tuple[Places, int]:
    """The places after the editor's changes, and how many rows still lack a position."""
    changed = {int(row): cells for row, cells in changes["edited_rows"].items()}
    deleted = set(changes["deleted_rows"])
    rows: list[Place | None] = [
        (_edited(place, changed[index]) or place) if index in changed else place
        for index, place in enumerate(base)
        if index not in deleted
    ]
    for number, cells in enumerate(changes["added_rows"], len(base) + 1):
        rows.append(
            _edited(Place(f"Place {number}", (0, 0)), {"first": None, "second": None, **cells})
        )
    return replace(base, rows=tuple(filter(None, rows))), rows.count(None)


def _edited(place: Place, cells: Cells) -> Place | None:
    new = {**_record(place), **cells}
    if new["first"] is None or new["second"] is None:
        return None
    role: Role = place.role if place.role in ("start", "end") else ""
    # Of two ticks, the newer one wins.
    if cells.get("hotel") or (new["hotel"] and not (cells.get("must") or cells.get("skip"))):
        role = "hotel"
    elif new["skip"] and not (cells.get("must") and not cells.get("skip")):
        role = "skip"
    elif new["must"]:
        role = "must"
    return replace(
        place,
        name=(new["name"] or "").strip() or place.name,
        position=(float(new["first"]), float(new["second"])),
        score=float(new["score"] or 0),
        visit=None if new["visit"] is None else float(new["visit"]),
        role=role,
        category=(new["category"] or "").strip(),
        when=new["when"] or "",
        group=(new["group"] or "").strip(),
        note=(new["note"] or "").strip(),
        link=(new["link"] or "").strip(),
        hours=(new["hours"] or "").strip(),
        day=None if new["day"] is None or role == "skip" else int(new["day"]),
        reviews=None if new["reviews"] is None else int(new["reviews"]),
        cost=None if new["cost"] is None else float(new["cost"]),
        kept_on=None if role == "skip" or "day" in cells else place.kept_on,
        booked_at=None if role == "skip" else _time(new["booked_at"]),
    )


def _time(cell: dt.time | str | None) -> dt.time | None:
    """The editor reports a time as text."""
    return dt.time.fromisoformat(cell) if isinstance(cell, str) else cell
