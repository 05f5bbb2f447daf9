import json

import pytest
from cli.plan_cases import LINE

from toplanner import export, read_trip, solve

CASE_A = "n 4\nm 1\ntmax 4\n0 0 0\n1 0 10\n0 1 7\n0 0 0\n"


def test_solve_prints_the_json_of_the_contract(run, tmp_path):
    (tmp_path / "a.txt").write_text(CASE_A)
    done = run("solve", "a.txt", "--method", "abf", "-m", 2, "--json")
    plan = json.loads(done.stdout)
    assert done.returncode == 0
    assert [plan[key] for key in ("status", "score", "bound", "method")] == [
        "optimal",
        17,
        17,
        "abf",
    ]
    assert len(plan["tours"]) == 2
    stops = [stop for tour in plan["tours"] for stop in tour["stops"]]
    assert sorted(stop["index"] for stop in stops) == [1, 2]
    assert set(stops[0]) == {"index", "name", "arrive", "begin", "leave"}


def test_check_lists_places_and_defaults(run, tmp_path):
    (tmp_path / "p.csv").write_text("name,lat,lon\nA,-37.8,144.9\n")
    report = json.loads(run("check", "p.csv", "--json").stdout)
    expected = {"index": 0, "name": "A", "lat": -37.8, "lon": 144.9, "score": 1, "visit": 30}
    assert report["places"][0].items() >= expected.items()
    assert any("scores 1" in warning for warning in report["warnings"])


def test_negative_coordinates_and_an_export(run, tmp_path):
    (tmp_path / "p.csv").write_text("name,lat,lon\n=A,-37.8,144.9\n")
    done = run("solve", "p.csv", "--start", "-37.81,144.9", "--tmax", "1h30", "-o", "plan.csv")
    assert "Best possible plan" in done.stdout
    assert ",visit,'=A,09:19," in (tmp_path / "plan.csv").read_text("utf-8-sig")


def test_no_plan_exits_with_1(run, tmp_path):
    (tmp_path / "a.txt").write_text(CASE_A)
    done = run("solve", "a.txt", "--end", "9,9", "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "infeasible")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing.csv"], "Cannot read missing.csv"),
        (["solve", "example", "--tmax", "soon"], "'soon' is not a time"),
        (["solve", "example", "--method", "magic"], "Unknown method"),
        (["solve", "example", "--start", "200,0"], "not on the globe"),
        (["solve", "example", "-o", "plan.doc"], "Cannot export"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(run, arguments, cause):
    done = run(*arguments, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_compare_reads_a_saved_trip(run, tmp_path):
    (tmp_path / "a.txt").write_text(CASE_A)
    run("solve", "a.txt", "-o", "trip.json")
    done = run("compare", "trip.json", "--tours", "1,2", "--tmax", "2,4", "--json")
    found = [
        (s["m"], s["tmax"], s["score"], len(s["tours"]))
        for s in json.loads(done.stdout)["scenarios"]
    ]
    assert found == [(1, 2, 10, 1), (1, 4, 17, 1), (2, 2, 17, 2), (2, 4, 17, 2)]


def test_namesakes_are_told_apart_by_their_labels(command, tmp_path):
    rows = ["name,x,y,role", "Inn,0,0,start", "Cafe,1,0,", "Cafe,2,0,", "Cafe (2),9,0,", "Inn,9,9,"]
    (tmp_path / "p.csv").write_text("\n".join(rows))
    places = command.json("check", "p.csv")["places"]
    assert [place["name"] for place in places] == ["Inn", "Cafe", "Cafe", "Cafe (2)", "Inn"]
    assert [place["label"] for place in places][1:] == ["Cafe", "Cafe (3)", "Cafe (2)", "Inn (2)"]
    assert len({place["id"] for place in places}) == 5
    assert "Cafe (3)" in command("check", "p.csv").stdout
    words = ["solve", "p.csv", "--stop", "1=Cafe (3)"]
    plan, absent = command(*words).stdout.split("Left out", 1)
    assert ("Cafe (3)" in plan, "Inn (2)" in absent) == (True, True)
    assert "Inn (2)" in command(*words, "--end", "Inn (2)").stdout
    assert command.json(*words)["tours"][0]["stops"][0]["name"] == "Cafe"


def test_a_limit_replaces_the_saved_one_in_another_letter_case(command, tmp_path):
    trip = read_trip(LINE.encode(), at_most={"MUSEUM": 0})
    (tmp_path / "trip.json").write_bytes(export(trip, solve(trip), "json"))
    assert command.json("solve", "trip.json", "--at-most", "Museum=1")["score"] == 19
