"""The export formats, by file extension."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name

from toplanner.errors import InputError
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip


@dataclass(frozen=True)
class Format:
    """`writer` names a module and its function, which is only imported when it is used."""

    label: str
    mime: str
    writer: str
    needs_globe: bool = False
    needs_date: bool = False

    def obstacle(self, trip: Trip) -> str | None:
        if self.needs_globe and trip.planar:
            return "needs lat and lon, and these places have x and y"
        if self.needs_date and trip.settings.date is None:
            return "needs the date of the first day"
        return None

    def write(self, solved: Solved) -> bytes:
        writer: Callable[[Solved], bytes] = resolve_name(f"{__package__}.{self.writer}")
        return writer(solved)


FORMATS = {
    "html": Format("Page for phone and print (HTML)", "text/html", "page:to_html"),
    "ics": Format("Calendar (iCalendar)", "text/calendar", "calendar:to_ics", needs_date=True),
    "csv": Format("Timetable (CSV)", "text/csv", "tables:to_csv"),
    "xlsx": Format(
        "Timetable (Excel)",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "workbook:to_xlsx",
    ),
    "gpx": Format("GPX", "application/gpx+xml", "geo:to_gpx", needs_globe=True),
    "kml": Format("KML", "application/vnd.google-earth.kml+xml", "geo:to_kml", needs_globe=True),
    "geojson": Format("GeoJSON", "application/geo+json", "geo:to_geojson", needs_globe=True),
    "txt": Format("Google Maps links", "text/plain", "links:to_text", needs_globe=True),
    "json": Format("This plan as a trip file", "application/json", "saved:to_saved_trip"),
}


def format_for(extension: str, trip: Trip) -> Format:
    """Raises InputError unless the trip can be exported so."""
    extension = extension.lower().lstrip(".")
    if extension not in FORMATS:
        raise InputError(f"Cannot export as '.{extension}'. Choose from {', '.join(FORMATS)}.")
    if obstacle := FORMATS[extension].obstacle(trip):
        raise InputError(f"An export as .{extension} {obstacle}.")
    return FORMATS[extension]
