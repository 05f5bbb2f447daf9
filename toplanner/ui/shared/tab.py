"""One browser tab: its visit, what it has selected, and its widgets' callbacks.

Streamlit abandons a callback at any use of `st` or `st.session_state` once the browser has sent
a newer message, and never calls it again. So callbacks use only the Tab, and `widget_value`.
"""

from __future__ import annotations

import dataclasses
import itertools
import logging
import secrets
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import streamlit as st

from toplanner.errors import ToplannerError, describe
from toplanner.maps.destinations import Destination
from toplanner.maps.search.matches import Finding
from toplanner.readers.table import MAX_BYTES
from toplanner.scenarios.study import GRID
from toplanner.storage.trip_state import TripState
from toplanner.units import Units
from toplanner.workspace.comparer import Comparer
from toplanner.workspace.list_finder import ListFinder
from toplanner.workspace.map_importer import MapImporter
from toplanner.workspace.plan_editor import PlanEditor
from toplanner.workspace.registry import Registry
from toplanner.workspace.running.map_work import MapWork, Offer
from toplanner.workspace.running.planner import allowed
from toplanner.workspace.running.trial import Trial
from toplanner.workspace.session import BrowserSession
from toplanner.workspace.workspace import Workspace

if TYPE_CHECKING:
    from toplanner.ui.plan.editor import Sheet

#: The trip, the benchmark run, and the instance with its trial, in a query string.
Address = dict[str, str | None]


def widget_value(key: str, default: Any = None) -> Any:
    """`to_dict` is the one way to read the state that cannot end a callback."""
    return st.session_state.to_dict().get(key, default)


def explain(error: Exception) -> str:
    if not isinstance(error, ToplannerError):
        logging.getLogger("toplanner").exception("A page failed")
    return describe(error)


@dataclass
class Field:
    """A widget, and the value that it is known to hold."""

    key: str
    value: Any


@dataclass(eq=False)
class View:
    """What the tab has going on one trip. It starts afresh with the next."""

    #: The welcome stays when the example is changed, or the page would move under the pointer.
    began_on_example: bool = False
    #: Tells the board's requests from those for another trip, or for a server that is gone.
    token: str = dataclasses.field(default_factory=lambda: secrets.token_hex(4))
    #: The number of the last of them that was carried out.
    handled: int = 0
    #: What the places left out are searched for.
    search: str = ""
    #: The name for a place that is being added. And how many places, and hotels, have been.
    new_name: str = ""
    additions: int = 0
    hotels: int = 0
    #: How often a list has been pasted.
    pastes: int = 0
    #: The last search of each search box, by the box's key.
    searches: dict[str, MapWork[Finding]] = dataclasses.field(default_factory=dict)
    #: "start", "end", "place", "hotel" or "line", while the next click on the map sets, adds or places it.
    picking: str | None = None
    #: The id of the place whose card is open.
    selected: str | None = None
    #: The name of the place to sleep whose card is open, if no place's is.
    bed: str | None = None
    #: The day, from 0, on which the user is ticking off what is done.
    ticking: int | None = None
    #: The trip's solves by ABF and by the default method, while they are on show.
    abf_trial: Trial | None = None
    own_speed: bool = False
    #: Whether the user has turned down the offer of a road trip.
    stays_put: bool = False
    #: The question that is open on Compare.
    topic: str = GRID
    #: The number of the action that last sent its form in vain, and what was wrong.
    form_error: tuple[int, str] | None = None
    sheet: Sheet | None = None
    #: Whether the list is on show in place of the plan; which part and page of it; and the open line.
    is_reviewing: bool = False
    review_section: str = ""
    review_page: int = 0
    line: str | None = None
    #: What was last typed as the destination, and what that may mean.
    destination_text: str = ""
    destinations: MapWork[list[Destination]] | None = None
    #: The last search for maps, and the destination that it was for.
    maps: MapWork[list[Offer]] | None = None
    maps_of: str = ""
    #: The keys of the scenarios that are chosen on Compare, and the number of the last such choice.
    chosen: list[str] = dataclasses.field(default_factory=list)
    choices_handled: int = 0
    #: Whether the form for a new scenario is open, what is wrong with it, and how often it has closed.
    is_adding_scenario: bool = False
    scenario_error: str = ""
    scenarios_added: int = 0


class Tab(BrowserSession):
    def __init__(self, registry: Registry, browser: str, units: Units) -> None:
        super().__init__(registry, browser)
        #: The units that the tab began with, and those that the user has chosen since.
        self._first_units = units
        self.chosen_units: Units | None = None
        self.view, self.editor = View(), PlanEditor(self)
        self.map_importer, self.list_finder = MapImporter(self), ListFinder(self)
        self.comparer = Comparer(self)
        #: The destination that was given with a list, until the list's new trip has taken it over.
        self.typed_destination = ""
        #: The name of the instance that the Instance page shows, and the id of its trial.
        self.instance: str | None = None
        self.trial: str | None = None
        #: The browser's address as last seen, and as the tab last wanted it.
        self.addresses: list[Address] = []
        #: The address that the last drawing sent to the browser, if it sent one.
        self.just_sent: Address | None = None
        #: When Back or Forward was last pressed, by the browser's clock.
        self.returned_at: object = None
        self.run: str | None = None
        #: The title of the page that a callback wants to go to.
        self.destination: str | None = None
        self.actions = 0
        #: How often the page has had something new that a phone's sidebar must not cover.
        self.uncovered = 0
        #: The last clicks on the map, which goes on reporting them.
        self.map_clicks: deque[object] = deque(maxlen=10)
        #: In how many seconds the page wants to be drawn again, if at all.
        self.next_look: float | None = None
        #: The seconds of this drawing that went in waiting for a plan, and were no work.
        self.waited = 0.0
        #: The seconds of work that the last drawing took.
        self.drawn_in = 0.0
        self._fields: dict[str, Field] = {}
        # After a restart, no field may share a key, and so a value, with one that the browser kept.
        self._serial = itertools.count(secrets.randbelow(10**9))

    @property
    def units(self) -> Units:
        """The clock and the unit of distance that this tab shows."""
        return self.chosen_units or self._first_units

    def in_units(self, text: str) -> str:
        """Return one of our own texts with its times of day and distances in this tab's units."""
        trip = self._space.trip if self._space else None
        return self.units.times(text, (trip.name, *trip.places.labels) if trip else ())

    def watch(self, seconds: float) -> None:
        """Call it before reading what the work has reached, or its last step may never show."""
        self.next_look = min(seconds, self.next_look or seconds)

    def action(
        self, function: Callable[..., Any], *arguments: Any, **keywords: Any
    ) -> Callable[[], None]:
        """A widget's callback, whose error becomes a notice."""

        def run() -> None:
            self.actions += 1
            self.notices.make_room()
            try:
                function(*arguments, **keywords)
            except Exception as error:
                self.notices.tell(explain(error), "error")

        return run

    def field(self, name: str, value: Any) -> Field:
        """A value from elsewhere makes a new widget.

        Setting the old one's state instead is lost if a rerun overtakes it, and the browser then
        sends back the old value as a change.
        """
        field = self._fields.get(name)
        if field is None or field.value != value:
            number = [*self._fields, name].index(name)
            field = self._fields[name] = Field(f"field{number}-{next(self._serial)}-{name}", value)
        return field

    def style(self) -> str:
        """Streamlit shows a replaced widget below its successor until the page is complete."""
        widgets = (f'[class*="st-key-field{number}-"]' for number in range(len(self._fields)))
        return "".join(f"{widget} + {widget} {{ display: none; }}" for widget in widgets)

    def bind(self, name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
        """The `key`, `value` and `on_change` of a widget that shows a value kept elsewhere."""
        field, view = self.field(name, value), self.view

        def changed() -> None:
            # Streamlit also calls back for a widget that has just left the page, with its old value.
            new = widget_value(field.key, field.value)
            is_changed, field.value = new != field.value, new
            # A change that was meant for another trip is dropped, and its widget is then replaced.
            if is_changed and view is self.view:
                self.action(on_change, new)()

        return {"key": field.key, "value": value, "on_change": changed}

    def upload_box(
        self, name: str, on_file: Callable[[bytes, str], object], most_mb: int = MAX_BYTES // 2**20
    ) -> dict[str, Any]:
        """The keywords of an uploader that empties itself for the next file."""
        field = self.field(name, "empty")

        def changed() -> None:
            if field.value == "empty" and (file := widget_value(field.key)):
                field.value = "used"
                self.action(on_file, file.getvalue(), file.name)()

        return {"key": field.key, "on_change": changed, "max_upload_size": most_mb}

    def solve_with_abf(self, with_start: bool = True) -> None:
        """Solve the trip with ABF and with the default method, which may start from the plan on show."""
        self.close_abf()
        trip, options = self.space.trip, allowed(self.space.options)
        methods = {
            method: dataclasses.replace(options, method=method, threads=1, alone=True)
            for method in ("abf", "auto")
        }
        shown = self.space.shown
        is_start = with_start and shown and shown.trip == trip and shown.itinerary.tours
        start = shown.itinerary if shown and is_start else None
        self.view.abf_trial = Trial("", trip, methods, self.registry.pool, start)
        self.uncovered += 1

    def close_abf(self) -> None:
        """End those solves, and forget their results."""
        if trial := self.view.abf_trial:
            trial.activity.stop()
        self.view.abf_trial = None

    def _switch(self, space: Workspace) -> Workspace:
        self.close_abf()
        self.view, self.editor = View(began_on_example=not space.history.kept), PlanEditor(self)
        self.uncovered += self._space is not None
        return super()._switch(space)

    def open_new(self, state: TripState) -> str:
        way_back = super().open_new(state)
        self.view.began_on_example = False
        return way_back
