"""A reading that may have failed part of the way, for the user to look at and correct."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

from toplanner.errors import InputError
from toplanner.readers.columns import assign_roles
from toplanner.readers.formats import load
from toplanner.readers.interpret import Reading, interpret
from toplanner.readers.lists.placing import with_lines
from toplanner.readers.table import Table
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.list_lines import ListLine
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.trip import Trip


class Draft:
    def __init__(self, data: bytes, name: str, choices: Choices | None = None) -> None:
        self.data, self.name, self.choices = data, name, choices or Choices()
        self.table: Table | None = None
        self.roles: dict[str, str] = {}
        self.reading: Reading | None = None
        self.trip: Trip | None = None
        self.state: TripState | None = None
        self.error = ""
        try:
            self._read()
        except InputError as error:
            self.error = str(error)

    def _read(self) -> None:
        content = load(self.data, self.choices)
        if not isinstance(content, Table):
            self.state = content if isinstance(content, TripState) else None
            self.trip = (
                content.trip if isinstance(content, TripState) else replace(content, name=self.name)
            )
            self.reading = Reading(self.trip.places, {})
            return
        self.table = content
        self.roles = assign_roles(content, self.choices.columns)[0]
        self.reading = interpret(content, self.choices)
        self.roles = self.reading.roles
        self.trip = Trip(self.reading.places, name=self.name)

    @property
    def lines(self) -> tuple[ListLine, ...]:
        """The rows that can be looked up by name. If they are all, the trip has no places yet."""
        return self.reading.lines if self.reading else ()

    def with_lines(self, lines: Sequence[ListLine]) -> Draft:
        """Return the draft with its lines as they have been looked up, and the places of those found."""
        assert self.trip
        assert self.reading
        own = self.trip.places.rows[: len(self.reading.rows)]
        fresh = [replace(line, place_id="") for line in lines]
        places, placed = with_lines(replace(self.trip.places, rows=own), fresh)
        found = copy.copy(self)
        found.trip = replace(self.trip, places=places)
        unplaced = {line.row for line in placed if not line.match}
        settled = {line.row for line in placed} - unplaced
        dropped = tuple(row for row in self.reading.dropped if row.row not in settled)
        found.reading = replace(self.reading, places=places, lines=placed, dropped=dropped)
        return found

    @property
    def is_only_names(self) -> bool:
        """Whether it is a note, or a table none of whose rows came with a position."""
        return bool(self.reading and self.reading.lack)

    @property
    def title(self) -> str:
        """What the list calls itself, or else the file's name."""
        return (self.table.title if self.table and self.table.is_note else "") or self.name
