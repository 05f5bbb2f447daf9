"""Reads a new version of a trip's file in the way that the user chose for the last one."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from toplanner import wording
from toplanner.messages.message import list_text
from toplanner.messages.reading import ROWS_FILTERED
from toplanner.readers.draft import Draft
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.matching import are_versions_of_one_list
from toplanner.trips.model.reading_choices import Choices
from toplanner.workspace.editing.earlier_lines import are_versions

T = TypeVar("T")


def remember_reading(state: TripState, draft: Draft) -> TripState:
    """Return the state with a note of how the draft was read, for the next version of its file."""
    added = (line for line in state.lines if line.is_added)
    return replace(state, choices=draft.choices, lines=(*draft.lines, *added))


def as_new_version(state: TripState, draft: Draft) -> Draft | None:
    """Return the draft as a new version of the trip's list, or None if it is another list.

    It is read with as many of the remembered choices as still apply to it.
    """
    lists = _distinct([state.trip.places, (state.origin or state.trip).places])
    chosen = _with_choices(state, draft)
    unfiltered = replace(chosen.choices, keep={})
    for choices in _distinct([chosen.choices, unfiltered, draft.choices]):
        found = chosen if choices == chosen.choices else _read_with(draft, choices)
        if found.is_only_names:
            if are_versions([line for line in state.lines if not line.is_added], found.lines):
                return found
        elif found.trip and any(are_versions_of_one_list(old, found.trip.places) for old in lists):
            return found
    return None


def _distinct(items: list[T]) -> list[T]:
    """Return the items without repeats, as matching two lists takes a noticeable time."""
    return [item for at, item in enumerate(items) if item not in items[:at]]


def describe_choices(state: TripState, draft: Draft) -> list[str]:
    """Return sentences on which of the remembered choices the draft was read with, and which not."""
    old, new = state.choices, draft.choices
    still = {
        f"the filter on {column} ({wording.listing(values, 4)})": column in new.keep
        for column, values in old.keep.items()
        if values
    }
    # A trip from version 1 of the trip file knows that its rows were filtered, but not how.
    note = state.origin and ROWS_FILTERED.find_in(state.origin.places.warnings)
    if note and not still:
        still[f"the filter on {list_text(note.data['columns'])}"] = False
    lacking = {role: title for role, title in old.columns.items() if role not in new.columns}
    still |= {f"the column '{title}' for the {role}": False for role, title in lacking.items()}
    if new.columns:
        still["the columns that you chose"] = True
    if old.sheet:
        still[f"the sheet '{old.sheet}'"] = new.sheet == old.sheet
    kept = [text for text, applies in still.items() if applies]
    lost = [text for text, applies in still.items() if not applies]
    sentences = [f"It was read as before, with {' and '.join(kept)}."] if kept else []
    if lost:
        sentences.append(
            f"It could not be read with {' or '.join(lost)}. Choose again below the map."
        )
    return sentences


def _with_choices(state: TripState, draft: Draft) -> Draft:
    """Read the draft with the remembered choices, less those of sheets and columns that it lacks."""
    old, table = state.choices, draft.table
    if table is None or table.is_note:
        return draft
    # A file that is valid Unicode is so on purpose, whatever the last one needed.
    is_unicode = (table.encoding or "utf").lower().startswith("utf")
    sheet = old.sheet if old.sheet in table.sheets else None
    layout = Choices(encoding=None if is_unicode else old.encoding, sheet=sheet)
    header = (_read_with(draft, layout).table or table).header
    titles = {title.casefold(): title for title in header} | {"": ""}
    choices = replace(
        old,
        encoding=layout.encoding,
        sheet=sheet,
        columns={r: titles[t.casefold()] for r, t in old.columns.items() if t.casefold() in titles},
        keep={t: values for t, values in old.keep.items() if t.casefold() in titles},
    )
    return _read_with(draft, choices)


def _read_with(draft: Draft, choices: Choices) -> Draft:
    return draft if choices == draft.choices else Draft(draft.data, draft.name, choices)
