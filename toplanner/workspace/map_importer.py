"""Takes in maps and timetables for a browser session.

The slow part runs in the background and ends in an Outcome, which the next tab to look carries out.
"""

from __future__ import annotations

import datetime as dt
from functools import partial
from pathlib import Path

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps import raptor
from toplanner.maps.box import km_between
from toplanner.maps.destinations import Destination
from toplanner.maps.downloads import download
from toplanner.maps.extracts import Extract
from toplanner.maps.files import DataFile, Kind, is_map, is_timetable
from toplanner.maps.intake import checked, take_in
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.sights import Sight
from toplanner.maps.transit import Dates, dates_of
from toplanner.messages.reading import ESTIMATED_SCORES
from toplanner.readers import estimates, map_sights
from toplanner.readers.map_hotels import hotels_for
from toplanner.stopping import OnWait
from toplanner.storage.trip_state import TripState
from toplanner.travel.position import Position
from toplanner.trips.model.duplicates import DuplicateFinder
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing import map_edits, night_edits
from toplanner.workspace.editing.additions import Addition
from toplanner.workspace.editing.defaults import for_traveller
from toplanner.workspace.list_finder import search_on
from toplanner.workspace.registry import example_trip
from toplanner.workspace.session import BrowserSession, Outcome

#: The speed of a car between towns, where no map gives the roads.
COUNTRY_KMH = 60.0


def kind_of(data: bytes, name: str) -> Kind | None:
    """Return whether the file is a map or a timetable, or None if it is neither.

    A damaged map is known by its name, so that the user is told what is wrong with it.
    """
    if is_map(data) or name.lower().endswith(".pbf"):
        return "map"
    return "timetable" if is_timetable(data) else None


class MapImporter:
    """The actions of one browser session that concern maps and timetables."""

    def __init__(self, session: BrowserSession) -> None:
        self._session = session

    def take(self, kind: Kind, source: bytes | Path, name: str) -> None:
        """Start reading a map or a timetable for the trip."""
        state = self._session.space.history.state
        trip = state.trip
        if kind == "timetable":
            raptor.require()
            if trip.settings.map is None:
                raise InputError(f"{name} is a timetable. Add the city's map first, then this.")

        def work(on_wait: OnWait) -> Outcome:
            file = take_in(source, kind, on_wait, name)
            if kind == "map":
                return _outcome_for_map(state, file, None, self._session.language, on_wait)
            return partial(_add_feed, file, dates_of(file))

        self._session.start_map_work(f"Reading {name}", work)

    def download(self, extract: Extract) -> None:
        """Start downloading a map for the trip."""
        state = self._session.space.history.state

        def work(on_wait: OnWait) -> Outcome:
            file = checked(download(extract, on_wait), "map", on_wait)
            return _outcome_for_map(
                state, file, extract.destination, self._session.language, on_wait
            )

        self._session.start_map_work("Asking for the map", work)

    def add_sights(self, near: Position, radius: float) -> None:
        """Start adding the map's sights round a position. Those of another town make a new trip."""
        (trip, file), language = self._trip_and_map(), self._session.language

        def work(on_wait: OnWait) -> Outcome:
            sights = map_sights.sights_near(file, near, radius, on_wait)
            if not _has_place_near(trip, near):
                return partial(_open, map_sights.trip_to(sights, file, on_wait, language))
            return partial(_add_sights, sights)

        self._session.start_map_work("Finding sights", work)

    def add_hotels(self) -> None:
        """Start adding those of the map's hotels that lie best for the trip's places."""
        trip, file = self._trip_and_map()

        def work(on_wait: OnWait) -> Outcome:
            if not (found := hotels_for(trip, file, on_wait)):
                raise InputError(f"{file.name} has no hotels near your places.")
            return partial(_add_hotels, found)

        self._session.start_map_work("Finding hotels", work)

    @property
    def can_estimate(self) -> bool:
        """Whether the places lack scores, and tags or a map are at hand to estimate them from."""
        space = self._session.space
        has_tags = space.draft and space.draft.table and space.draft.table.has_tags
        return bool(has_tags or space.trip.settings.map) and estimates.lack_scores(
            space.trip.places
        )

    def estimate(self) -> None:
        """Estimate the scores from the file's own tags, or else start estimating them from the map."""
        draft = self._session.space.draft
        if draft and draft.table and draft.table.has_tags:
            self._session.read_again(draft, estimate=True)
            self._session.notices.tell(ESTIMATED_SCORES(), "report")
            return
        trip, file = self._trip_and_map()
        self._session.start_map_work(
            "Estimating scores",
            lambda on_wait: partial(
                _score, trip.places, estimates.by_map(trip.places, file, on_wait)
            ),
        )

    def stop(self) -> None:
        """Stop the work in progress, and leave the trip as it was."""
        space = self._session.space
        work, space.map_work = space.map_work, None
        if work:
            work.activity.stop()
            self._session.notices.tell("Stopped. The trip is as it was.", "echo")

    def settle(self) -> None:
        """Carry out the outcome of work that has finished, or raise an InputError if it failed."""
        space = self._session.space
        with space.history.lock:
            work = space.map_work
            if work is None or work.activity.active:
                return
            space.map_work = None
        if work.result is None:
            raise InputError(work.activity.error)
        work.result(self._session)

    def _trip_and_map(self) -> tuple[Trip, DataFile]:
        trip = self._session.space.trip
        if trip.settings.map is None:
            raise InputError(
                "The trip has no map. Add one in the settings, under How do you get around?"
            )
        return trip, trip.settings.map


def _is_example(trip: Trip) -> bool:
    return trip.places == example_trip().places


def _has_place_near(trip: Trip, near: Position) -> bool:
    return any(km_between(near, place.position) < map_sights.TOWN_KM for place in trip.places)


def _outcome_for_map(
    state: TripState,
    file: DataFile,
    destination: Destination | None,
    language: str,
    on_wait: OnWait,
) -> Outcome:
    """Return the outcome that uses the map for the trip, or opens its sights if the trip is elsewhere."""
    trip = state.trip
    if state.lines and not trip.places:
        return search_on(file, state, on_wait)
    is_own = trip.settings.map and trip.settings.map.fingerprint == file.fingerprint
    prepared_map = PreparedMap(file, on_wait)
    is_on_it = not trip.planar and any(
        prepared_map.may_hold(place.position) for place in trip.places
    )
    if (is_own or (is_on_it and not _is_example(trip))) and (
        destination is None or _has_place_near(trip, destination.hub)
    ):
        has_names = any(line.is_unsettled for line in state.lines)
        is_new = not (trip.uses_map and is_own)
        return search_on(file, state, on_wait) if has_names and is_new else partial(_use_map, file)
    return partial(_open, map_sights.trip_on(file, destination, on_wait, language))


def _use_map(file: DataFile, session: BrowserSession) -> None:
    trip = session.space.trip
    if trip.uses_map and _is_among(file, trip.files_in_use):
        _retry_with(file, session)
        return
    session.edit(map_edits.use_map(file))
    instead = ", in place of your matrix" if trip.matrix else ""
    session.notices.tell(f"Travel times now follow the streets of {file.name}{instead}.")


def _add_feed(file: DataFile, dates: Dates, session: BrowserSession) -> None:
    trip, tomorrow = session.space.trip, dt.date.today() + dt.timedelta(days=1)
    if _is_among(file, trip.files_in_use):
        _retry_with(file, session)
        return
    latest = dates.last - dt.timedelta(days=trip.settings.tours - 1)
    date = (
        tomorrow if dates.busy <= tomorrow <= latest else max(min(dates.busy, latest), dates.first)
    )
    session.edit(map_edits.add_feed(file, date))
    text = f"{file.name} covers {dates.first} to {dates.last}."
    if dates.last < tomorrow:
        text += " It is out of date, so check the rides before you travel."
    if trip.settings.date is None:
        text += f" Rides need a date, so the first day is now {date}."
    session.notices.tell(text)


def _is_among(file: DataFile, files: list[DataFile]) -> bool:
    return file.fingerprint in (other.fingerprint for other in files)


def _retry_with(file: DataFile, session: BrowserSession) -> None:
    """Try again whatever failed for lack of the file."""
    space = session.space
    space.planner.abandon()
    space.verified.doubt_all()
    session.notices.tell(f"{file.name} is here, and the trip uses it.")


def _open(sights: Trip, session: BrowserSession) -> None:
    """Make the map's sights the trip: in place of the example, or else as a new trip."""
    old, read = session.space.trip, for_traveller(sights, highlights=True)
    text = (
        f"These are {wording.count(len(read.places), 'sight')} from the map, with estimated scores."
    )
    if map_sights.is_for_a_car(read.places):
        read = read.with_settings(mode="drive", speed=None if read.settings.map else COUNTRY_KMH)
        text += " They lie far apart, so the plan is by car."
    if read.settings.map is None:
        text += (
            " The area is too large for its roads to be prepared, so travel times are estimates."
        )
    way_back = session.start_with(read)
    if not _is_example(old):
        text = f"None of your places is there, so this is a new trip. {text} {way_back}"
    session.notices.tell(text.strip())


def _add_sights(sights: list[Sight], session: BrowserSession) -> None:
    duplicates = DuplicateFinder(session.space.trip.places)
    # The trip may have a sight under its local name, or under the user's.
    spellings = (map_sights.as_places(sights, language) for language in ("", session.language))
    rows = zip(sights, *spellings, strict=True)
    new = [sight for sight, *places in rows if all(duplicates.same_as(p) is None for p in places)]
    if all(sight.is_small for sight in new):
        raise InputError("The trip has all the sights there already. Try a wider circle.")
    addition = Addition("the map", map_sights.best_of(new, session.language))
    session.edit(addition.edit)
    session.notices.tell(" ".join([*addition.report, "Their scores are estimates."]), "report")


def _score(before: Places, after: Places, session: BrowserSession) -> None:
    session.edit(map_edits.estimated(before, after))
    news = (note for note in after.warnings if note not in before.warnings)
    session.notices.tell(" ".join(news), "report")


def _add_hotels(found: list[Place], session: BrowserSession) -> None:
    before = len(session.space.trip.places)
    session.edit(night_edits.add_hotels("the map's hotels", found, from_osm=True))
    count = len(session.space.trip.places) - before
    session.notices.tell(
        f"Added {wording.count(count, 'hotel')} from the map, chosen for where they lie. Their prices "
        "are not known."
        if count
        else "The trip already has the map's best placed hotels."
    )
