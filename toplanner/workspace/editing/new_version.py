"""Puts a new version of a trip's list in place of the old one, and keeps the user's own work."""

from __future__ import annotations

from dataclasses import replace

from toplanner import wording
from toplanner.readers.draft import Draft
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.matching import match_places
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.additions import usual_score
from toplanner.workspace.editing.anchors import following, with_possible_locks
from toplanner.workspace.editing.earlier_lines import without_withdrawn
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.editing.list_edits import with_suggestions
from toplanner.workspace.editing.merging import carry_over, with_edits, without_wishes
from toplanner.workspace.editing.rereading import remember_reading

MOST_NAMED = 12


class NewVersion:
    """The edit that reads a trip's list again, from a corrected file or with other choices.

    `read` is the trip as the draft has it. Once the edit is applied, `report` says what the user
    should know of the outcome.
    """

    def __init__(self, draft: Draft, read: Trip, is_same_file: bool = False) -> None:
        self._draft, self._read, self._is_same_file = draft, read, is_same_file
        self.report: list[str] = []

    @property
    def edit(self) -> Edit:
        name = wording.excerpt(self._read.name)
        return Edit(f"Read {name} again" if self._is_same_file else f"Read {name}", self._apply)

    def _apply(self, state: TripState) -> TripState:
        places = without_withdrawn(state.trip.places, state.lines, self._draft.lines)
        old, self.report = replace(state.trip, places=places), []
        # Where it is not known what the file said, only the wishes are taken to be the user's.
        unedited = state.origin.places if state.origin else without_wishes(old.places)
        in_trip = old.places.index_by_id
        deleted = [p for p in (*unedited, *state.deleted) if p.id not in in_trip]
        read = self._with_known_ids(old.places, unedited, deleted)
        places = self._with_own_work(old.places, unedited, deleted, read)
        if read and not places:
            places = read  # The user has deleted every row that it has, and a trip needs a place.
            self.report.append("It has only places that you had deleted, so those are back.")
        if state.origin is None and places != old.places:
            self.report.append(
                "It is not known what your last file said, so your must-sees, skips and bookings "
                "are kept, but not places that you added or other changes in the table."
            )
        is_renamed = state.origin is None or old.name != state.origin.name
        matrix = self._read.matrix or old.matrix
        trip = Trip(places, self._settings(state, places), old.name, matrix)
        state = replace(
            state,
            trip=with_possible_locks(trip if is_renamed else replace(trip, name=self._read.name)),
            origin=replace(self._read, places=read),
            deleted=tuple(place for place in deleted if place.id not in read.index_by_id),
        )
        state = remember_reading(state, self._draft)
        # A line's place may have been recognised as one that the trip had under another id.
        ids = {new.id: known.id for new, known in zip(self._read.places, read, strict=True)}
        lines = (
            replace(line, place_id=ids.get(line.place_id, line.place_id)) for line in state.lines
        )
        return with_suggestions(replace(state, lines=tuple(lines)))

    def _tell(self, sentence: str, items: list[str]) -> None:
        if items:
            self.report.append(sentence.format(wording.listing(items, MOST_NAMED, "; ")))

    def _with_known_ids(self, current: Places, unedited: Places, deleted: list[Place]) -> Places:
        """Return the places that were read, where each that the trip knows has its old id."""
        read, planar = self._read.places, current.planar
        known = list({place.id: place for place in (*unedited, *deleted)}.values())
        matches = match_places(known, read.rows, planar)
        ids = {new: known[old].id for old, new in matches.sure.items()}
        on_spot = []
        for old, new in matches.by_position.items():
            # A new name on the spot of a deleted row may be a new place, so it is not deleted.
            if known[old].id in current.index_by_id or self._is_same_file:
                ids[new] = known[old].id
            else:
                on_spot.append(f"{read[new].name} (where {known[old].name} was)")
        self._tell(
            "These new places lie where you had deleted one, so delete them if they are the same: {}.",
            on_spot,
        )
        respelled = [
            f"{read[new].name} (taken for {known[old].name})"
            for old, new in matches.sure.items()
            if known[old].id not in current.index_by_id and read[new].name != known[old].name
        ]
        self._tell("Still left out, as you had deleted it: {}.", respelled)
        # The list may now have a place that the user added, or one as the user corrected it.
        matched = set(ids.values())
        own = [place for place in current if place.id not in matched]
        rest = [index for index in range(len(read)) if index not in ids]
        matches = match_places(own, [read[index] for index in rest], planar, same_source=False)
        ids |= {rest[new]: own[old].id for old, new in matches.sure.items()}
        # The new places go last, so that none of them can take an id that is or was in use.
        in_use = list({place.id: place for place in (*known, *current)}.values())
        new_rows = [index for index in rest if index not in ids]
        fresh = Places((*in_use, *(read[index] for index in new_rows)), planar)
        ids |= {index: fresh[len(in_use) + at].id for at, index in enumerate(new_rows)}
        rows = (p if p.id == ids[i] else replace(p, id=ids[i]) for i, p in enumerate(read))
        return replace(read, rows=tuple(rows))

    def _with_own_work(
        self, current: Places, unedited: Places, deleted: list[Place], read: Places
    ) -> Places:
        """Return the places that were read, with the user's edits, additions and deletions."""
        before = replace(unedited, rows=tuple({p.id: p for p in (*unedited, *deleted)}.values()))
        places, gone = carry_over(before, current, read)
        added = [p for p in current if p.id in read.index_by_id and p.id not in before.index_by_id]
        usual = {usual_score(unedited), usual_score(current)}
        rows = list(places)
        for place in added:
            # The trip gave it a middling score, unless the user has changed that.
            blank = Place(place.name, place.position, place.score if place.score in usual else -1)
            index = places.index_by_id[place.id]
            rows[index] = with_edits(rows[index], blank, place)
        places = replace(places, rows=tuple(rows))
        edited = (p for p in current if p.id in before.index_by_id and p.id in places.index_by_id)
        renamed = [
            f"{place.name} is now {name}"
            for place in edited
            if (name := places[places.index_by_id[place.id]].name) != place.name
            and place != before[before.index_by_id[place.id]]
        ]
        self._tell("Your changes follow the new names: {}.", renamed)
        self._tell(
            "The list now has places that you had added, and they are not doubled: {}.",
            [p.name for p in added],
        )
        self._tell(
            "It no longer has these places, which you had changed: {}.", [p.name for p in gone]
        )
        # Estimated scores and added sights are OpenStreetMap's, and still need its credit.
        from_osm = read.from_osm or (current.from_osm and places != read)
        return replace(places, from_osm=from_osm, currency=read.currency or current.currency)

    def _settings(self, state: TripState, places: Places) -> Settings:
        old, origin, read = state.trip, state.origin, self._read
        if self._draft.table is None:  # A benchmark instance states its own problem.
            return read.settings
        settings = following(old.settings, old.places, places)
        # What is maximised goes with the kind of scores, unless the user has chosen it.
        if origin and origin.places != read.places and origin.settings.favour == settings.favour:
            return replace(settings, favour=read.settings.favour)
        return settings
