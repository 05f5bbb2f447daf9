import datetime as dt

from toplanner import Place, Places
from toplanner.ui.plan.editor import apply_edits


def test_edits_in_the_table():
    base = Places([Place("A", (1, 1), role="skip"), Place("B", (2, 2)), Place("C", (3, 3))])
    edits = {
        "edited_rows": {
            0: {"must": True, "score": 5, "visit": 10, "cost": 2, "booked_at": "10:30:00.000"}
        },
        "deleted_rows": [1],
        "added_rows": [{"name": "D", "first": 4, "second": 4, "skip": True}, {"name": "Half"}],
    }
    places, unfinished = apply_edits(base, edits)
    assert places.rows == (
        Place("A", (1, 1), 5, 10, "must", cost=2, booked_at=dt.time(10, 30)),
        base[2],
        Place("D", (4, 4), role="skip"),
    )
    assert unfinished == 1
