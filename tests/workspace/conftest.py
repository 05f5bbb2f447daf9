import pytest
from dashboard import as_csv
from helpers import scattered

from toplanner.readers.draft import Draft
from toplanner.workspace.registry import Registry
from toplanner.workspace.session import BrowserSession


@pytest.fixture
def start_server(pool, tmp_path):
    """Each call is another server on the same folder, or the same one after a restart."""
    servers = []

    def start(folder=tmp_path):
        servers.append(Registry(folder, pool))
        return servers[-1]

    yield start
    for server in servers:
        for space in list(server._open.values()):
            space.planner.abandon()
            space.named_runner.stop()
            for runner in space.runners.values():
                runner.abandon()


@pytest.fixture
def tab(start_server):
    """On a trip of six places, P0 to P5."""
    visit = BrowserSession(start_server(), "first browser")
    visit.open_file(Draft(as_csv(scattered(6)), "Munich"))
    visit.space.planner.job.wait()
    return visit


@pytest.fixture
def open_again(start_server):
    def open_trip(tab, server=None, browser=None):
        other = BrowserSession(server or start_server(), browser or tab.browser)
        other.open(tab.trip_id)
        return other

    return open_trip
