"""How an uploaded file was read, with a control for everything that was guessed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from toplanner import wording
from toplanner.messages import without
from toplanner.messages.reading import LINES_UNPLACED
from toplanner.readers.columns import ASIDES, POSITION_GROUPS, POSITION_ROLES
from toplanner.readers.draft import Draft
from toplanner.readers.estimates import lack_scores
from toplanner.readers.table import Table
from toplanner.readers.text import ENCODINGS
from toplanner.trips.model.places import Places
from toplanner.ui.shared import widgets
from toplanner.ui.shared.estimate_button import estimate_button
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

PREVIEW_ROWS = 100
FILTER_VALUES = 500
#: They are offered even where the file seems to have no such column.
USUAL_ROLES = ("name", "lat", "lon", "score", "visit", "category", "hours")
ROLE_LABELS = {
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "score": "Score",
    "reviews": "Count of reviews",
    "visit": "Visit time",
    "category": "Category",
    "position": "Position in one cell",
    "x": "x on a plane",
    "y": "y on a plane",
    "role": "Role (start, must…)",
    "must": "Must see (yes or no)",
    "hours": "Opening hours",
    "open": "Opens",
    "close": "Closes",
    "open_days": "Open on",
    "closed": "Closed on",
    "day": "Fixed to day",
    "booked": "Booked at",
    "when": "Time of day",
    "group": "Visited together",
    "cost": "Cost",
    "address": "Address",
    "note": "Note",
    "link": "Link",
    "article": "Article",
}


def reading_summary(draft: Draft) -> str:
    assert draft.reading
    taken = [
        f"{ROLE_LABELS[r].lower()} from '{draft.roles[r]}'"
        for r in ROLE_LABELS
        if r in draft.roles and r not in ASIDES
    ]
    dropped = len(draft.reading.dropped)
    return (
        f"Read {wording.count(len(draft.reading.places), 'place')}: {', '.join(taken)}. "
        + (f"Left out {wording.count(dropped, 'row')}. " if dropped else "")
        + "You can check how it was read below the map."
    )


def reading_notes(places: Places) -> None:
    # The list's own screen, and its banner, say which lines have no position.
    if notes := without(places.warnings, LINES_UNPLACED):
        st.caption("  \n".join(f":material/info: {plain(note)}" for note in notes))


def review(tab: Tab, draft: Draft) -> None:
    choose = partial(tab.read_again, draft)
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.header(f"How “{plain(draft.name)}” was read", anchor=False, width="stretch")
            estimate_button(tab, "review")
            st.button(
                "Discard" if draft.error else "Looks right", on_click=tab.action(tab.close_file)
            )
        if draft.error:
            st.error(plain(draft.error), icon=":material/error:")
        with st.container():
            if draft.reading:
                reading_notes(draft.reading.places)
                if lack_scores(tab.space.trip.places) and not tab.map_importer.can_estimate:
                    st.caption(
                        ":material/star: With a city map, the places' scores can be estimated. "
                        "Add one in the settings, under **How do you get around?**"
                    )
        table = draft.table
        if table:
            _preview(table, draft.roles)
            _roles(tab, draft, table, choose)
        with st.container(horizontal=True):
            _file_controls(tab, draft, choose)
            if table:
                _filters(tab, draft, table, choose)
        searchable = {line.row for line in draft.lines}
        dropped = draft.reading.dropped if draft.reading else ()
        if left_out := [row for row in dropped if row.row not in searchable]:
            st.markdown("**Rows left out**")
            st.dataframe(pd.DataFrame(left_out).rename(columns=str.capitalize), hide_index=True)
        if table and not draft.error:
            st.caption(
                "A change here reads the file again. Your edits stay for the places that it keeps."
            )


def _preview(table: Table, roles: dict[str, str]) -> None:
    used = {title: ROLE_LABELS.get(role, role) for role, title in roles.items()}
    titles = list(dict.fromkeys([*(roles[r] for r in ROLE_LABELS if r in roles), *table.header]))[
        :40
    ]
    top = replace(table, rows=table.rows[:PREVIEW_ROWS])
    frame = pd.DataFrame(
        {
            f"{t} → {used[t]}" if t in used else t: list(map(wording.excerpt, top.column(t)))
            for t in titles
        },
        index=[number for number, _ in top.rows],
    )
    st.dataframe(frame, height=min(215, 38 + 35 * len(frame)))


def _roles(tab: Tab, draft: Draft, table: Table, choose: Callable[..., None]) -> None:
    def assign(role: str, title: str) -> None:
        other_groups = [group for group in POSITION_GROUPS if role not in group]
        rivals = set().union(*other_groups) if title and role in POSITION_ROLES else set()
        kept = {
            r: t for r, t in {**draft.choices.columns, **draft.roles}.items() if r not in rivals
        }
        # A column has one role, so two roles swap when one takes the other's column.
        for other in [r for r, t in kept.items() if title and t == title]:
            if {role, other} != {"link", "position"}:
                kept[other] = "" if other in ASIDES else draft.roles.get(role, "")
        choose(columns={**kept, role: title})

    def choices(roles: list[str]) -> None:
        with st.container(horizontal=True, gap="xsmall"):
            for role in roles:
                widgets.select(
                    ROLE_LABELS[role],
                    ["", *table.header],
                    format_func=lambda title: title or "—",
                    width=190,
                    **tab.bind(
                        f"role-{role}-{hash(tuple(table.header))}",
                        draft.roles.get(role, ""),
                        partial(assign, role),
                    ),
                )

    usual = [r for r in ROLE_LABELS if draft.error or r in draft.roles or r in USUAL_ROLES]
    choices(usual)
    with st.container():
        if others := [role for role in ROLE_LABELS if role not in usual]:
            widgets.section("Other columns", "roles", partial(choices, others))


def _file_controls(tab: Tab, draft: Draft, choose: Callable[..., None]) -> None:
    table, choices = draft.table, draft.choices
    if table and len(table.sheets) > 1:
        widgets.select(
            "Sheet",
            table.sheets,
            width=190,
            **tab.bind(
                "sheet-name",
                table.sheet,
                lambda name: choose(sheet=name, columns={}, keep={}),
            ),
        )
    if (table and table.encoding) or choices.encoding:
        found = (
            ENCODINGS.get(table.encoding or "", table.encoding)
            if table and not choices.encoding
            else ""
        )
        names = {"": f"Detected: {found}" if found else "Detect it", **ENCODINGS}
        widgets.select(
            "Encoding",
            list(names),
            format_func=names.__getitem__,
            width=290,
            **tab.bind(
                f"encoding-{found}",
                choices.encoding or "",
                lambda name: choose(encoding=name or None, columns={}, keep={}),
            ),
        )
    if table:
        marks = {"": "Detect it", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
        widgets.select(
            "Decimal mark",
            list(marks),
            format_func=marks.__getitem__,
            width=190,
            **tab.bind("decimal", choices.decimal or "", lambda mark: choose(decimal=mark or None)),
        )


def _filters(tab: Tab, draft: Draft, table: Table, choose: Callable[..., None]) -> None:
    keep = draft.choices.keep
    titles = widgets.several(
        "Keep only some rows, by",
        table.header,
        placeholder="Choose a column",
        width=290,
        **tab.bind(
            "keep", list(keep), lambda chosen: choose(keep={t: keep.get(t, []) for t in chosen})
        ),
    )

    def keep_values(title: str, values: list[str]) -> None:
        choose(keep={**keep, title: values})

    for title in titles:
        counts = Counter(table.column(title)).most_common(FILTER_VALUES)
        labels = {
            value: f"{wording.excerpt(value) or 'blank'} ({count})" for value, count in counts
        }
        widgets.several(
            plain(title),
            list(labels),
            format_func=labels.__getitem__,
            placeholder="All",
            width=390,
            **tab.bind(f"keep-{title}", list(keep[title]), partial(keep_values, title)),
        )
