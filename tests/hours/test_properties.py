import csv
import datetime as dt
import random
import re

import pytest
from hours_styles import OSM, STYLES, TEXT_STYLES, plain, random_week
from hypothesis import given, settings
from hypothesis import strategies as st
from opening_hours import OpeningHours

from toplanner.hours import read_hours
from toplanner.hours.almanac import Almanac
from toplanner.hours.words import LANGUAGES
from toplanner.trips.rules.hours_notes import marked_reading, reading_of

MONDAY, NOWHERE = dt.date(2027, 5, 3), Almanac()


def week_of(text):
    schedule, days = read_hours(text), (MONDAY + dt.timedelta(n) for n in range(7))
    return [tuple(o[:2] for o in schedule.hours_on(day, NOWHERE).on(day, NOWHERE)) for day in days]


def with_noise(text, rng):
    """The same text, with other spacing, case, dashes and leading zeros."""
    dash = rng.choice(["-", "–", "—", "−"])
    gap = rng.choice(["", " ", "\u00a0", "  "])
    text = re.sub(r"\s*[-–](?!feira)\s*", f"{gap}{dash}{gap}", text)
    text = re.sub(r" *([;,]) *", rng.choice([r"\1", r"\1 ", r" \1 "]), text)
    text = re.sub(r"(?<![\d:.h])0?(\d)(?=[:.h]\d\d)", rng.choice([r"\1", r"0\1"]), text)
    return rng.choice([str.upper, str.lower, str.title, str])(text)


@pytest.fixture(scope="module")
def real_texts(data):
    with open(data / "hours.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("style", STYLES)
def test_a_random_week_reads_back(style):
    for seed in range(150):
        week = random_week(random.Random(seed))
        text = STYLES[style](week)
        assert (week_of(text), read_hours(text).unread) == (week, ()), text
        assert all("Saturday" in doubt for doubt in read_hours(text).doubts), text
        assert week_of(reading_of(text)) == week, reading_of(text)


@pytest.mark.parametrize("style", TEXT_STYLES)
def test_spacing_case_dashes_and_leading_zeros_change_nothing(style):
    for seed in range(100):
        rng = random.Random(seed)
        text = TEXT_STYLES[style](random_week(rng))
        noisy = with_noise(text, rng)
        assert read_hours(noisy) == read_hours(text), noisy


def test_nor_do_they_in_real_texts_that_are_guessed_at(real_texts):
    for seed, row in enumerate(row for row in real_texts if row["source"] in ("osm", "google")):
        plainly, noisy = (
            read_hours(t) for t in (row["text"], with_noise(row["text"], random.Random(seed)))
        )
        assert (noisy.rules, noisy.doubts) == (plainly.rules, plainly.doubts), row["text"]


@pytest.mark.parametrize("style", TEXT_STYLES)
def test_an_unknown_word_is_never_dropped_silently(style):
    for seed in range(60):
        rng = random.Random(seed)
        words = TEXT_STYLES[style](random_week(rng)).split(" ")
        words.insert(rng.randint(0, len(words)), "unless")
        assert "unless" in " ".join(read_hours(" ".join(words)).unread), words


def test_orderly_osm_means_what_the_specification_says():
    """Each rule is an exception to those before it, and the library is the oracle."""
    for seed in range(150):
        rng = random.Random(seed)

        def times(rng=rng):
            return plain(rng.randrange(360, 660, 30), rng.randrange(840, 1380, 30))

        day, other = rng.sample(OSM, 2)
        season = rng.choice(["Jul-Aug", "Nov-Feb", "Apr 15-Oct 15", "week 10-30"])
        exceptions = [f"{season} {times()}", f"{day} {times()}", f"{other} off"]
        exceptions += [f"{day}[{rng.choice([1, 3, -1])}] {times()}", "Dec 24-26 off", "easter off"]
        text = "; ".join([times(), *(rule for rule in exceptions if rng.random() < 0.6)])
        ours, theirs = read_hours(text), OpeningHours(text)
        for _ in range(60):
            date, minute = MONDAY + dt.timedelta(rng.randrange(366)), rng.randrange(300, 1440)
            moment = dt.datetime.combine(date, dt.time(*divmod(minute, 60)))
            is_open = any(a <= minute < b for a, b, _ in ours.openings(date, 1, NOWHERE))
            assert is_open == theirs.is_open(moment), (text, moment)


def test_nine_in_ten_real_texts_are_understood_whole(real_texts):
    whole = [row for row in real_texts if not read_hours(row["text"]).unread]
    assert len(whole) >= 0.9 * len(real_texts)


PIECES = [
    *(listed.split()[0].replace("_", " ").split("|")[0] for listed in LANGUAGES["en"].values()),
    *[
        "Mo",
        "Su",
        "Dec",
        "Feb",
        "0",
        "1",
        "9",
        "17",
        "24",
        "31",
        "99",
        "2027",
        "9:30",
        "5pm",
        "24h",
        "-",
        "-",
        ",",
        ";",
        ":",
        "(",
        ")",
        "+",
        "||",
        "[1]",
        "1st",
        "24.12.",
    ],
    *['"x"', "{", "}", "[", '"', "\n", "٣", "²", "ß", "İ", "ﬁ", "(sunset-01:00)", "2027-02-30"],
]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=12), st.sampled_from([" ", ""]))
def test_any_text_gets_a_reading(pieces, gap):
    text = gap.join(pieces)
    schedule = read_hours(text)
    assert schedule.rules or schedule.unread == (text,)
    assert all(a < b for a, b, _ in schedule.usual.openings(MONDAY, 3, NOWHERE))
    assert marked_reading(text) or not text
