"""The sights command."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from toplanner import wording
from toplanner.cli import output
from toplanner.cli.listing import place_json, say_places
from toplanner.cli.options import Json
from toplanner.errors import InputError
from toplanner.exports.tables import csv_bytes
from toplanner.maps.intake import take_in
from toplanner.readers.coordinates import parse_position
from toplanner.readers.interpret import Reading
from toplanner.readers.map_hotels import hotels_for
from toplanner.readers.map_sights import RADIUS, read_sights
from toplanner.trips.model import credit
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

COLUMNS = (
    "name",
    "lat",
    "lon",
    "score",
    "visit",
    "category",
    "hours",
    "cost",
    "note",
    "link",
    "article",
    "role",
)


def sights(
    file: Annotated[str, typer.Argument(metavar="MAP", help="An .osm.pbf file.")],
    near: Annotated[
        str | None,
        typer.Option(metavar="LAT,LON", help="List only the sights around this position."),
    ] = None,
    radius: Annotated[
        float | None,
        typer.Option(metavar="KM", help=f"How far from --near to look. Default: {RADIUS:g}."),
    ] = None,
    language: Annotated[
        str,
        typer.Option(
            metavar="CODE", help="Name them in this language, such as en, where the map can."
        ),
    ] = "",
    hotels: Annotated[
        bool, typer.Option("--hotels", help="Add the hotels that lie best for a road trip.")
    ] = False,
    as_json: Json = False,
    out: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write them as CSV.")
    ] = None,
) -> None:
    """List a map's sights, the best first, with estimated scores."""
    centre = None if near is None else parse_position(near)
    if near is not None and centre is None:
        raise InputError(f"--near needs lat,lon, such as 50.775,6.084, not '{near}'.")
    if radius is not None and near is None:
        raise InputError("--radius needs --near.")
    if out:
        output.check_writable(out)
        if out.suffix.lower() != ".csv":
            raise InputError(f"Sights are written as CSV, so '{out.name}' must end in .csv.")
    on_wait = output.waiting()
    map_file = take_in(file, "map", on_wait)
    places = read_sights(map_file, centre, radius, on_wait, language)
    if hotels:
        places = replace(places, rows=(*places, *hotels_for(Trip(places), map_file, on_wait)))
    trip = Trip(places, Settings(visit="auto"))
    say_places(trip, Reading(places, {}), as_json, briefly=True)
    if out:
        rows = [place_json(trip, index) for index in range(len(places))]
        for row in rows:
            row["cost"] = row["cost"] and wording.money(row["cost"], places.currency)
        output.write(
            out,
            csv_bytes({k: row[k] for k in COLUMNS} | {"credit": credit.OF_SIGHTS} for row in rows),
        )
