"""Any text survives each format, when it is read back by a parser other than the writer's."""

import datetime as dt
import io
import json
import re
from dataclasses import replace
from functools import cache
from html import unescape
from xml.dom import minidom

import html5lib
import openpyxl
import pandas as pd
import pytest
import vobject
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape as unescape_cell

from toplanner import Place, Places, Settings, Trip, export, read_trip
from toplanner.trips.planning.solving import from_stops

TRAPS = [*"&<>\"'\\,;=+@%#\t\n", "\\N", "\\n", "&amp;", "]]>", "</script>", "<!--", "_x0041_", "😀"]
_letters = st.characters(exclude_categories=["Cc", "Cs", "Cn"])
texts = st.lists(st.sampled_from(TRAPS) | _letters, min_size=1, max_size=90).map("".join)
texts = texts.map(str.strip).filter(bool)
links = texts.map(lambda text: "https://example.org/?" + re.sub(r"\s", "", text))


@cache
def timed():
    places = Places([Place("Inn", (48.1, 11.1), role="start"), Place("Tower", (48.101, 11.1))])
    trip = Trip(places, Settings(date=dt.date(2027, 6, 9)))
    return trip, from_stops(trip, [[1]])


def exported(extension, name, note, link):
    trip, plan = timed()
    words = {"name": name, "note": note, "link": link}
    tour = replace(plan.tours[0], stops=(replace(plan.tours[0].stops[0], **words),))
    trip = replace(trip, places=trip.places.with_change(1, **words), name=name)
    return export(trip, replace(plan, tours=(tour,)), extension)


def text_of(node, tag):
    return "".join(child.data for child in node.getElementsByTagName(tag)[0].childNodes)


def from_gpx(data):
    (point,) = minidom.parseString(data).getElementsByTagName("wpt")
    link = point.getElementsByTagName("link")[0].getAttribute("href")
    return text_of(point, "name"), text_of(point, "desc"), link


def from_kml(data):
    mark = minidom.parseString(data).getElementsByTagName("Placemark")[2]
    description = unescape(text_of(mark, "description"))  # KML's descriptions are HTML.
    return text_of(mark, "name"), description, description.rpartition(" ")[2]


def from_geojson(data):
    stop = json.loads(data)["features"][2]["properties"]
    return stop["name"], stop["note"], stop["link"]


def from_ics(data):
    event = vobject.readOne(data.decode()).vevent
    (link,) = re.findall(r"(?m)^URL:(.*)\r$", data.decode().replace("\r\n ", ""))
    return event.summary.value, event.description.value.replace("<\u2060", "<"), link


def from_csv(data):
    row = pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False).iloc[1]
    return row["name"], row["note"], row["link"]


def from_xlsx(data):
    header, _, cells, _ = openpyxl.load_workbook(io.BytesIO(data))["Timetable"].values
    row = dict(zip(header, cells, strict=True))
    return row["name"], row["note"], row["link"]


def from_html(data):
    page = html5lib.parse(data, namespaceHTMLElements=False)
    assert len(page.findall(".//script")) == 2
    cell = page.find(".//tr[@data-place]/td[@class='tp-name']")
    own = cell.find("small[@class='tp-own']")
    return cell.find("span").text, own.text, own.find("a").get("href")


def from_json(data):
    place = read_trip(data).places[1]
    return place.name, place.note, place.link


READERS = [from_gpx, from_kml, from_geojson, from_ics, from_csv, from_xlsx, from_html, from_json]


@pytest.mark.parametrize("read", READERS)
@settings(max_examples=40)
@given(name=texts, note=texts, link=links)
@example(name="\ufeffA", note="'@home", link="https://example.org/")
@example(name="A & B", note="Ticket in D:\\Notes", link="https://example.org/?a=1&b=2")
def test_a_name_a_note_and_a_link_come_back_as_they_were(read, name, note, link):
    extension = read.__name__.removeprefix("from_")
    found = read(exported(extension, name, note, link))
    if extension == "html":  # A page has no use for line breaks and runs of spaces.
        note = " ".join(note.split())
    if extension == "csv":  # Text that looks like a formula must have an apostrophe before it.
        name, note = (re.sub("^(?=[=+@-])", "'", text) for text in (name, note))
    assert found[0] == name
    assert note in found[1]
    assert found[2] == link


@pytest.mark.parametrize("read", READERS)
def test_control_characters_break_no_file(read):
    extension = read.__name__.removeprefix("from_")
    name, _, _ = read(
        exported(extension, "A\x01\x0b\x1f\rB", "\x7f\x08", "https://example.org/\uffff")
    )
    assert re.fullmatch(r"A\W+B", unescape_cell(name))


def test_a_trip_file_keeps_a_byte_order_mark_within_a_name():
    assert from_json(exported("json", "A\\\ufeffB", "", ""))[0] == "A\\\ufeffB"
