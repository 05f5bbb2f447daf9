"""A reading that may have failed part of the way, for the user to look at and correct."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from toplanner.errors import InputError
from toplanner.readers.columns import assign_roles
from toplanner.readers.formats import load
from toplanner.readers.interpret import Reading, interpret, unlocated_rows
from toplanner.readers.table import Table
from toplanner.storage.trip_state import TripState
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

    @cached_property
    def unlocated(self) -> dict[int, str]:
        """What to search for, by row number, where a row has no position."""
        if self.table is None or (self.reading and not self.reading.dropped):
            return {}
        try:
            return unlocated_rows(self.table, self.roles, self.choices)
        except InputError:
            return {}
