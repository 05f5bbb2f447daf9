"""Workers that start slowly, or never."""

import contextlib
import subprocess
import sys

import pytest
import tasks
from helpers import eventually

from toplanner import subprocesses
from toplanner.jobs import pool as pools
from toplanner.jobs import worker
from toplanner.jobs.job import Job, State
from toplanner.jobs.pool import Pool


@pytest.fixture
def hanging(monkeypatch):
    """The processes started in place of workers. They say nothing."""
    started = []

    def start(_):
        command = [sys.executable, "-c", "import sys; sys.stdin.read()"]
        started.append(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        return started[-1]

    monkeypatch.setattr(subprocesses, "start", start)
    return started


def test_a_worker_that_never_gets_ready_is_ended_with_a_message(hanging, monkeypatch):
    monkeypatch.setattr(pools, "SILENT_START_SECONDS", 0.1)
    with contextlib.closing(Pool(1)) as pool:
        job = pool.submit(Job(tasks.noisy, 600))
        assert job.wait(120)
    assert (job.state, job.error, job.lost) == (State.FAILED, pools.NEVER_READY, True)
    assert hanging[0].poll() is not None


def test_stop_does_not_wait_for_the_worker(hanging):
    with contextlib.closing(Pool(1)) as pool:
        job = pool.submit(Job(tasks.noisy, 600))
        eventually(lambda: hanging)
        job.stop()
        assert (job.active, job.state, job.error) == (False, State.DONE, "")


def test_a_worker_that_reports_is_waited_for(hanging):
    with contextlib.closing(Pool(1)) as pool:
        job = pool.submit(Job(tasks.noisy, 600))
        inbox = eventually(lambda: list(pool.workers))[0].inbox
        for share in (0.0, 0.2, 0.5):
            inbox.put(("starting", share))
        eventually(lambda: pool.compiled_share == 0.5)
        inbox.put(("ready",))
        inbox.put(("result", 42))
        assert job.wait(120)
    assert (job.latest, job.error) == (42, "")


@pytest.mark.parametrize(
    ("cpu_seconds", "beats"),
    [([1, 2, 3, 4], 4), ([1, 1, 1, 1], 1), ([1, 2, 5000, 5001], 2)],
    ids=["computing", "hung", "in a loop"],
)
def test_a_starting_worker_reports_only_while_it_gets_on(monkeypatch, cpu_seconds, beats):
    class Clock:
        def process_time(self):
            return readings.pop(0) if readings else 0

        def thread_time(self):
            return 0

    class Outbox(list):
        def send(self, *message):
            self.append(message)

    readings, outbox = list(cpu_seconds), Outbox()
    monkeypatch.setattr(worker, "time", Clock())
    monkeypatch.setattr(worker, "HEARTBEAT_SECONDS", 0.001)
    with worker.heartbeat(outbox, lambda: 0.5):
        eventually(lambda: not readings)
    assert outbox == [("starting", 0.5)] * (1 + beats)
