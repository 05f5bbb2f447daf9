"""A setting or an option that has no effect is named in a warning."""

import json
from pathlib import Path

import pytest
from cli.plan_cases import FOR_SETTINGS, LINE, MONDAY

from toplanner.cli.setting_options import flag_of
from toplanner.trips.model.settings import SET_ASIDE_WORDS


@pytest.fixture(autouse=True)
def files(command):
    Path("line.csv").write_text(LINE)
    Path("timed.csv").write_text("name,x,y,visit\nA,0,0,5\n")
    Path("times.csv").write_text(",A\nA,0\n")
    command("solve", "line.csv", "--plain", "-o", "plain.json")


def warnings_of(command, *words):
    """The warnings in the JSON, each of which must be on standard error too."""
    done = command(*words, "--json")
    warnings = json.loads(done.stdout)["warnings"]
    assert all(f"Note: {warning}\n" in done.stderr for warning in warnings)
    return " ".join(warnings), done.stderr


@pytest.mark.parametrize("name", ["check", "solve", "compare"])
@pytest.mark.parametrize("setting", SET_ASIDE_WORDS)
def test_what_a_saved_plain_problem_sets_aside_is_named(command, name, setting):
    option = "--visit auto" if setting == "visit" else FOR_SETTINGS[setting][0].option
    warnings, told = warnings_of(command, name, "plain.json", *option.split())
    assert [key for key, words in SET_ASIDE_WORDS.items() if words in warnings] == [setting]
    assert f"To plan with {flag_of(setting)}, add --no-plain." in told
    warnings, told = warnings_of(command, name, "plain.json", *option.split(), "--no-plain")
    assert "plain" not in warnings + told


def test_a_booking_on_a_saved_plain_problem_is_named(command):
    warnings, told = warnings_of(command, "solve", "plain.json", "--book", "Bay=1@10:00")
    assert "booked times do not count" in warnings
    assert "--no-plain" in told


@pytest.mark.parametrize(
    ("words", "option", "warning"),
    [
        ("solve line.csv", "--anyway", "--anyway has no effect"),
        ("solve line.csv", "--day 2.tmax=4", "the trip has no day 2"),
        ("compare line.csv -m 1,2", "--stop 3=Art", "the trip has no day 3"),
        ("check line.csv --skip Art", "--must art", "--must Art has no effect"),
        ("solve line.csv --fix Art=1", "--skip Art", "--skip Art has no effect"),
        ("check timed.csv", "--visit 10", "every place has its own visit time"),
        ("check plain.json", "--keep name=Art", "--keep has no effect"),
        ("solve plain.json", "--column score=mine", "--column has no effect"),
        ("solve line.csv --method search", "--solver glpk", "--solver has no effect"),
        (f"compare line.csv --dates {MONDAY}", f"--date {MONDAY}", "--dates takes its place"),
        ("solve line.csv", "--min-nights 2", "there is no --road-trip"),
        ("compare line.csv", "--share 50", "--share has no effect"),
        ("solve timed.csv --matrix times.csv", "--speed 3", "does not count: speed"),
        ("check timed.csv --matrix times.csv", "--detour 2", "does not count: detour"),
        ("compare line.csv", "--mode cycle", "mode of travel does not count"),
    ],
)
def test_an_option_that_has_no_effect_is_named(command, words, option, warning):
    assert warning in warnings_of(command, *words.split(), *option.split())[0]
    assert warning not in warnings_of(command, *words.split())[0]
