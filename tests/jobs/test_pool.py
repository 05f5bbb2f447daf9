import os
import subprocess
import sys
from functools import partial

import psutil
import tasks
from helpers import eventually

from toplanner.jobs.job import Job, State
from toplanner.jobs.pool import Pool


def test_two_run_at_once_and_the_rest_queue(pool):
    jobs = [pool.submit(Job(tasks.until_stopped, 600)) for _ in range(4)]
    eventually(lambda: jobs[0].latest and jobs[1].latest)
    assert [pool.place_in_queue(job) for job in jobs] == [0, 0, 1, 2]
    jobs[2].stop()
    assert pool.place_in_queue(jobs[3]) == 1
    jobs[0].stop()
    eventually(lambda: jobs[3].latest)
    for job in jobs:
        job.stop()
        job.wait()
    assert [job.latest for job in jobs] == ["stopped", "stopped", None, "stopped"]


def test_a_dead_worker_leaves_a_message_and_its_last_progress(pool):
    job = pool.submit(Job(tasks.until_stopped, 600))
    pid = eventually(lambda: job.latest)
    psutil.Process(pid).kill()
    job.wait()
    assert (job.state, job.latest) == (State.FAILED, pid)
    assert "ended unexpectedly" in job.error


def test_a_task_that_ignores_stop_is_killed_and_keeps_its_progress(pool):
    job = pool.submit(Job(tasks.deaf, 600))
    eventually(lambda: job.latest)
    job.stop()
    job.wait()
    assert (job.state, job.latest) == (State.DONE, "so far")


def test_a_worker_that_is_only_slow_to_stop_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr("toplanner.jobs.pool.REPRIEVE_SECONDS", 600)
    pool, signal = Pool(1), tmp_path / "go on"
    job = pool.submit(Job(partial(tasks.held_up, signal), 600))
    eventually(lambda: job.latest)
    workers = set(pool.workers)
    job.stop()
    job.wait()
    signal.touch()
    following = pool.submit(Job(tasks.noisy, 600))
    following.wait()
    assert (job.latest, following.latest, pool.workers) == ("so far", 42, workers)
    pool.close()


def test_errors_and_stray_output_do_not_spoil_a_worker(pool):
    jobs = [pool.submit(Job(task, 600)) for task in (tasks.failing, tasks.noisy, tasks.noisy)]
    assert all(job.wait(120) for job in jobs)
    assert "oops" in jobs[0].error
    assert [job.latest for job in jobs[1:]] == [42, 42]


def test_a_worker_keeps_its_pipe_off_descriptor_0(pool):
    job = pool.submit(Job(tasks.has_no_input, 600))
    job.wait()
    assert job.latest is True


def test_no_worker_outlives_a_killed_server():
    script = (
        "import tasks, time; from toplanner.jobs.pool import Pool, Job\n"
        "Pool(1).submit(Job(tasks.until_stopped, 600, lambda job: print(job.latest, flush=True)))\n"
        "time.sleep(600)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, env=environment
    ) as server:
        worker = psutil.Process(int(server.stdout.readline()))
        server.kill()
    assert eventually(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
