"""Texts with unknown words are read rightly or not at all."""

import csv
import random
import re

import pytest
from helpers import CASES
from hours_styles import TEXT_STYLES, random_week

from toplanner.hours import read_hours
from toplanner.hours.almanac import Almanac
from toplanner.trips.rules.hours_notes import NOT_UNDERSTOOD, is_doubtful, reading_of

MUSEUM, DAILY = "Tue-Sun 10:00-18:00, closed Mon", "daily 10:00-18:00"
SESSIONS = "10:00-13:00 (last entry 12:15), 15:00-19:00 (last entry 18:15)"
#: Each place's reading, and whether it is marked.
FILES = {
    "hours.csv": {
        "Two Sessions": (f"Sat {SESSIONS}, closed Sun-Fri", False),
        "Two Sessions English": (f"Tue-Sun {SESSIONS}, closed Mon", False),
        "Two Sessions Comma": (f"Tue-Sun {SESSIONS}, closed Mon", False),
        "Tilde": ("daily 09:00-18:00", False),
        "Dutch Short": ("Tue-Sun 10:00-16:00, closed Mon", False),
        "Dutch Long": ("Wed-Sun 11:00-16:00, closed Mon, Tue", False),
        "Chinese Days": ("Tue-Sun 09:00-16:00, closed Mon", False),
        "Chinese Season": ("May-Sep: daily all day; Oct-Apr: closed", False),
        "Polish Days": ("Tue-Sun 09:00-16:00, closed Mon", False),
        "Night Bar": (
            "Tue-Thu 10:00-20:00, Fri 10:00-05:00, Sat 11:00-05:00, closed Mon, Sun",
            True,
        ),
        "Early Sunday": ("Mon-Sat 10:00-20:00, Sun 10:00-18:00", False),
        "Summer And Weekends": (
            "May-Sep: daily all day; Oct-Apr: Sat, Sun all day, closed Mon-Fri",
            True,
        ),
        "Festival": ("25 Jul-31 Jul Fri-Sun 18:00-22:00", True),
    },
    "hours-field.csv": {
        "Twice A Month": ("Wed, Thu 14:00-18:00, closed Fri-Tue", True),
        "Korean Closure": ("Tue-Sun 10:00-19:00, closed Mon", False),
        "Japanese Closure": ("Wed-Mon 09:30-16:00, closed Tue", False),
        "Grounds And Hall": ("daily all day", True),
        "Under Repair": (NOT_UNDERSTOOD, True),
    },
}
REFUSED = [
    # An unknown word may be a day.
    "tis-sön 10-16",
    "tis.-sön. 10-16",
    "вт-вс 10:00-18:00",
    "ma-fr 10-18",
    "Tue-Sundy 10-18",
    "Mon, Tue, Wendsday, Thu 10-18",
    "Mo-Fr 9-17; lör. 10-14",
    "Mo-Fr 9-17 lördag 10-14",
    "Mo-Fr 9-17, lördag, Su 10-14",
    "10-18 Sat & Sundy",
    "Tuse Su 10-18",
    "Su[3-1] 10-14",
    # It may mean "closed", or name something else.
    "Stängt 12-13",
    "10-18 Mo stängt",
    "10-18 Monday free",
    "Mon Umbau; Tue Umbau",
    "Guided tours daily 14-15",
    "境内自由(宝物館9:00-16:00)",
    "Gelände frei zugänglich (Museum 9-16 Uhr)",
    "Park 8-20; museum closed Mondays",
    "daily 10-18; tower Sa 10-14",
    "daily 10-18; tower closed Tuesday",
    "daily 10-18, closed every other Monday",
    "daily 10-18; free entry first Sunday 10-14",
    "Tu-Su 10-18. Office: Mo-Fr 8-16, Sa 9-12",
    # The place is open at some time that could not be read.
    "Museum 10-18; Park 8-20",
    "Mo-Fr 9-17; Sat varies",
    'Mo-Fr 9-17; Sa "sometimes"',
    "Tu-Su 10-18; tors 10 tot 20",
    "Tu-Su 10-18; Thu kväll 21:00",
    "10-17; late opening Thursday",
    "daily 9-17, Thu until late",
    "daily 9-17, longer in summer",
]
KEPT = {
    MUSEUM: [
        "Rijksmuseum Tue-Sun 10-18",
        "10-18. The museum is closed on Mondays",
        "daily 10-18, closed Mondays due to staff shortage",
        "Tu-Su 10-18, free 16-18",
        "Tu-Su 10-18. The visit lasts 2 hours.",
        "Tu-Su 10-18, tickets 5 €, max 20 persons",
        "Tu-Su 10-18 (2-3 times a month)",
        "Tu-Su 10-18 (2 al giorno)",
    ],
    DAILY: [
        "10am-6pm EST",
        "10-18 weather permitting",
        "daily 10-18; shop Sa 10-14",
        "daily 10-18; café closed Tuesday",
        "daily 10-18; tower last entry 16:00",
        "daily 10-18 crowded in summer",
    ],
    "daily all day": ["Grounds open 24 hours (treasure hall 9:00-16:00)"],
    "Sat-Thu 10:00-18:00, Fri 10:00-18:00, 20:00-22:00": ["10-18; concerts Fr 20-22"],
    f"{MUSEUM}; not closed Mon on public holidays": [
        "10-18, closed Mondays (unless it is a holiday)",
        "10:00-18:00 月曜休(祝日の場合は翌日)",
    ],
}


@pytest.mark.parametrize("name", FILES)
def test_the_sample_files(name):
    with open(CASES / name, encoding="utf-8", newline="") as file:
        texts = {row["name"]: row["hours"] for row in csv.DictReader(file)}
    found = {place: (reading_of(text), is_doubtful(text)) for place, text in texts.items()}
    assert found == FILES[name]


@pytest.mark.parametrize("text", REFUSED)
def test_a_text_that_may_be_open_for_longer_is_not_understood(text):
    assert reading_of(text) == NOT_UNDERSTOOD


@pytest.mark.parametrize("reading", KEPT)
def test_words_that_cannot_change_the_hours_are_only_marked(reading):
    found = {text: (reading_of(text), is_doubtful(text)) for text in KEPT[reading]}
    assert found == dict.fromkeys(KEPT[reading], (reading, True))


@pytest.mark.parametrize("style", TEXT_STYLES)
def test_a_misspelt_word_never_closes_a_place_that_is_open(style):
    nowhere = Almanac()
    for seed in range(100):
        rng = random.Random(seed)
        text = TEXT_STYLES[style](random_week(rng))
        words = list(re.finditer(r"(?<![\w.])(?![ap]m\b)[^\W\d]{2,}", text, re.IGNORECASE))
        if not words:
            continue
        at = rng.choice(words).end()
        misspelt = f"{text[:at]}zq{text[at:]}"
        meant, read = read_hours(text), read_hours(misspelt)
        for date in meant.sample_dates if read.rules else ():
            openings = read.openings(date, 1, nowhere)
            for opens, closes, _ in meant.openings(date, 1, nowhere):
                assert any(o.opens <= opens and closes <= o.closes for o in openings), misspelt
