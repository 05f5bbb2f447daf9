"""A pytest plugin that reports line coverage: `pytest -p line_coverage`.

A tracer slows every line of every library, at about 40% of the tests' time. So SlipCover
puts probes into toplanner's code alone, and coverage.py only writes the report, as pyproject.toml says.
"""

import io
import linecache
import os
from collections import defaultdict
from pathlib import Path

import coverage
import pytest
from slipcover import FileMatcher, ImportManager, Slipcover

PACKAGE = Path(__file__).parents[1] / "toplanner"
#: As a threshold: a probe stays, since taking it out means a search of every module and frame.
NEVER = -1


class Probes(Slipcover):
    def instrument(self, co, parent=None):
        """Leaves the kernels as they are, since Numba compiles them from their bytecode."""
        is_kernel = linecache.getline(co.co_filename, co.co_firstlineno).startswith("@kernel")
        return co if is_kernel else super().instrument(co, parent)


probes = Probes(d_miss_threshold=NEVER)
lines_run = defaultdict(set)
# This begins on import, because conftest.py loads toplanner before any hook is called.
ImportManager(probes, FileMatcher(sources=[PACKAGE])).__enter__()


def pytest_sessionfinish(session):
    os.chdir(session.config.rootpath)  # SlipCover gives paths from the current folder.
    for path, found in probes.get_coverage()["files"].items():
        lines_run[os.path.abspath(path)].update(found["executed_lines"])
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["lines_run"] = dict(lines_run)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    for path, lines in getattr(node, "workeroutput", {}).get("lines_run", {}).items():
        lines_run[path].update(lines)


def pytest_terminal_summary(terminalreporter):
    counter, report = coverage.Coverage(), io.StringIO()
    counter.erase()
    data = counter.get_data()
    data.add_lines(lines_run)
    data.touch_files([str(path) for path in PACKAGE.rglob("*.py")])
    counter.report(file=report)
    terminalreporter.section("coverage")
    terminalreporter.write(report.getvalue())
