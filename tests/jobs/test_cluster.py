"""A Dask scheduler with no workers."""

import contextlib

import pytest
import tasks
from distributed import LocalCluster
from helpers import eventually, scattered

from toplanner import compare
from toplanner.errors import ServiceError
from toplanner.jobs import cluster
from toplanner.jobs.batch import run_all
from toplanner.jobs.cluster import Cluster
from toplanner.jobs.job import State


@pytest.fixture
def dask(tmp_path):
    with LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as local:
        yield local


def test_stop_ends_the_wait_for_a_first_worker(dask):
    answers = iter([False, False])
    comparison = compare(
        scattered(3),
        [1],
        [60],
        scheduler=dask.scheduler_address,
        should_stop=lambda: next(answers, True),
    )
    assert not comparison.planned


def test_the_wait_for_a_first_worker_has_an_end(dask, monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0)
    with pytest.raises(ServiceError, match="has no workers"):
        Cluster(dask.scheduler_address)


def test_stop_withdraws_the_jobs_once_all_workers_have_gone(dask):
    dask.scale(1)
    with contextlib.closing(Cluster(dask.scheduler_address)) as executor:
        dask.scale(0)
        eventually(lambda: not dask.scheduler.workers)
        work = [(number, tasks.until_stopped, 600) for number in range(3)]
        changes = list(run_all(executor, work, lambda: bool(dask.scheduler.tasks)))
        assert [(job.state, job.lost, ended) for _, job, ended in changes] == [
            (State.DONE, False, True)
        ]
        assert eventually(lambda: not dask.scheduler.tasks)
