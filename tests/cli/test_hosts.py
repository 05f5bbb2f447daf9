"""Which names reach a real server. Each request goes to 127.0.0.1, whatever its Host header says."""

import contextlib
import http.client
import os
import subprocess
import sys
from pathlib import Path

import pytest
from dashboard import Server
from helpers import eventually, free_port

from toplanner.ui.hosts import guard_hosts

UPGRADE = {
    "Connection": "upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
SIGNED_IN = {"Authorization": "Basic YTpi"}


def get(port, path, headers):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as client:
        client.request("GET", path, headers=headers)
        answer = client.getresponse()
        return answer.status, answer.read().decode()


def connects(port, host, scheme="http", **more):
    headers = {"Host": host, "Origin": f"{scheme}://{host}", **UPGRADE, **more}
    status = get(port, "/_stcore/stream", headers)[0]
    assert status in (101, 403)
    return status == 101


def assert_only_local_names_connect_directly(port):
    for name in ("localhost", "127.0.0.1", "[::1]"):
        assert connects(port, f"{name}:{port}")
    assert not connects(port, f"rebound.example:{port}")
    assert not connects(port, f"rebound.example:{port}", "https", **SIGNED_IN)
    assert not connects(port, "rebound.example:9000")  # Through a bare tunnel.


def test_a_proxy_gets_through_and_a_rebound_name_does_not(tmp_path):
    with Server(tmp_path) as server:
        port = server.port
        assert_only_local_names_connect_directly(port)
        assert connects(port, "trips.example", "https")
        assert connects(port, "trips.example:8080", **SIGNED_IN)
        assert connects(port, "trips.example", **{"X-Forwarded-For": "192.0.2.1"})
        assert connects(port, f"192.0.2.1:{port}")
        assert get(port, "/", {"Host": "trips.example"})[0] == 200
        status, text = get(port, "/", {"Host": f"rebound.example:{port}"})
        assert status == 403
        assert "TOPLANNER_HOSTS" in text


def test_the_operators_names_are_the_only_others(tmp_path):
    with Server(tmp_path, TOPLANNER_HOSTS="trips.example, *.inside.example") as server:
        port = server.port
        assert_only_local_names_connect_directly(port)
        assert connects(port, f"trips.example:{port}")
        assert connects(port, "a.inside.example")
        assert not connects(port, "other.example", "https", **SIGNED_IN)


def test_streamlit_run_answers_only_to_local_names(tmp_path):
    def is_up():
        with contextlib.suppress(OSError):
            return get(port, "/_stcore/health", {})[0] == 200

    port = free_port()
    command = [
        "-m",
        "streamlit",
        "run",
        "app.py",
        f"--server.port={port}",
        "--server.headless=true",
    ]
    with subprocess.Popen(
        [sys.executable, *command],
        cwd=Path(__file__).parents[2],
        env={**os.environ, "TOPLANNER_HOME": str(tmp_path)},
        stdout=subprocess.DEVNULL,
    ) as process:
        try:
            eventually(is_up)
            assert_only_local_names_connect_directly(port)
        finally:
            process.kill()


def test_a_public_address_answers_to_any_name_unless_streamlit_is_told_otherwise(monkeypatch):
    assert guard_hosts("0.0.0.0", is_local=False) == ["--server.allowedHosts=*"]
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "trips.example")
    assert guard_hosts("0.0.0.0", is_local=False) == []


@pytest.mark.parametrize("name", ["https://trips.example", "trips.example:443"])
def test_a_name_that_could_never_match_stops_the_start(run, name):
    done = run("serve", "--no-browser", TOPLANNER_HOSTS=name)
    assert done.returncode
    assert f"no port, not '{name}'" in done.stderr
