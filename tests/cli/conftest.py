import contextlib
import json

import pytest
from typer.testing import CliRunner

from toplanner import api
from toplanner.cli import bench
from toplanner.cli.commands import app
from toplanner.jobs.executors import open_executor


class Command:
    """Runs the real Typer app in this process. Bad input raises its error."""

    def __init__(self):
        self.typed = []
        #: The number of workers that each run asked for.
        self.workers = []

    def __call__(self, *arguments):
        self.typed.append(words := [str(argument) for argument in arguments])
        return CliRunner().invoke(app, words, catch_exceptions=False)

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").stdout)


@pytest.fixture
def command(request, tmp_path, monkeypatch):
    """The command in a scratch folder. Runs share their workers, which are slow to start."""
    runner = Command()

    def shared_workers(slots, scheduler, should_stop):
        runner.workers.append(slots)
        if scheduler:
            return open_executor(slots, scheduler, should_stop)
        return contextlib.nullcontext(pool)

    pool = request.getfixturevalue("pool")
    monkeypatch.chdir(tmp_path)
    for module in (api, bench):
        monkeypatch.setattr(module, "open_executor", shared_workers)
    yield runner
    for mark in request.node.iter_markers("covers"):
        name, flags = mark.args[0].split(), mark.args[1].split()
        typed = {word for words in runner.typed if words[: len(name)] == name for word in words}
        assert typed >= set(flags), "the test claims an option that it did not run"
