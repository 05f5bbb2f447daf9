"""A note is read as its writer meant it: headings, places, remarks and what the remarks suggest."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toplanner import InputError, read_places
from toplanner.maps.box import km_between
from toplanner.readers.draft import Draft
from toplanner.readers.lists.calendar_words import stay_in
from toplanner.readers.lists.google_cells import hint_in_link
from toplanner.readers.lists.whereabouts import suggest_destination
from toplanner.trips.planning.suggestions import describe


def lines_of(text):
    return Draft(text.encode(), "list").lines


def only_line(text):
    (line,) = lines_of(f"- Owl Tower\n- {text}")[1:]
    return line


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("- Kiln\n* Weir\n• Mill\n1. Dock\n2) Barn\n[ ] Fort\n- [x] Pier\n☐ Moat", None),
        ("# Wex\n\n## Food\nKiln\n\n**Sights**\nWeir", ["Kiln", "Weir"]),
        ("WEX!! 3-5 May\n\nMust do:\nKiln\n\nIF IT RAINS\nWeir\nMOMA", ["Kiln", "Weir", "MOMA"]),
        ("Kiln\nWeir\nMill", ["Kiln", "Weir", "Mill"]),
        ("Kiln\n\nWeir\n\nMill", ["Kiln", "Weir", "Mill"]),
        ("Kiln", ["Kiln"]),
        ("Day 1: Kiln, Weir\nDay 2: Mill → Dock", ["Kiln", "Weir", "Mill", "Dock"]),
        ("Day 1: Old quarter\n- Kiln\n- Weir + Mill", ["Kiln", "Weir", "Mill"]),
        (
            "- Lunch: Kiln\n- Weir: buy tickets\n- visit Mill, then Dock",
            ["Kiln", "Weir", "Mill", "Dock"],
        ),
        ("- Kiln\n  - bring a torch\n  - Kiln Garden\n- Weir", ["Kiln", "Kiln Garden", "Weir"]),
        (
            "- St. Ann's Well\n- Bread & Roses\n- Pier 39",
            ["St. Ann's Well", "Bread & Roses", "Pier 39"],
        ),
        ("- 浅草寺\n- Café Été 🍰\n---\n- **Weir**", ["浅草寺", "Café Été", "Weir"]),
    ],
)
def test_places_are_told_from_headings(text, names):
    names = names or ["Kiln", "Weir", "Mill", "Dock", "Barn", "Fort", "Pier", "Moat"]
    assert [line.name for line in lines_of(text)] == names


def test_headings_are_listed_so_that_no_line_vanishes():
    draft = Draft(b"Wex in May 2031\n\nHarbour side:\n- Kiln\n- 12345", "list")
    said = " ".join(draft.trip.places.warnings)
    assert all(text in said for text in ("Wex in May 2031", "Harbour side", "12345"))


@pytest.mark.parametrize(
    ("text", "name", "note", "suggested"),
    [
        ("Kiln (tour at 11, book!)", "Kiln", "tour at 11, book!", ["at 11:00"]),
        ("Kiln - smells odd", "Kiln", "smells odd", []),
        ("Kiln, 3h, bring towels", "Kiln", "3h, bring towels", ["a visit of 3 h"]),
        ("Kiln 1-2 hours", "Kiln", "1-2 hours", ["a visit of 1 h 30"]),
        ("Kiln (half day)", "Kiln", "half day", ["a visit of 4 h"]),
        ("Kiln - dinner Fri 19:30", "Kiln", "dinner Fri 19:30", ["on Friday at 19:30"]),
        ("dinner at Kiln at 8", "Kiln", "dinner, at 8", ["at 20:00"]),
        ("10am-12pm Kiln", "Kiln", "10am-12pm", ["a visit of 2 h", "at 10:00"]),
        ("Kiln, 14h30", "Kiln", "14h30", ["at 14:30"]),
        ("Kiln - day 2", "Kiln", "day 2", ["on day 2"]),
        ("Kiln (must see!)", "Kiln", "must see!", ["must see"]),
        ("staying at Kiln Inn", "Kiln Inn", "staying here", ["each day starts and ends here"]),
        ("Kiln - must book ahead", "Kiln", "must book ahead", []),
        ("Kiln (closed Monday, opens at 10)", "Kiln", "closed Monday, opens at 10", []),
        ("Kiln, 9:00-17:00", "Kiln", "9:00-17:00", []),
        ("Kiln - 20 min walk, in the sun", "Kiln", "20 min walk, in the sun", []),
        ("Kiln - open 24h", "Kiln", "open 24h", []),
    ],
)
def test_remarks_become_notes_and_suggestions(text, name, note, suggested):
    line = only_line(text)
    assert (line.name, line.place.note, line.address) == (name, note, "")
    assert list(map(describe, line.suggestions)) == suggested


def test_links_and_addresses():
    assert only_line("[Kiln](https://example.org/a)").place.link == "https://example.org/a"
    assert only_line("Kiln https://example.org/a").name == "Kiln"
    assert only_line("Kiln, 4 Elm Row, Wex - nice").address == "4 Elm Row, Wex"
    note = "- Kiln https://maps.google.com/?q=48.1,11.2 (2h)\n- Weir"
    (kiln,) = read_places(note.encode())
    assert (kiln.name, kiln.position, kiln.visit) == ("Kiln", (48.1, 11.2), 120)


def test_the_lists_own_priorities_give_the_scores():
    note = "Must do:\n- Kiln\n- Weir (if time)\nFood:\n- Mill\n- Dock ⭐\n- Barn?\nMaybe:\n- Fort"
    assert [line.place.score for line in lines_of(note)] == [100, 10, 30, 100, 10, 10]
    table = "Place,Priority\nKiln,High\nWeir,nice to have\nMill,\nDock,Medium"
    assert [line.place.score for line in lines_of(table)] == [100, 10, 30, 30]
    assert [line.place.score for line in lines_of("name,score\nKiln,4\nWeir,7")] == [4, 7]


def test_days_count_in_their_order():
    note = "Friday\n- Kiln\nSunday\nMorning:\n- Weir\nFood\n- Mill - Sun 13:00"
    assert [describe(line.suggestions[0]) for line in lines_of(note)] == [
        "on day 1",
        "on day 3",
        "on day 3 at 13:00",
    ]
    table = "Day,Time,Activity\n1,09:30,Kiln\n2,,Weir"
    assert [describe(line.suggestions[0]) for line in lines_of(table)] == [
        "on day 1 at 09:30",
        "on day 2",
    ]


@pytest.mark.parametrize(
    ("title", "days", "first"),
    [
        ("WEX!! 4-6 June", 3, dt.date(2031, 6, 4)),
        ("Wex, Feb 27 - March 1", 4, dt.date(2032, 2, 27)),
        ("30 Dec - 2 Jan", 4, dt.date(2031, 12, 30)),
        ("Three days in Wex", 3, None),
        ("Wex weekend", 2, None),
    ],
)
def test_a_title_tells_the_days(title, days, first):
    assert stay_in(title, dt.date(2031, 5, 1))[:2] == (days, first)
    assert stay_in("Wex 30-31 February", dt.date(2031, 5, 1)) is None


@pytest.mark.parametrize(
    ("cell", "position"),
    [
        ("47c09962fe3af6a3", (50.773, 6.087)),
        ("6b12ae665e892fdd", (-33.857, 151.215)),
        ("89c259a9b3117469", (40.748, -73.986)),
        ("60188ed0d12f9adf", (35.710, 139.811)),
    ],
)
def test_the_id_in_a_google_link_lies_near_the_links_own_pin(cell, position):
    assert km_between(hint_in_link(f"https://g.example/data=!1s0x{cell}:0x1"), position) < 2
    assert hint_in_link("https://g.example/data=!1s0x0:0x1") is None


@pytest.mark.parametrize(
    ("name", "text", "destination"),
    [
        ("list", "LISBON!! 4-6 June\n\n- Kiln\n- Weir", "Lisbon"),
        ("Cologne weekend", "Kiln\nWeir", "Köln"),
        ("Three days in Tuscany with kids", "Kiln\nWeir", "Tuscany"),
        ("list", 'name,address\nKiln,"Ring 4, 52062 Aachen"\nWeir,"Markt 1, Aachen"', "Aachen"),
        ("list", "Place,City\nKiln,Porto\nWeir,Porto", "Porto"),
        ("list", "Edinburgh Castle\nEdinburgh Zoo\nKiln", "Edinburgh"),
        (
            "Saved",
            "Title,URL\nKiln,https://www.google.com/maps/place/K/data=!1s0x6b12ae665e892fdd:0x1",
            "Sydney",
        ),
        ("Pasted places", "Kiln\nOld Church\nOld Mill", None),
    ],
)
def test_the_list_shows_its_destination(name, text, destination):
    draft = Draft(text.encode(), name)
    found = suggest_destination(draft.title, draft.lines)
    assert (found and found.name) == destination


def test_without_a_map_the_refusal_says_what_to_do():
    with pytest.raises(InputError, match=r"names 2 places, such as 'Kiln'.*--map"):
        read_places(b"Must do:\n- Kiln\n- Weir")


PIECES = [
    "Kiln",
    "- ",
    "\n",
    "\n\n",
    " ",
    ",",
    ":",
    "(",
    ")",
    " + ",
    "Day 1",
    "Fri",
    "3h",
    "at 25",
    "99:99",
]
PIECES += [
    "must",
    "https://x.example/a",
    "[",
    "]",
    "#",
    "⭐",
    "?",
    "4-6 June",
    "12",
    "\t",
    "Hotel",
    "0h",
    "→",
]


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_is_read_or_refused(text):
    draft = Draft(text.encode(), "list")
    assert bool(draft.error) != bool(draft.trip)
    assert all(line.name for line in draft.lines)
    assert len({line.id for line in draft.lines}) == len(draft.lines)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (
            "Kiln\n  - book ahead\n  - 2h\nWeir\n- tour at 11",
            [("Kiln", "book ahead, 2h"), ("Weir", "tour at 11")],
        ),
        ("Kiln\nWeir\n- bring towels", [("Kiln", ""), ("Weir", "bring towels")]),
        ("Wex\nSouth bank\n- Great market hall", [("Great market hall", "")]),
        ("- Kiln\n  - Weir, 2h\n- Mill", [("Kiln", ""), ("Weir", "2h"), ("Mill", "")]),
        (
            "- Kiln\n🌊 Long Weir - we start at the old visitor centre",
            [("Kiln", ""), ("Long Weir", "we start at the old visitor centre")],
        ),
        ("Kiln > Weir", [("Kiln", ""), ("Weir", "")]),
    ],
)
def test_a_place_is_taken_for_neither_a_heading_nor_a_remark(text, lines):
    assert [(line.name, line.place.note) for line in lines_of(text)] == lines


@pytest.mark.parametrize(
    "text",
    [
        "-33.85,151.21,Kiln\n-33.86,151.2,Weir, north\n-33.87,151.22,Mill",
        "-3,4,10\n-5,2,3,\n-1,1,4",
        "1. Kiln;50,77;6,08\n2. Weir;50,776;6,083;x\n3. Mill;50,78;6,07",
    ],
)
def test_uneven_rows_with_positions_are_no_note(text):
    assert len(read_places(text.encode())) == 3


def test_coordinates_in_a_line_are_its_position():
    note = (
        b"- Dom (50.7747, 6.0839), 1h\n- Zoo, open 9.30, 18.00\n- Hall\n- Pier @-33.857,151.21100"
    )
    draft = Draft(note, "note")
    assert [(place.name, place.position) for place in draft.trip.places] == [
        ("Dom", (50.7747, 6.0839)),
        ("Pier", (-33.857, 151.211)),
    ]
