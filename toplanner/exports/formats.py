"""The export formats, by file extension."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name

from toplanner.errors import InputError
from toplanner.scenarios.study import Study
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip
from toplanner.units import METRIC, Units


@dataclass(frozen=True)
class ExportOptions:
    """What an export may need to know besides the plan."""

    units: Units = METRIC
    #: The id of the stored trip, if it is one. It lets a calendar recognise that trip's events.
    trip_id: str | None = None


@dataclass(frozen=True)
class Format:
    """An export format. `writer` names a module and its function, which is imported on first use."""

    label: str
    mime: str
    writer: str
    needs_globe: bool = False
    needs_date: bool = False
    #: Whether its writer takes ExportOptions. The others are for programs, and always the same.
    is_personal: bool = False

    def obstacle(self, trip: Trip) -> str | None:
        if self.needs_globe and trip.planar:
            return "needs lat and lon, and these places have x and y"
        if self.needs_date and trip.settings.date is None:
            return "needs the date of the first day"
        return None

    def write(self, solved: Solved, options: ExportOptions | None = None) -> bytes:
        writer: Callable[..., bytes] = resolve_name(f"{__package__}.{self.writer}")
        return writer(solved, options or ExportOptions()) if self.is_personal else writer(solved)


FORMATS = {
    "html": Format(
        "Page for your phone, or to print", "text/html", "page:to_html", is_personal=True
    ),
    "ics": Format(
        "Events for your calendar",
        "text/calendar",
        "calendar:to_ics",
        needs_date=True,
        is_personal=True,
    ),
    "csv": Format("Timetable as CSV", "text/csv", "tables:to_csv"),
    "xlsx": Format(
        "Timetable for Excel",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "workbook:to_xlsx",
    ),
    "gpx": Format(
        "Route for hiking and cycling apps (GPX)",
        "application/gpx+xml",
        "geo:to_gpx",
        needs_globe=True,
    ),
    "kml": Format(
        "Route for Google My Maps (KML)",
        "application/vnd.google-earth.kml+xml",
        "geo:to_kml",
        needs_globe=True,
    ),
    "geojson": Format(
        "Route for mapping software (GeoJSON)",
        "application/geo+json",
        "geo:to_geojson",
        needs_globe=True,
    ),
    "txt": Format(
        "Links to directions in Google Maps", "text/plain", "links:to_text", needs_globe=True
    ),
    "json": Format("Trip file, to open here again", "application/json", "saved:to_saved_trip"),
}


def format_for(extension: str, trip: Trip) -> Format:
    """Return the format for an extension, or raise an InputError if the trip cannot have it."""
    extension = extension.lower().lstrip(".")
    if extension not in FORMATS:
        raise InputError(f"Cannot export as '.{extension}'. Choose from {', '.join(FORMATS)}.")
    if obstacle := FORMATS[extension].obstacle(trip):
        raise InputError(f"An export as .{extension} {obstacle}.")
    return FORMATS[extension]


_COMPARISON_WRITERS = {
    "html": "report:to_report",
    "xlsx": "comparison_tables:to_xlsx",
    "csv": "comparison_tables:results_csv",
}


def comparison_writer(extension: str) -> Callable[[Study], bytes]:
    """Return the function that writes a comparison for an extension, or raise an InputError."""
    extension = extension.lower().lstrip(".")
    if extension not in _COMPARISON_WRITERS:
        raise InputError(
            f"A comparison cannot be written as '.{extension}'. Choose .html for a report, .xlsx "
            "for a workbook, or .csv."
        )
    writer: Callable[[Study], bytes] = resolve_name(
        f"{__package__}.{_COMPARISON_WRITERS[extension]}"
    )
    return writer
