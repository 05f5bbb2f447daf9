import re
import shlex
from pathlib import Path

import toplanner
from toplanner.trips.rules.hours_notes import marked_reading

ROOT = Path(__file__).parents[1]
INTERFACE = (ROOT / "docs/interface.md").read_text("utf-8")


def test_the_python_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", INTERFACE, re.S)[1], {})
    assert "optimal 17" in capsys.readouterr().out


def test_the_example_of_a_model_of_ones_own_runs():
    names = {}
    exec(
        re.search(r"```python\n(.*?)```", (ROOT / "docs/own-model.md").read_text("utf-8"), re.S)[1],
        names,
    )
    plan, first, second = names["plan"], names["first"], names["second"]
    (tour,) = (tour for tour in plan.tours if first in tour)
    assert (plan.status, second in tour[tour.index(first) :]) == ("optimal", True)
    assert plan.score < toplanner.solve(names["problem"]).score
    assert "<iframe" in plan._repr_html_()


def test_the_command_line_example_runs(run, tmp_path):
    command = re.search(r"toplanner (solve example .*?)\n```", INTERFACE, re.S)[1]
    done = run(*shlex.split(command.replace("\\\n", " ")), "--time-limit", 1)
    assert "Day 3, Wed 5 May 2027" in done.stdout
    assert "Vatican Museums" in done.stdout.splitlines()[-1]
    assert "Pantheon" in (tmp_path / "rome.html").read_text("utf-8")


def test_every_public_name_is_documented():
    assert not [name for name in toplanner.__all__ if f"`{name}`" not in INTERFACE]


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_manuals_opening_hours_read_as_it_says():
    text = (ROOT / "docs/opening-hours.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.+`) \| (.+) \|$", text, re.MULTILINE)
    assert len(rows) > 5
    for written, reading in rows:
        assert set(map(marked_reading, re.findall("`(.+?)`", written))) == {reading}
