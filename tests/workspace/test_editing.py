import random
import sqlite3
import threading

import pytest
from editing import told, wish
from helpers import eventually, scattered

from toplanner import InputError, Place, Places
from toplanner.storage.store import Store
from toplanner.workspace.editing import edits, place_edits
from toplanner.workspace.session import BrowserSession


def test_undo_and_redo_bring_back_the_trip_and_its_plan_also_after_a_restart(tab, open_again):
    first = tab.space.shown
    tab.edit(edits.setting("tmax", 60), then_plan=True)
    tab.space.planner.job.wait()
    second = tab.space.shown
    assert second.itinerary.score < first.itinerary.score
    later = open_again(tab)
    later.undo()
    assert later.space.history.state.shown == first
    last = open_again(tab)
    last.redo()
    assert (last.space.trip, last.space.history.state.shown) == (second.trip, second)
    with pytest.raises(InputError, match="nothing to redo"):
        last.redo()


@pytest.mark.parametrize("seed", range(3))
def test_any_walk_through_the_history_agrees_with_a_plain_list(tab, open_again, seed):
    rng, line, at = random.Random(seed), [tab.space.trip], 0
    for _ in range(30):
        step = rng.choice(["edit", "edit", "undo", "redo", "restart"])
        if step == "edit":
            place = f"P{rng.randrange(6)}"
            choices = [edits.setting("tours", rng.randint(1, 4)), wish(tab, place, "skip")]
            if tab.edit(rng.choice(choices)):
                line, at = [*line[: at + 1], tab.space.trip], at + 1
        elif step == "restart":
            tab = open_again(tab)
        elif 0 <= (target := at + (1 if step == "redo" else -1)) < len(line):
            getattr(tab, step)()
            at = target
        assert tab.space.trip == line[at]


@pytest.mark.parametrize("same_server", [True, False])
def test_two_tabs_keep_each_others_changes_and_are_told(tab, open_again, same_server):
    other = open_again(tab, tab.registry if same_server else None)
    drawn = other.space.trip.places
    tab.edit(edits.day(2, tmax=100))
    tab.edit(place_edits.table(drawn, Places([*drawn.with_change(1, score=77).rows[1:]])))
    other.edit(edits.day(0, tmax=200))
    other.edit(place_edits.table(drawn, drawn.with_change(1, visit=5)))
    trip = tab.look().trip
    assert [day.tmax for day in trip.settings.days] == [200, None, 100]
    assert (len(trip.places), trip.places[0].score, trip.places[0].visit) == (5, 77, 5)
    assert "Changed day 3" in told(other)
    assert "Changed day 1" in told(tab)


def test_undo_does_not_take_back_what_this_tab_has_not_seen(tab, open_again):
    tab.edit(edits.setting("tours", 3))
    open_again(tab).edit(edits.name("Theirs"))
    with pytest.raises(InputError, match="Press Undo again"):
        tab.undo()
    assert (tab.space.trip.name, tab.space.trip.settings.tours) == ("Theirs", 3)


def test_servers_that_write_at_once_lose_no_edit(tab, open_again):
    def work(visit, letter):
        for number in range(15):
            visit.edit(edits.weight(f"{letter}{number}", 2))
        eventually(lambda: not visit.space.history.save_error)

    threads = [threading.Thread(target=work, args=(open_again(tab), c)) for c in "abc"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(tab.look().trip.settings.weights) == 45


def test_a_failed_save_is_tried_again_by_itself(start_server, tmp_path):
    (blocked := tmp_path / "folder").touch()
    tab = BrowserSession(start_server(blocked), "browser")
    tab.edit(edits.setting("tmax", 30), then_plan=True)
    tab.space.planner.job.wait()
    assert "cannot be saved" in tab.space.history.save_error
    assert not tab.space.stale
    blocked.unlink()
    eventually(lambda: not tab.space.history.save_error)
    assert Store(blocked).load(tab.trip_id).revisions.state.trip.settings.tmax == 30
    assert [entry.id for entry in Store(blocked).trips_of("browser")] == [tab.trip_id]


def test_edits_that_waited_are_applied_after_another_servers(tab, open_again, tmp_path):
    other, history = open_again(tab), tab.space.history
    with history.lock:  # Keeps the next try from coming too early.
        with sqlite3.connect(tmp_path / "trips.sqlite") as holder:
            holder.execute("BEGIN IMMEDIATE")
            tab.edit(edits.setting("tours", 4))
            tab.edit(wish(tab, "P0", "must"))
            assert "locked" in history.save_error
        drawn = other.space.trip.places
        other.edit(place_edits.table(drawn, Places(drawn.rows[1:])))
    eventually(lambda: not history.save_error)
    assert (other.look().trip.settings.tours, len(tab.look().trip.places)) == (4, 5)
    assert "“Insisted on P0” could not be kept" in told(tab)
    assert "also changed elsewhere: Edited the places" in told(tab)


def test_a_trip_deleted_elsewhere_does_not_come_back(tab, open_again, tmp_path):
    open_again(tab).delete()
    with pytest.raises(InputError, match="deleted"):
        tab.edit(edits.setting("tours", 3))
    assert tab.look().trip.name == "Rome"
    assert Store(tmp_path).all_trips() == []


def test_the_example_is_stored_only_once_it_is_changed(start_server, tmp_path):
    tab = BrowserSession(start_server(), "browser")
    tab.space.comparison_runner.start([1], [30])
    tab.space.comparison_runner.activity.wait()
    tab.space.planner.stop()
    tab.edit(edits.setting("tours", 2))  # as it was
    assert (tab.trip_id, Store(tmp_path).all_trips()) == (None, [])
    tab.edit(edits.setting("tours", 3))
    assert [entry.id for entry in Store(tmp_path).all_trips()] == [tab.trip_id]


def test_a_browser_lists_what_it_made_or_changed_with_the_last_used_first(tab, open_again):
    first, guest = tab.trip_id, open_again(tab, browser="guest")
    assert guest.registry.trips_of("guest") == []
    tab.copy()
    assert [entry.name for entry in tab.registry.trips_of(tab.browser)] == [
        "Munich (copy)",
        "Munich",
    ]
    tab.open(first)
    assert tab.registry.trips_of(tab.browser)[0].id == first
    guest.edit(edits.name("Ours"))
    assert [entry.name for entry in guest.registry.trips_of("guest")] == ["Ours"]


def test_opening_a_pin_is_said_and_can_be_undone(tab):
    tab.pin("Slow")
    tab.edit(edits.setting("speed", 15))
    tab.open_plan("Slow", tab.space.pins["Slow"])
    assert tab.space.trip.settings.speed is None
    assert "Undo brings yours back" in told(tab)
    tab.undo()
    assert tab.space.trip.settings.speed == 15


def test_the_start_follows_its_place_when_that_is_renamed_or_deleted(tab):
    tab.edit(edits.setting("start", "P0"))
    old = tab.space.trip.places
    tab.edit(place_edits.table(old, renamed := old.with_change(0, name="Hotel")))
    assert tab.space.trip.settings.start == "Hotel"
    tab.edit(place_edits.table(renamed, Places([*renamed.rows[1:], Place("New", (48, 11))])))
    assert tab.space.trip.settings.start == scattered(6).places[0].position


def test_a_store_that_is_away_for_a_while_deletes_nothing(tab, tmp_path):
    (tmp_path / "trips.sqlite").rename(tmp_path / "away")
    assert tab.look().trip.name == "Munich"
    (tmp_path / "away").rename(tmp_path / "trips.sqlite")
    tab.edit(edits.name("Back"))
    assert [entry.name for entry in Store(tmp_path).all_trips()] == ["Back"]


def test_an_answer_or_a_cell_for_a_trip_that_has_moved_on_is_refused(tab, open_again):
    drawn = tab.space.trip.places
    tab.space.planner.ask(tab.space.shown, 0)
    question = tab.space.planner.question
    question.job.wait()
    open_again(tab).edit(place_edits.table(drawn, Places(drawn.rows[:5])))
    with pytest.raises(InputError, match="ask again"):
        tab.take_answer(question)
    with pytest.raises(InputError, match="no longer has P5"):
        tab.edit(place_edits.table(drawn, drawn.with_change(5, score=1)))
    assert len(tab.space.trip.places) == 5
