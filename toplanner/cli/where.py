"""The where command."""

from __future__ import annotations

from typing import Annotated

import typer

from toplanner.cli import output
from toplanner.cli.options import Json
from toplanner.maps.destinations import CREDIT, find_destinations


def where(
    words: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="A city, a region, an island or a country.")
    ],
    as_json: Json = False,
) -> None:
    """List what a destination may mean, the likeliest first. It needs no network."""
    text = " ".join(words)
    found = find_destinations(text, output.waiting())
    if as_json:
        rows = [
            {
                "name": place.name,
                "kind": place.kind,
                "region": place.region,
                "country": place.country,
                "country_name": place.country_name,
                "lat": round(place.position[0], 5),
                "lon": round(place.position[1], 5),
            }
            for place in found
        ]
        output.say_json({"destinations": rows, "credit": CREDIT})
    elif found:
        output.say_table([[p.title, p.kind, "{:.4f},{:.4f}".format(*p.position)] for p in found])
        output.say(f"\n{CREDIT}")
    else:
        output.say(f"No destination like '{text}' is known. Try a larger town nearby.")
