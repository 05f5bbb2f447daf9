import datetime as dt
import io
from dataclasses import replace

import openpyxl
import pytest
from dashboard import as_csv
from editing import Hands, told, wish
from helpers import scattered

from toplanner import InputError, Status, export, read_places
from toplanner.exports.formats import FORMATS
from toplanner.readers.draft import Draft
from toplanner.workspace.editing import edits, place_edits
from toplanner.workspace.editing.additions import match_in_text

LINE = (
    b"name,x,y,score,role\nHome,0,0,0,start\n"
    b"A,5,0,10,\nB,10,0,9,\nC,-5,0,8,\nD,-10,0,7,\nE,0,14,1,\nFar,0,900,2,\n"
)


def settled(tab):
    """The stops by day, once the page has been looked at and its solve is over."""
    tab.space.planner.keep_up()
    if job := tab.space.planner.job:
        job.wait()
    return ["".join(stop.name for stop in tour.stops) for tour in tab.space.shown.itinerary.tours]


@pytest.fixture
def hands(tab):
    tab.open_file(Draft(LINE, "line"))
    tab.edit(edits.setting("tmax", 30.0))
    tab.edit(edits.setting("tours", 2))
    settled(tab)
    editor = Hands(tab)
    for name, day in [("A", 0), ("B", 0), ("C", 1), ("D", 1)]:
        editor.move(name, day)
    assert settled(tab) == ["AB", "CD"]
    assert tab.space.shown.itinerary.status is Status.OPTIMAL
    return editor


def test_a_change_is_planned_once_from_the_plan_on_show_even_if_rows_have_gone(tab, hands):
    places = tab.space.trip.places
    tab.edit(place_edits.table(places, replace(places, rows=(places[0], *places.rows[2:]))))
    assert settled(tab) == ["B", "CD"]
    assert tab.space.changes.text == "Lost A. The score fell from 34 to 24."
    job = tab.space.planner.job
    tab.space.planner.keep_up()
    assert tab.space.planner.job is job


def test_what_was_taken_out_or_brought_in_stays_so(tab, hands):
    hands.take_out("B")
    assert settled(tab) == ["A", "CD"]
    hands.bring_in("E")
    assert "E" in "".join(settled(tab))
    tab.edit(edits.setting("tmax", 31.0))
    assert set("".join(settled(tab))) == set("ACDE")


def test_a_place_out_of_reach_comes_in_with_its_warning_and_costs_no_plan(tab, hands):
    hands.bring_in("Far")
    assert "Far" in "".join(settled(tab))
    assert tab.space.shown.itinerary.is_broken
    tab.plan()
    assert settled(tab) == ["AB", "CD"]
    tab.undo()
    assert "Far" in "".join(settled(tab))


def test_a_repair_spares_the_stop_that_was_just_moved(tab, hands):
    hands.move("E", 0)
    hands.repair(0)
    assert "E" in settled(tab)[0]
    assert not tab.space.shown.itinerary.is_broken


def test_locking_one_arranged_day_does_not_replan_another(tab, hands):
    hands.move("B", 1)
    hands.move("C", 0)
    hands.lock(0, True)
    assert settled(tab) == ["AC", "DB"]


def test_locks_follow_their_places_and_stay_behind_with_their_trip(tab, hands):
    hands.lock(0, True)
    places = tab.space.trip.places
    tab.edit(place_edits.table(places, places.with_change(1, name="Z")))
    assert tab.space.trip.settings.day(0).stops == ("Z", "B")
    tab.edit(wish(tab, "B", "skip"))
    assert settled(tab)[0] == "Z"
    assert "B from locked tour 1" in told(tab)
    tab.open_file(Draft(b"name,x,y\nP,50,50\nQ,51,50\n", "other"))
    assert tab.space.trip.settings.days == ()


def test_a_broken_plan_keeps_its_warnings_in_the_store_in_its_file_and_in_every_export(
    tab, open_again
):
    tab.edit(edits.setting("tmax", 100.0))
    tab.edit(edits.setting("date", dt.date(2027, 5, 3)))
    settled(tab)
    for name in ("P0", "P1", "P2", "P3"):
        Hands(tab).move(name, 0)
    shown = tab.space.shown
    breach = shown.itinerary.tours[0].breaches[-1].text
    assert breach.endswith("late")
    later = open_again(tab)
    later.space.rechecks.check_plan()
    assert later.space.shown.itinerary.warnings == shown.itinerary.warnings
    later.open_file(Draft(export(shown.trip, shown.itinerary, "json"), "saved"))
    assert later.space.shown.itinerary.tours == shown.itinerary.tours
    for extension in FORMATS.keys() - {"json"}:  # It holds codes, and was read back above.
        assert breach in text_of(export(shown.trip, shown.itinerary, extension), extension), (
            extension
        )


def text_of(content, extension):
    if extension == "xlsx":
        return str(list(openpyxl.load_workbook(io.BytesIO(content)).active.values))
    return content.decode().replace("\r\n ", "")


def test_notes_and_links_reach_the_exports_and_only_web_links_are_live(tab):
    text = "name,lat,lon,notes,website\nA,41.9,12.5,Ring twice,https://example.org/a\n"
    text += "B,41.901,12.5,,javascript:alert(1)\n"
    tab.open_file(Draft(text.encode(), "two"))
    tab.edit(edits.setting("date", dt.date(2027, 5, 3)))
    settled(tab)
    shown = tab.space.shown
    for extension in FORMATS.keys() - {"txt"}:
        found = text_of(export(shown.trip, shown.itinerary, extension), extension)
        assert all(part in found for part in ("Ring twice", "example.org/a", "javascript:")), (
            extension
        )
        assert 'href="javascript' not in found
        assert "URL:javascript" not in found


def test_a_column_of_marks_called_note_is_still_the_score():
    place = read_places(b"nom,lat,lon,note,description\nA,41.9,12.5,17,Belle vue\n")[0]
    assert (place.score, place.note) == (17, "Belle vue")


def test_a_second_file_adds_its_places_and_points_out_duplicates(tab):
    lat, lon = tab.space.trip.places[1].position
    text = f"name,lat,lon\np 1,{lat + 1e-4},{lon}\nOther name,{lat},{lon}\nNew,48.12,11.51\n"
    Hands(tab).add_file(Draft(text.encode(), "more"))
    assert tab.space.trip.places.labels[6:] == ("Other name", "New")
    report = tab.notices.to_show()[-1].text
    assert all(
        part in report for part in ("not added again: p 1", "Other name and P1", "no scores")
    )
    with pytest.raises(InputError, match="cannot be in one trip"):
        Hands(tab).add_file(Draft(LINE, "line"))
    tab.undo()
    assert len(tab.space.trip.places) == 6


def test_a_pasted_text_is_a_position_or_an_address_or_says_why_not():
    assert match_in_text("48.1, 11.5", planar=False).position == (48.1, 11.5)
    assert match_in_text("Marienplatz 8", planar=False) is None
    with pytest.raises(InputError, match="holds no position"):
        match_in_text("https://maps.app.goo.gl/abc", planar=False)


def test_a_large_trip_waits_for_a_click_and_is_moved_by_hand_all_the_same(tab):
    tab.edit(edits.option("time_limit", 0.3))
    tab.open_file(Draft(as_csv(scattered(1_001, seed=1)), "large"))
    settled(tab)
    first, second = (stop.name for stop in tab.space.shown.itinerary.tours[0].stops[:2])
    Hands(tab).move(second, 0, first)
    assert settled(tab)[0].startswith(second + first)
    tab.edit(edits.setting("tours", 3))
    assert (len(settled(tab)), tab.space.stale) == (2, True)


def test_allowing_time_counts_the_break_that_then_falls_due_and_adds_it_once(tab):
    tab.edit(edits.setting("tours", 2))
    tab.edit(edits.setting("tmax", 180.0))
    tab.edit(edits.lunch())
    settled(tab)
    hands = Hands(tab)
    for label in tab.space.trip.places.labels[1:]:
        hands.move(label, 0)
    assert not tab.space.shown.itinerary.tours[0].pause
    hands.allow_time(0)
    allowed = tab.space.shown
    assert allowed.itinerary.tours[0].pause
    assert not allowed.itinerary.is_broken
    hands.allow_time(0)
    assert tab.space.trip == allowed.trip


def test_a_place_with_no_room_beside_the_must_sees_costs_no_plan(tab, hands):
    for name in "BD":
        tab.edit(wish(tab, name, "must"))
    settled(tab)
    hands.bring_in("E")
    assert set("".join(settled(tab))) == set("ABCDE")
    assert tab.space.shown.itinerary.is_broken
    tab.plan()
    assert set("".join(settled(tab))) == set("ABCD")


def test_a_lock_beyond_the_last_day_gives_up_what_another_lock_takes(tab, hands):
    hands.lock(1, True)
    tab.edit(edits.setting("tours", 1))
    assert set(settled(tab)[0]) == set("ABC")
    hands.lock(0, True)
    tab.edit(edits.setting("tours", 2))
    assert settled(tab)[1] == "D"


def test_a_lock_that_comes_back_outlasts_a_move_in_the_earlier_plan(tab, hands):
    hands.lock(1, True)
    tab.edit(edits.setting("tours", 1))
    settled(tab)
    tab.edit(edits.setting("tours", 2))
    hands.take_out("B")
    assert settled(tab) == ["A", "CD"]


def test_words_and_a_days_usual_hours_leave_an_arrangement_alone(tab, hands):
    hands.move("E", 0)
    places = tab.space.trip.places
    tab.edit(place_edits.table(places, places.with_change(1, name="Z", note="Ring twice")))
    assert (settled(tab), tab.space.stale) == (["ZBE", "CD"], False)
    hands.lock(0, True)
    hands.allow_time(0)
    tab.edit(edits.usual_day(0))
    assert (settled(tab)[0], tab.space.trip.settings.limit(0)) == ("ZBE", 30)
