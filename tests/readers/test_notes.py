"""Every note on a reading is a message that can be stored as a code with data."""

import json

from helpers import CASES, zipped
from land import land
from town import at, town_map

from toplanner import InputError, Place, Places, estimate_scores, read_map, read_places, readers
from toplanner.maps import prepared_map
from toplanner.messages import Message, Template, message_for, reading
from toplanner.readers.draft import Draft
from toplanner.readers.map_sights import trip_on

PIN = "<kml><Placemark><Point><coordinates>11,48</coordinates></Point></Placemark></kml>"
LINE = '"LINESTRING (11 48, 12 49)"'
#: With the sample files, these give rise to every note.
TEXTS = [
    "name,lat,lon,score,visit,cost,role,fixed day,booked at,reviews,must\n"
    "A,48,11,,,€1,start,x,9:00,x,x\nB,48,11,x,x,$1,start,,x,,?!\nC,48.1,11,-1,900,x,x\nC,48.1,11,,,,,,,,,1\n"
    ',11,48\nZero,0,0\nFar,-40,100\n"D,48,11.1\nE,x,11\nF,,\nG,99,11\n'
    + "".join(f"H{n},48.0{n},11.0{n}\n" for n in range(30))
    + "Total,1,1",
    "name,lat,lon,priority,visit (hours),open\nA,85,11,1.234,1,9:00",
    "name,lat,lon,reviews,open,close\nA,139.7,35.6,5,9,5",
    "name,lat,lon,rating,stars,duration,booking time\nA,48,11,4,3,1,9",
    "name,lat,lon,rating,duration,schedule\nA,48,11,good,long,foo bar",
    "name,lat,lon,value,time\n" + "".join(f"P{n},48.{n},11,{n},30\n" for n in range(1, 7)),
    "name,lat,lon,average,excellent,rate\nA,48,11,4,3,400",
    "x,y\n11.501,48.101\n11.502,48.102",
    "name,coord x,coord y\nA,11.501,48.101\nB,11.502,48.102",
    "name,foo,bar\nA,48.101,11.501\nB,48.102,11.502",
    "A,48.101,11.501,5\nB,48.102,11.502,6",
    'name,position\nA,"[48.1, 11.5]"\nB,https://example.org',
    f"name,WKT\nA,{LINE}",
    f"name,WKT\nA,POINT (11 48)\n,{LINE}",
    "name,lat,lon\nA,48,11\nA,48,11.1",
    "Inn,48.1,11.5\nname,lat,lon\nA,48,11",
    '{"city": {"name": "C", "lat": 48, "lon": 11}, "sights": [{"name": "A", "lat": 48, "lon": 11}],'
    '"nearby": [{"name": "B", "lat": 48, "lon": 11}]}',
    '{"sights": [{"name": "A", "lat": 48, "lon": 11}], "parking": [{"lat": 48, "lon": 11}]}',
    '{"remark": "Timed out", "elements": [{"type": "way", "id": 1, "tags": {"name": "A"}},'
    '{"type": "way", "id": 3, "tags": {"highway": "path"}},'
    '{"type": "node", "id": 2, "lat": 48, "lon": 11, "tags": {"name": "B"}}]}',
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5",
]
FILES = [
    *(text.encode() for text in TEXTS),
    "name,lat,lon\nCafé,48,11".encode("cp1252"),
    b"\xef\xbb\xbfname,lat,lon\nCaf\xe9,48,11",
    zipped({"a.kml": PIN, "b.kml": "<kml>"}),
]


def notes_on(sources):
    for source in sources:
        try:
            yield from read_places(source).warnings
        except InputError:
            continue  # Some files are there to be refused.


def codes_after_storing(notes):
    """Asserts that each note survives JSON, and returns the codes in it, the inner ones too."""
    codes = set()

    def stored(value):
        if isinstance(value, Message):
            codes.add(value.code)
            return {"code": value.code, "data": [[k, stored(v)] for k, v in value.data.items()]}
        assert type(value) in (str, int, float, bool, list)
        return list(map(stored, value)) if isinstance(value, list) else value

    def worded(entry):
        return message_for(entry["code"], dict(entry["data"]))

    for note in notes:
        assert isinstance(note, Message), note
        back = json.loads(json.dumps(stored(note), allow_nan=False), object_hook=worded)
        assert (back, back.code, back.data) == (note, note.code, note.data)
    return codes


def test_every_kind_of_note_arises_and_survives_being_stored(monkeypatch):
    note = b"Must do:\n- East Castle, 23:00\n- Bean There\n- Atlantis\n- 123"
    file = read_map(town_map())
    with monkeypatch.context() as patch:
        patch.setattr(prepared_map, "SMALL_BYTES", 0)
        looked_up = readers.read(note, map_file=file)[1]
    unknown = Places([Place("Minster", at(1, 1)), Place("Aunt Mary", at(6, 3))])
    notes = [
        *notes_on(["example", *FILES, *sorted(CASES.iterdir())]),
        *(row.cause for row in readers.read(CASES / "twice.csv")[1].dropped),
        *Draft(note, "note").trip.places.warnings,
        *read_places(note, map=file).warnings,
        *looked_up.places.warnings,
        *(row.cause for row in looked_up.dropped),
        *estimate_scores(unknown, town_map()).warnings,
        *trip_on(read_map(land(city=150))).places.warnings,
        *read_places(b"name,x,y\nA,1,2\nB,3,4", keep={"name": ["A"]}).warnings,
    ]
    templates = {t.code for t in vars(reading).values() if isinstance(t, Template)}
    assert codes_after_storing(notes) == templates


def test_the_notes_on_real_files_survive_being_stored(data):
    instances = [min((data / kind).rglob("*.*")) for kind in ("chao", "oplib", "toptw")]
    notes = notes_on([*sorted((data / "places").iterdir()), *instances])
    assert {"encoding-guessed", "lines-dropped", "cells-blank"} <= codes_after_storing(notes)
