"""Finds the places of a list that has only their names, for a browser session."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from toplanner import wording
from toplanner.errors import InputError, ToplannerError
from toplanner.maps.destinations import Destination, find_destinations
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.search.matches import Finder, Finding, Query
from toplanner.maps.search.terms import core_of, terms_of
from toplanner.readers.draft import Draft
from toplanner.readers.lists.lookup import look_up
from toplanner.readers.lists.on_map import finder_on
from toplanner.readers.lists.placing import with_lines
from toplanner.readers.lists.whereabouts import suggest_destination, whereabouts_of
from toplanner.stopping import OnWait
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.list_lines import ListLine
from toplanner.trips.model.modes import with_map
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.suggestions import take_suggestions
from toplanner.workspace.editing import list_edits, map_edits
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.running.list_lookup import OnlineLookup, online_finder
from toplanner.workspace.running.map_work import MapWork
from toplanner.workspace.session import BrowserSession, MapAtHand, Outcome

#: A list is taken to be for a map if the map surely has this share of its proper names.
OWN_SHARE = 1 / 3


class ListFinder:
    """The actions of one browser session that look up its list."""

    def __init__(self, session: BrowserSession) -> None:
        self._session = session

    def open_file(self, draft: Draft, destination: str = "") -> None:
        """Take in an upload. Its names are looked up at once if the map in hand turns out to have them."""
        session = self._session
        state, file = session.space.history.state, session.last_map
        if file is None or not any(line.is_unsettled for line in draft.lines):
            session.open_file(draft)
            return

        def work(on_wait: OnWait) -> Outcome:
            try:
                at_hand = _if_it_has(file, draft, state, destination, on_wait)
            except ToplannerError:  # The list is worth having even if that map is gone.
                at_hand = None
            return lambda session: session.open_file(draft, at_hand)

        session.start_map_work(f"Looking for your places on {file.name}", work)

    def add_file(self, draft: Draft) -> None:
        """Add a second file's lines to the trip, and look them up if it has a map."""
        self._session.edit(list_edits.add_lines(draft.name, draft.lines))
        if self._session.space.trip.settings.map:
            self.search_map()

    def destinations(self, text: str = "") -> MapWork[list[Destination]]:
        """Start finding what the text may mean, or with no text, the destination that the list shows."""
        state = self._session.space.history.state

        def work(on_wait: OnWait) -> list[Destination]:
            if text:
                return find_destinations(text, on_wait)
            shown = suggest_destination(state.trip.name, state.lines, on_wait=on_wait)
            return [shown] if shown else []

        search = MapWork("Looking for the destination", work)
        search.activity.wait(0.25)
        return search

    def set_destination(self, destination: Destination | None) -> None:
        """Note where the trip goes. That changes no plan, so it is no step for Undo."""
        chosen, history = (
            whereabouts_of(destination) if destination else None,
            self._session.space.history,
        )
        if history.state.whereabouts != chosen:
            history.put_result("whereabouts", lambda state: replace(state, whereabouts=chosen))

    def mark_reviewed(self) -> None:
        """Note that the user has seen the matches, so that the plan need not point to them again."""
        self._session.space.history.put_result(
            "reviewed", lambda state: replace(state, is_reviewed=True)
        )

    def search_map(self) -> None:
        """Start looking up the unsettled lines on the trip's map."""
        state = self._session.space.history.state
        if (file := state.trip.settings.map) is None:
            raise InputError(
                "The trip has no map. Add one in the settings, under How do you get around?"
            )
        self._session.start_map_work("Looking for your places", partial(search_on, file, state))

    def search_online(self) -> None:
        """Start sending the names to the server: those not searched for yet, or else all unsettled."""
        space, geocoder = self._session.space, self._session.registry.geocoder
        state = space.history.state
        if geocoder is None or space.online_lookup:
            return
        if not (state.whereabouts or state.trip.places):
            raise InputError(
                "Say where you are going first, so that the search finds the right places."
            )
        lines = to_search(state.lines)
        space.online_lookup = OnlineLookup(online_finder(geocoder, state), geocoder.host, lines)

    def settle(self, stop: bool = False) -> None:
        """Take in the results of a lookup that has ended. With `stop`, end one that has not."""
        space = self._session.space
        with space.history.lock:
            lookup = space.online_lookup
            if lookup is None or (lookup.activity.active and not stop):
                return
            lookup.activity.stop()
            space.online_lookup, results = None, lookup.results
        self._session.edit(list_edits.searched(results, lookup.host))
        done = f"{len(results)} of {wording.count(len(lookup.lines), 'line')}"
        if lookup.activity.error:
            kept = f" The results for the first {done} are kept." if results else ""
            self._session.notices.tell(f"{lookup.activity.error}{kept}", "error")
        elif len(results) < len(lookup.lines):
            self._session.notices.tell(f"Stopped after {done}. What was found is kept.", "echo")

    def search(self, text: str, online: bool) -> MapWork[Finding]:
        """Start a search for one name or address, on the trip's map or on the server."""
        state, geocoder = self._session.space.history.state, self._session.registry.geocoder
        file = state.trip.settings.map

        def work(on_wait: OnWait) -> Finding:
            if online and geocoder:
                return online_finder(geocoder, state, may_leave=True).find(Query(text))
            return _finder(file, state, on_wait).find(Query(text)) if file else Finding()

        search = MapWork("Searching", work)
        search.activity.wait(0.25)
        return search


def to_search(lines: Sequence[ListLine]) -> list[ListLine]:
    """Return the lines that have not been searched for, or if there are none, all unsettled ones."""
    unsettled = [line for line in lines if line.is_unsettled]
    return [line for line in unsettled if line.status == "new"] or unsettled


def search_on(file: DataFile, state: TripState, on_wait: OnWait) -> Outcome:
    """Look up the unsettled lines on a map. The outcome gives the trip that map, if it has any of them."""
    finder = _finder(file, state, on_wait)
    unsettled = [line for line in state.lines if line.is_unsettled]
    results = {line.id: _patiently(line, finder, on_wait) for line in unsettled}
    lines = [part for parts in results.values() for part in parts]
    if not (state.trip.places or any(line.match or line.candidates for line in lines)):
        towns = ", ".join(dict.fromkeys(town.name for town in PreparedMap(file).towns[:3]))
        has = f", which has {towns}" if towns else ""
        raise InputError(f"None of your places was found on {file.name}{has}. Try another map.")
    _prepare_streets(state.trip, lines, file, on_wait)
    found = list_edits.searched(results, file.name)
    if state.trip.settings.map == file:
        return lambda session: session.edit(found)
    use = map_edits.use_map(file)
    return lambda session: session.edit(Edit(found.label, lambda s: found.apply(use.apply(s))))


def _finder(file: DataFile, state: TripState, on_wait: OnWait) -> Finder:
    positions = [place.position for place in state.trip.places]
    return finder_on(file, state.whereabouts, positions, on_wait)


def _patiently(line: ListLine, finder: Finder, on_wait: OnWait) -> list[ListLine]:
    on_wait("Looking for your places")
    return look_up(line, finder)


def _prepare_streets(trip: Trip, lines: list[ListLine], file: DataFile, on_wait: OnWait) -> None:
    """Try the suggestions once here, so that the edit that takes them need not wait for street times."""
    places, placed = with_lines(trip.places, lines)
    if places and not trip.planar:
        take_suggestions(Trip(places, with_map(trip.settings, file)), placed, on_wait)


class _Remembering:
    """A Finder that keeps its answers, so that a page can ask for them again at no cost."""

    def __init__(self, finder: Finder) -> None:
        self.find = cache(finder.find)


def _if_it_has(
    file: DataFile, draft: Draft, state: TripState, destination: str, on_wait: OnWait
) -> MapAtHand | None:
    """Return a search of the map if the draft's list is for that map's area."""
    prepared_map, whereabouts = PreparedMap(file, on_wait), state.whereabouts
    if destination and (meant := find_destinations(destination, on_wait)):
        on_it = [found for found in meant if prepared_map.may_hold(found.position)]
        if not on_it:
            return None
        whereabouts = whereabouts_of(on_it[0])
    finder = _Remembering(_finder(file, replace(state, whereabouts=whereabouts), on_wait))
    unsettled = (line for line in draft.lines if line.is_unsettled)
    lines = [part for line in unsettled for part in _patiently(line, finder, on_wait)]
    # Any town has `the zoo`, so only proper names tell which one the list is for.
    proper = [line for line in lines if core_of(terms_of(line.name))] or lines
    placed = draft.trip.places if draft.trip else ()
    is_on_it = any(prepared_map.may_hold(place.position) for place in placed)
    if not (
        is_on_it if placed else sum(bool(line.match) for line in proper) >= OWN_SHARE * len(proper)
    ):
        return None
    if draft.trip:
        _prepare_streets(draft.trip, lines, file, on_wait)
    return MapAtHand(file, finder)
