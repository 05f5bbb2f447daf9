from helpers import eventually, scattered

from toplanner import Place, Places
from toplanner.storage.notebook import Notebook
from toplanner.storage.store import Store
from toplanner.ui.editor import apply_edits
from toplanner.ui.workspace import Workspace


def test_a_folder_that_cannot_be_written_is_reported_and_planning_goes_on(pool, tmp_path):
    (tmp_path / "file").touch()
    space = Workspace("id", Notebook(scattered(3)), pool, Store(tmp_path / "file" / "folder"))
    space.solve().wait()
    assert "cannot be saved" in space.save_error
    assert space.shown.itinerary.score > 0


def test_stop_keeps_the_plan(pool, tmp_path):
    space = Workspace("id", Notebook(scattered(3)), pool, Store(tmp_path))
    space.change_options(time_limit=600, method="search")
    space.open_places(scattered(300))
    eventually(lambda: space.shown and space.shown.itinerary.score)
    space.stop()
    space.job.wait()
    assert space.shown.itinerary.score > 0
    assert not space.stale


def test_edits_in_the_table():
    base = Places([Place("A", (1, 1), role="skip"), Place("B", (2, 2)), Place("C", (3, 3))])
    edits = {
        "edited_rows": {0: {"must": True, "score": 5, "visit": 10}},
        "deleted_rows": [1],
        "added_rows": [{"name": "D", "first": 4, "second": 4, "skip": True}, {"name": "Half"}],
    }
    places, unfinished = apply_edits(base, edits)
    assert places.rows == (
        Place("A", (1, 1), 5, 10, "must"),
        base[2],
        Place("D", (4, 4), role="skip"),
    )
    assert unfinished == 1


def test_the_start_follows_its_place_when_that_is_renamed_or_deleted(pool, tmp_path):
    space = Workspace("id", Notebook(scattered(3, start="P0")), pool, Store(tmp_path))
    position = space.trip.start.position
    space.edit_places(space.trip.places.with_change(0, name="Hotel"))
    assert space.trip.settings.start == "Hotel"
    space.edit_places(Places(space.trip.places.rows[1:]))
    assert space.trip.settings.start == position
