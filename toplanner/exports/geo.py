"""GPX, KML and GeoJSON."""

from __future__ import annotations

import html
import json
import re
from xml.etree import ElementTree

from gpxpy import gpx

from toplanner import wording
from toplanner.exports import palette
from toplanner.travel.position import Position
from toplanner.trips.explanation.stays import stay_after
from toplanner.trips.explanation.summary import tour_summary
from toplanner.trips.explanation.timetable import (
    Line,
    lines_of,
    notes_of,
    rides_text,
    time_of_day,
    time_span,
    tour_title,
)
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved, Tour, json_number
from toplanner.trips.model.places import is_web_address


def _xml_text(text: str) -> str:
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)


def _when(solved: Solved, number: int, line: Line) -> str:
    trip, what = solved.trip, f"stop {line.number}" if line.number else line.kind
    when = f"{tour_title(trip, number)}, {what}, {time_span(trip, number, line)}"
    own = (line.stop.note, line.stop.link) if line.stop else ()
    more = " ".join(
        filter(None, [rides_text(trip, number, line), notes_of(solved, number, line), *own])
    )
    return _xml_text(f"{when}. {more}" if more else when)


def _kml_point(position: Position) -> str:
    return ",".join(map(wording.decimal, position[::-1]))


def to_gpx(solved: Solved) -> bytes:
    """Stops and nights as waypoints, and tours as routes; with street times, also as tracks."""
    trip, document = solved.trip, gpx.GPX()
    document.name, document.creator = _xml_text(trip.name), "toplanner"
    if credit.of(trip, solved.itinerary.tours):
        document.copyright_author, document.copyright_license = credit.AUTHOR, credit.LICENCE
    for number, tour in enumerate(solved.itinerary.tours):
        route = gpx.GPXRoute(tour_title(trip, number), tour_summary(trip, tour))
        for line in lines_of(tour):
            name, when = _xml_text(line.name), _when(solved, number, line)
            if line.kind != "break":
                route.points.append(gpx.GPXRoutePoint(*line.position, name=name, description=when))
            if line.kind == "end" and stay_after(solved, number):
                night = f"Night {number + 1}: {name}"
                document.waypoints.append(
                    gpx.GPXWaypoint(*line.position, name=night, symbol="Lodging")
                )
            if line.stop:
                point = gpx.GPXWaypoint(*line.position, name=name, description=when)
                if is_web_address(line.stop.link):
                    # gpxpy escapes every text but this one, which becomes an attribute.
                    point.link = html.escape(_xml_text(line.stop.link))  # type: ignore[assignment]
                document.waypoints.append(point)
        document.routes.append(route)
        if tour.path:
            track = gpx.GPXTrack(route.name, credit.LINES)
            track.segments.append(gpx.GPXTrackSegment([gpx.GPXTrackPoint(*at) for at in tour.path]))
            document.tracks.append(track)
    return document.to_xml().encode()


def to_kml(solved: Solved) -> bytes:
    def add(parent: ElementTree.Element, path: str, text: str | None = None) -> ElementTree.Element:
        for tag in path.split("/"):
            parent = ElementTree.SubElement(parent, tag)
        parent.text = text and _xml_text(text)
        return parent

    trip, root = solved.trip, ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", trip.name)
    if text := credit.of(trip, solved.itinerary.tours):
        add(document, "description", text)
    for number, tour in enumerate(solved.itinerary.tours):
        folder = add(document, "Folder")
        add(folder, "name", tour_title(trip, number))
        way = add(folder, "Placemark")
        add(way, "name", tour_title(trip, number))
        if tour.path:
            add(way, "description", credit.LINES)
        style, colour = add(way, "Style/LineStyle"), palette.colour(number).lower()
        add(style, "color", f"ff{colour[5:7]}{colour[3:5]}{colour[1:3]}")
        add(style, "width", "4")
        add(way, "LineString/coordinates", " ".join(map(_kml_point, tour.shape)))
        for line in (line for line in lines_of(tour) if line.kind != "break"):
            mark = add(folder, "Placemark")
            add(mark, "name", line.name)
            add(mark, "description", html.escape(_when(solved, number, line)))
            add(mark, "Point/coordinates", _kml_point(line.position))
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def to_geojson(solved: Solved) -> bytes:
    def feature(kind: str, coordinates: object, /, **properties: object) -> dict[str, object]:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    def attribution(*tours: Tour) -> dict[str, str]:
        return credit.entry("attribution", solved.trip, tours)

    trip, features = solved.trip, []
    for number, tour in enumerate(solved.itinerary.tours):
        features.append(
            feature(
                "LineString",
                [point[::-1] for point in tour.shape],
                name=tour_title(trip, number),
                tour=number + 1,
                score=json_number(tour.score),
                stroke=palette.colour(number),
                **attribution(tour),
            )
        )
        features += [
            feature(
                "Point",
                line.position[::-1],
                name=line.name,
                tour=number + 1,
                kind=line.kind,
                stop=line.number,
                begin=time_of_day(trip, number, line.begin),
                leave=time_of_day(trip, number, line.leave),
                score=json_number(line.stop.score) if line.stop else None,
                notes=notes_of(solved, number, line),
                note=line.stop.note if line.stop else "",
                link=line.stop.link if line.stop else "",
                **({"rides": rides_text(trip, number, line)} if line.rides else {}),
            )
            for line in lines_of(tour)
            if line.kind != "break"
        ]
    return json.dumps(
        {"type": "FeatureCollection", **attribution(*solved.itinerary.tours), "features": features},
        ensure_ascii=False,
    ).encode()
