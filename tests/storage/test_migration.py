"""What the releases of trip file version 1 wrote opens whole."""

import json
import zlib
from dataclasses import replace

import pytest
from helpers import SAMPLES, frozen_store

from toplanner import Place, Places, Status
from toplanner.messages import TEXT, Message, is_about, plans, reading
from toplanner.messages.evaluation import RECORDED_VIOLATION
from toplanner.messages.impossibility import RECORDED_CAUSE
from toplanner.storage.document import dump, load, parse
from toplanner.storage.revisions import Revision, Revisions
from toplanner.storage.trip_state import distrusted
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.itinerary import ViolationKind
from toplanner.trips.planning.proofs import rechecked

#: The first release wrote the first of these, and the second release the others.
FILES = ["trip-v1.json", "trip-v1-transit.json", "trip-v1-every-rule.json"]


def sample(name="trip-v1-every-rule.json"):
    return json.loads((SAMPLES / name).read_text("utf-8"))


def ids(trip):
    return {place.name: place.id for place in trip.places if place.name != "Cafe"}


def document_of(*lists, **settings):
    """The lists are of names and x: first the trip's, then the origin's, then those of pins."""
    trips = [{"name": "T", "places": k, "settings": settings} for k in range(len(lists))]
    return {
        "format": "toplanner-trip",
        "version": 1,
        "trip": trips[0],
        "origin": trips[1] if len(lists) > 1 else None,
        "pins": {str(t): {"trip": t, "itinerary": {"status": "unknown"}} for t in trips[2:]},
        "place_lists": [
            {"rows": [{"name": name, "position": [x, 0]} for name, x in rows]} for rows in lists
        ],
    }


def assert_holds(new, old, key=""):
    """Every value of the old document is in the new one, in the same place."""
    if isinstance(old, dict):
        for name, value in old.items():
            if name == "alternatives":  # They have become a list.
                assert_holds(new[name], [value] if value else [], name)
            elif name not in ("version", "overrun"):
                assert_holds(new[name], value, name)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair, key)
    elif isinstance(new, dict) and "id" in new:
        assert key in ("start", "end", "stops")
    elif isinstance(new, dict):
        assert new["code"] != "unreadable"
        assert new["data"].get("text", old) == old
    else:
        assert new == old


@pytest.mark.parametrize("name", FILES)
def test_nothing_is_lost_and_the_result_is_always_the_same(name):
    document = sample(name)
    text = dump(parse(document))
    assert document == sample(name)
    assert_holds(json.loads(text), document)
    assert dump(parse(document)) == dump(load(text)) == text


def test_a_place_has_one_id_in_the_origin_the_trip_and_the_plans():
    state = parse(sample())
    origin, now = ids(state.origin), ids(state.trip)
    assert now.pop("Old Mill") == origin.pop("Old Mil")
    assert now.pop("Bakery") not in ids(state.origin).values()
    origin.pop("Weir")
    assert now == origin  # The Rose Garden has been moved.
    assert ids(state.pins.pop("As read").trip) == ids(state.origin)
    assert all(ids(solved.trip) == ids(state.trip) for solved in state.plans)


def test_the_origin_gets_the_ids_that_reading_its_file_gives():
    twins = [("A", 1), ("A", 1), ("B", 2)]
    for places in (parse(sample()).origin.places, parse(document_of(twins)).trip.places):
        read = Places([Place(place.name, place.position) for place in places])
        assert read.index_by_id == places.index_by_id


def test_places_are_matched_by_both_then_by_position_then_by_name():
    now = [("B", 1), ("A", 5), ("C", 3), ("New", 9)]
    origin = [("A", 1), ("B", 2), ("Gone", 3), ("C", 3)]
    state = parse(document_of(now, origin, [("Gone", 3), ("New", 8), ("Old", 7)], [("Older", 7)]))
    a, b, gone, c = state.origin.places.index_by_id
    was_a, moved, was_c, new = state.trip.places.index_by_id
    first, second = (list(pin.trip.places.index_by_id) for pin in state.pins.values())
    assert (was_a, was_c) == (a, c)
    assert len({a, b, gone, c, moved, new, second[0]}) == 7
    assert first == [gone, new, second[0]]


def test_a_label_means_the_place_that_it_meant_when_two_could_be_equal():
    trip = parse(sample()).trip
    assert (trip.start.index, trip.start.name, trip.end.name) == (2, "Cafe", "Inn")
    assert trip.settings.days[1].stops == ("Glass Museum", "Rose Garden", "Cafe", "Clock Tower")
    rows = [("Cafe", 1), ("Cafe", 2), ("Cafe", 3), ("Cafe (2)", 4)]
    days = [{"stops": ["Cafe (3)", "Nowhere"]}]
    trip = parse(document_of(rows, start=" cafe (2)", days=days)).trip
    assert trip.start.index == 1
    assert [trip.places.find(label) for label in trip.settings.days[0].stops] == [2, None]
    assert parse(document_of([("Inn", 1)], start="inn")).trip.settings.start == "inn"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("There is no name column, so the places are numbered.", reading.NO_NAME_COLUMN()),
        ("There is no score column, so every place scores 1.", reading.NO_SCORE_COLUMN()),
        (
            "There is no visit time column, so the default visit time applies.",
            reading.NO_VISIT_COLUMN(),
        ),
        (
            "Every score in 'it's' is 0, so every place scores 1 instead.",
            reading.ALL_SCORES_ZERO(column="it's"),
        ),
        (
            "Kept 1,200 of 99,999 rows, by town, kind.",
            reading.ROWS_FILTERED(kept=1200, total=99999, columns=["town", "kind"]),
        ),
        (
            "The scores are estimates from OpenStreetMap's tags: the kind of place, and signs of "
            "fame such as a Wikipedia article. They are nobody's ratings, so change those that you "
            "disagree with.",
            reading.ESTIMATED_SCORES(),
        ),
        (
            "Compiling the solver for this machine. This happens once, and takes under a minute.",
            plans.COMPILING(),
        ),
        (
            "This plan no longer fits the travel times or the opening hours. Plan again.",
            plans.NO_LONGER_FITS(),
        ),
        (
            "The times are as they were saved. They are checked once the trip's map is at hand.",
            plans.UNCHECKED(),
        ),
        (
            "The routing server cannot be asked just now, so the street times are those it gave "
            "earlier.",
            plans.UNCONFIRMED(),
        ),
        ("Kept for later.", TEXT(text="Kept for later.")),
    ],
)
def test_a_sentence_that_was_state_gets_its_code(text, expected):
    document = sample()
    for part in (document["place_lists"][0], document["plan"]["itinerary"], document["comparison"]):
        part["warnings"] = [text]
    state = parse(document)
    for part in (state.trip.places, state.shown.itinerary, state.comparison):
        assert [(w.code, w.data) for w in part.warnings] == [(expected.code, expected.data)]


def test_the_cause_of_an_impossible_plan_is_known_as_such():
    impossible = parse(sample()).pins["Impossible"].itinerary
    cause, *others = impossible.warnings
    assert impossible.status is Status.INFEASIBLE
    assert RECORDED_CAUSE.matches(cause)
    assert "budget of €1" in cause
    assert all(isinstance(text, Message) and not is_about(text, "no-plan") for text in others)


def test_violations_get_their_kinds_and_their_sentences_a_code():
    document = sample()
    texts = ["has its break 5 min too late", "has a leg on which nothing runs by then"]
    document["plan"]["itinerary"]["tours"][2]["breaches"] = [{"text": text} for text in texts]
    late, no_way = parse(document).shown.itinerary.tours[2].breaches
    assert (late.kind, no_way.kind) == (ViolationKind.LATE_BREAK, ViolationKind.NO_WAY)
    plan = parse(sample()).shown.itinerary
    violations = [violation for tour in plan.tours for violation in tour.breaches]
    assert [(v.kind, v.index, v.overrun) for v in violations] == [
        (ViolationKind.WINDOW, 4, 0),
        (ViolationKind.WINDOW, 5, 0),
        (ViolationKind.OVERTIME, None, 225),
    ]
    assert all(map(RECORDED_VIOLATION.matches, [*(v.text for v in violations), *plan.breaches]))
    assert list(map(RECORDED_VIOLATION.matches, plan.warnings)) == [True] * 4 + [False] * 5


def test_the_open_days_of_a_plan_made_by_hand_are_arranged_also_after_an_upload():
    state = parse(sample())
    uploaded, faults = distrusted(state)
    assert faults == []
    for read in (state, uploaded):
        assert [tour.arranged for tour in read.shown.itinerary.tours] == [True, False, True]
        assert not any(tour.arranged for tour in read.pins["Every rule"].itinerary.tours)


def test_stored_proofs_still_count():
    state = parse(sample())
    assert [s for s in state.plans if not s.itinerary.status.proven] == [state.shown]
    for solved in state.plans:
        assert solved.itinerary.fingerprint == CompiledTrip(solved.trip).fingerprint
        assert rechecked(solved) is solved


def test_undo_and_redo_cross_old_and_new_steps(tmp_path):
    store = frozen_store(tmp_path, "2-history")
    revisions, stamp = store.load("sample")
    booked = revisions.state
    assert revisions.revision.label == "Booked Old Mill"
    revisions = revisions.redone()
    assert revisions.state.trip.settings.tours == 3
    newest = replace(revisions.state, trip=revisions.state.trip.with_settings(start="Old Mill"))
    store.save("sample", revisions.edited(newest, Revision()), stamp)

    revisions = store.load("sample").revisions
    versions = [json.loads(zlib.decompress(step.packed))["version"] for step in revisions.past]
    assert versions[:5] == [1] * 5
    assert min(versions[5:]) > 1
    states = [revisions.state]
    while revisions.past:
        states.append((revisions := revisions.undone()).state)
    assert (states[2], states[-1].trip.places) == (booked, booked.origin.places)
    assert len({state.trip.places[4].id for state in states}) == 1
    assert {state.trip.places[4].name for state in states} == {"Old Mil", "Old Mill"}
    while revisions.future:
        revisions = revisions.redone()
    assert revisions.state == newest


def test_a_plan_that_undo_carries_over_takes_the_ids_of_that_step():
    renamed = parse(document_of([("Mill", 1)], [("Mil", 1)]))
    uploaded = parse(document_of([("Mill", 1)], [("Mill", 1)], [("Mill", 1)]))
    assert ids(renamed.trip) != ids(uploaded.trip)
    uploaded = replace(uploaded, shown=next(iter(uploaded.pins.values())))
    state = Revisions(renamed).edited(uploaded, Revision()).undone().state
    assert ids(state.shown.trip) == ids(renamed.trip)
