"""The current trip file holds everything, and cannot change without a new version."""

import json
import math
from dataclasses import MISSING, fields, is_dataclass, replace
from enum import Enum
from typing import Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from helpers import SAMPLES, scattered
from storage.current_format import (
    DESCRIPTION,
    SAMPLE,
    default_of,
    describe_keys,
    describe_messages,
    full_state,
    stored_types,
)

from toplanner import InputError, read_trip
from toplanner.messages import TEXT, Message, Template, message
from toplanner.messages.plans import UNREADABLE
from toplanner.messages.reading import NO_SCORE_COLUMN, ROWS_FILTERED
from toplanner.storage import schema
from toplanner.storage.document import MIGRATIONS, dump, load, parse
from toplanner.storage.encoding import encode
from toplanner.storage.trip_state import TripState

#: A file must never name a server. The others are only for benchmarks, and for callers in Python.
NEVER_STORED = {"Options.alone", "Itinerary.objective", "Itinerary.trip", "Trip.osrm"}


def sample():
    return json.loads(SAMPLE.read_text("utf-8"))


def dataclasses_in(value):
    if is_dataclass(value):
        yield value
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from dataclasses_in(item)


def fields_left_at_their_default(root):
    every, used = set(), set()
    for part in dataclasses_in(root):
        for field in fields(part):
            every.add(name := f"{type(part).__name__}.{field.name}")
            if (default := default_of(field)) is MISSING or getattr(part, field.name) != default:
                used.add(name)
    return every - used


def in_full(value):
    """For comparing also the codes of messages, and the fields that equality leaves out."""
    if is_dataclass(value):
        return type(value), {f.name: in_full(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Message):
        return value.code, in_full(value.data)
    if isinstance(value, dict):
        return {key: in_full(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value), [in_full(item) for item in value]
    return type(value), value


def with_warning(text):
    trip = scattered(1)
    return TripState(replace(trip, places=replace(trip.places, warnings=(text,))))


def uploaded_warning(stored):
    document = json.loads(dump(with_warning("")))
    document["place_lists"][0]["warnings"] = [stored]
    trip = read_trip(json.dumps(document).encode())
    assert load(dump(TripState(trip))).trip.places.warnings == trip.places.warnings
    return trip.places.warnings[0]


def test_the_stored_types_do_not_change_without_a_new_version():
    frozen = json.loads(DESCRIPTION.read_text("utf-8"))["keys"]
    assert describe_keys() == frozen, "See 'Changing the trip file' in docs/formats.md."


def test_every_version_has_a_sample_and_a_way_to_the_next():
    assert list(MIGRATIONS) == list(range(1, schema.VERSION))
    for version in range(1, schema.VERSION + 1):
        text = (SAMPLES / f"trip-v{version}.json").read_bytes()
        assert json.loads(text)["version"] == version
        assert json.loads(dump(load(text)))["version"] == schema.VERSION


def test_a_code_that_files_may_hold_stays_and_needs_no_further_data():
    needs = describe_messages()
    for code, names in json.loads(DESCRIPTION.read_text("utf-8"))["messages"].items():
        assert set(needs[code]) <= set(names), code


def test_the_frozen_sample_is_read_and_written_exactly():
    assert in_full(parse(sample())) == in_full(full_state())
    assert json.loads(dump(full_state())) == sample()


def test_the_frozen_sample_uses_every_key():
    document = encode(parse(sample()))
    assert {type(part) for part in dataclasses_in(document)} == set(stored_types().values())
    assert fields_left_at_their_default(document) == set()


def test_every_field_of_the_trip_model_is_stored():
    state = full_state()
    assert fields_left_at_their_default(state) == NEVER_STORED
    assert in_full(load(dump(state))) == in_full(state)


def test_every_value_that_the_trip_model_allows_can_be_stored():
    def values(hint):
        if isinstance(hint, type) and issubclass(hint, Enum):
            return {member.value for member in hint}
        if get_origin(hint) is Literal:
            return set(get_args(hint))
        return set().union(*map(values, get_args(hint)))

    kinds = {type(part) for part in dataclasses_in(full_state())}
    for kind in (kind for kind in kinds if kind.__name__ in stored_types()):
        stored = get_type_hints(stored_types()[kind.__name__])
        for name, hint in get_type_hints(kind).items():
            assert values(hint) == values(stored.get(name)), (kind, name)


def test_starts_ends_and_locked_stops_follow_their_place_by_its_id():
    document = sample()
    settings = document["trip"]["settings"]
    assert (settings["start"], settings["end"]) == ({"id": "second-cafe"}, "inn")
    assert settings["days"][0]["stops"] == [{"id": "first-cafe"}, "old mill"]
    document["place_lists"][0]["rows"][1]["name"] = "Tea Room"
    read = parse(document).trip.settings
    assert (read.start, read.days[0].stops) == ("Cafe", ("Tea Room", "old mill"))
    settings["start"] = {"id": "nobody"}
    with pytest.raises(InputError, match="a part that it lacks"):
        parse(document)


def test_a_violation_may_miss_its_rule_by_an_infinite_amount():
    state = full_state()
    plan, tour = state.shown.itinerary, state.shown.itinerary.tours[0]
    tour = replace(tour, breaches=(replace(tour.breaches[0], amount=math.inf),))
    state = replace(state, shown=replace(state.shown, itinerary=replace(plan, tours=(tour,))))
    assert load(dump(state)) == state


@pytest.mark.parametrize("end", [60, -1])
def test_a_stored_trip_that_was_cut_short_gets_a_clear_message(end):
    with pytest.raises(InputError, match="damaged"):
        load(dump(full_state())[:end])


def test_a_message_is_stored_without_its_words_and_worded_when_read(monkeypatch):
    text = dump(with_warning(NO_SCORE_COLUMN()))
    assert b"scores 1" not in text
    monkeypatch.setattr(NO_SCORE_COLUMN, "_words", "All places count the same.")
    assert load(text).trip.places.warnings == ("All places count the same.",)


@pytest.mark.parametrize(
    ("text", "template"),
    [
        ("A caller's {own} words", TEXT),
        (ROWS_FILTERED(kept=np.int64(2), total=np.float64(3), columns=("a", "b")), ROWS_FILTERED),
        (ROWS_FILTERED(kept=2, total=math.inf, columns=[]), TEXT),
    ],
)
def test_any_warning_comes_back_in_the_same_words(text, template):
    (read,) = load(dump(with_warning(text))).trip.places.warnings
    assert read == text
    assert template.matches(read)


def nested(code, depth, text="x"):
    for _ in range(depth):
        text = {"code": code, "data": {"text": text}}
    return text


@pytest.mark.parametrize(
    "stored",
    [
        {"code": "from-the-future", "data": {"a": 1}},
        {"code": "rows-filtered"},
        {"code": "rows-filtered", "data": {"kept": "x", "total": None, "columns": 3}},
        {"code": "text", "data": {"text": {"no": "code"}}},
        {"code": "text", "data": {"text": {"code": [], "data": 3}}},
        {"code": "text", "data": {"text": "x", "self": 1}},
        {"code": "text", "data": {"text": math.nan}},
        {"code": "text", "data": {"text": "\ud800"}},
        nested("text", 300),
    ],
)
def test_an_unknown_code_or_unfit_data_costs_only_that_note(stored):
    assert UNREADABLE.matches(uploaded_warning(stored))


def test_nested_messages_cannot_make_a_small_file_huge(monkeypatch):
    monkeypatch.setattr(message, "_TEMPLATES", dict(message._TEMPLATES))
    Template("tenfold", "{text}" * 10)
    assert uploaded_warning(nested("tenfold", 2)) == "x" * 100
    assert UNREADABLE.matches(uploaded_warning(nested("tenfold", 8)))


@pytest.mark.parametrize("value", [10**6, 1e300, "x", None, [10**6], True])
def test_no_template_fails_or_swells_on_odd_data(value):
    for code, names in describe_messages().items():
        assert len(uploaded_warning({"code": code, "data": dict.fromkeys(names, value)})) < 5_000
