"""The days and the places left out, beside the map, where stops are moved by hand.

The browser numbers its requests and repeats them until they are acknowledged, as Streamlit may merge
two messages that follow each other closely.
"""

from __future__ import annotations

import json
from typing import Any

from toplanner.exports.map import map_data
from toplanner.trips.model.itinerary import Solved
from toplanner.ui.plan.board import on_the_day, view
from toplanner.ui.shared.components import component, source
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.workspace.editing import edits, night_edits, place_edits
from toplanner.workspace.editing.on_the_day import plan_from, whole_trip

KEY = "board"


def take_requests(tab: Tab) -> bool:
    """Carry out the board's requests, before the page is drawn. Return whether a stop has moved."""
    last_move, sent = tab.space.last_move, widget_value(KEY, {}).get("requests") or {}
    if sent.get("view") == tab.view.token:
        for request in sent["list"]:
            if request["number"] > tab.view.handled:
                tab.view.handled = request["number"]
                tab.action(_do, tab, request)()
    return tab.space.last_move is not last_move


def _do(tab: Tab, request: dict[str, Any]) -> None:
    editor, place_id, day = tab.editor, str(request.get("id")), int(request.get("day", 0))
    match request["do"]:
        case "select":
            tab.view.selected = place_id
        case "search":
            tab.view.search = str(request["text"])
        case "move":
            editor.move(place_id, day, request.get("before"))
        case "take-out":
            editor.take_out(place_id)
        case "bring-in":
            editor.bring_in(place_id)
        case "remove-mark":
            editor.remove_mark(place_id)
        case "lock" | "unlock":
            editor.lock(day, request["do"] == "lock")
        case "repair":
            editor.repair(day)
        case "allow-time":
            editor.allow_time(day)
        case "tick" | "stop-ticking":
            tab.view.ticking = day if request["do"] == "tick" else None
        case "plan-from-here":
            now, done = on_the_day.read_form(tab.space.trip, tab.space.shown, day, request)
            tab.edit(plan_from(now, done), then_plan=True)
            tab.view.ticking = tab.view.selected = None
        case "whole-trip":
            tab.edit(whole_trip(), then_plan=True)
        case "fix-to-day":
            places = tab.space.trip.places
            if (index := places.index_by_id.get(request["place"])) is not None:
                tab.edit(place_edits.fixed_day(places[index], int(request["to"])))
        case "night":
            tab.edit(night_edits.night(day + 1, str(request["hotel"]) or None), then_plan=True)
        case "add-day":
            tab.edit(edits.setting("tours", tab.space.trip.settings.tours + 1))
        case "plan":
            tab.plan()


def show_board(tab: Tab, shown: Solved, with_map: bool) -> None:
    """Draw the board. `with_map` sends the map's data along, which gets it there much sooner."""
    changes = tab.space.changes
    left_out = view.LeftOut(shown, tab.view.search, tab.view.selected)
    data = {
        "view": tab.view.token,
        "handled": tab.view.handled,
        "news": changes and changes.text,
        "days": view.days(
            shown, tab.units, changes.gained if changes else (), tab.view.selected, tab.view.ticking
        ),
        # The plan on show may be older than the ticks, if no new one could be made.
        "done": [place.id for place in tab.space.trip.places if place.done],
        "count": left_out.count,
        "leftOut": left_out.rows(),
        "isPartial": left_out.is_partial,
        "map": map_data(shown.trip, shown.itinerary, units=tab.units) if with_map else None,
    }
    component("plan/board/board.js", source("plan/board/board.html"))(
        key=KEY, data=json.dumps(data), on_requests_change=lambda: None, height="stretch"
    )
