"""The trips command, for whoever owns the data folder."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated
from urllib.parse import urlencode

import typer

from toplanner import config, wording
from toplanner.cli import output
from toplanner.cli.options import Json
from toplanner.errors import InputError
from toplanner.storage import document
from toplanner.storage.store import Store


def trips(
    search: Annotated[
        str, typer.Argument(metavar="[TEXT]", help="Part of a name, or a trip's id.")
    ] = "",
    url: Annotated[
        str, typer.Option("--url", metavar="URL", help="Where the dashboard is reached.")
    ] = "http://127.0.0.1:8501",
    as_json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="Write the trip to this file, if only one matches.",
        ),
    ] = None,
) -> None:
    """List the trips in the data folder, with their addresses. The last saved comes first."""
    store = Store(config.home())
    found = [
        entry
        for entry in store.all_trips()
        if search == entry.id or search.casefold() in entry.name.casefold()
    ]
    if out:
        stored = store.load(found[0].id) if len(found) == 1 else None
        if stored is None:
            raise InputError(
                f"One trip can be written, and {len(found):,} match. Give its name or its id."
            )
        output.write(out, document.dump(stored.revisions.state))
    rows = [
        {
            "id": entry.id,
            "name": entry.name,
            "places": entry.places,
            "saved_at": entry.used_at.isoformat(),
            "address": f"{url.rstrip('/')}/?{urlencode({'trip': entry.id})}",
        }
        for entry in found
    ]
    if as_json:
        output.say_json({"trips": rows})
    elif not found:
        matching = f" matches {search!r}" if search else ""
        output.say(f"No trip{matching} in {store.path.parent}.")
    elif not out:
        table = [
            [
                f"{entry.used_at.astimezone():%Y-%m-%d %H:%M}",
                wording.excerpt(entry.name),
                entry.places,
                row["address"],
            ]
            for entry, row in zip(found, rows, strict=True)
        ]
        output.say_table([["Saved", "Name", "Places", "Address"], *table])
