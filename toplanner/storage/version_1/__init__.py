"""The migration of a trip file from version 1 to version 2.

It works on JSON alone, with its own copies of the rules and sentences of version 1, so that no
later change to the trip model or to a message's words changes what an old file means.
"""

from __future__ import annotations

from typing import Any

from toplanner.storage.version_1.ids import assign_ids
from toplanner.storage.version_1.labels import Labels
from toplanner.storage.version_1.outline import Document, Json
from toplanner.storage.version_1.sentences import code_itinerary, coded


def migrate(decoded: Any) -> Json:
    """Return a copy of the document in version 2. Raises pydantic's ValidationError if it is unfit."""
    document = Document.model_validate(decoded).model_dump()
    place_lists, alternatives = document["place_lists"], document["alternatives"]
    plans = list(filter(None, [document["plan"], *document["pins"].values()]))
    grids = list(filter(None, [document["comparison"]]))
    if alternatives:
        grids += alternatives["grids"]
    trips = [part["trip"] for part in (document, *plans, *grids, alternatives) if part]
    if document["origin"]:
        trips.append(document["origin"])

    # A trip that refers to a missing list is refused when the result is decoded.
    rows = {number: places["rows"] for number, places in enumerate(place_lists)}
    current, origin = document["trip"], document["origin"] or document["trip"]
    assign_ids(rows.get(origin["places"], []), rows.get(current["places"], []), rows.values())
    labels = {number: Labels(places) for number, places in rows.items()}
    for trip in trips:
        if trip["places"] in labels:
            labels[trip["places"]].replace_in(trip["settings"])

    for part in (*place_lists, *grids):
        part["warnings"] = [coded(text) for text in part["warnings"]]
    for result in (*plans, *(result for grid in grids for result in grid["results"])):
        itinerary = result["itinerary"]
        code_itinerary(itinerary)
        for tour in itinerary["tours"]:
            # Version 1 did not record which of the days the user had arranged.
            tour["arranged"] = itinerary["method"] == "hand" and not tour["locked"]
    return document | {"version": 2}
