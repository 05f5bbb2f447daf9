"""Starts the dashboard."""

from __future__ import annotations

import ipaddress
import socket
from pathlib import Path
from typing import Annotated

import typer

from toplanner import config
from toplanner.errors import InputError


def home_page() -> Path:
    """The wheel carries the checkout's app.py, pages/ and .streamlit/ in `_dashboard`."""
    package = Path(__file__).parents[1]
    installed = package / "_dashboard" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def serve(
    port: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=65535,
            metavar="N",
            help="The port to listen on. Default: 8501, or the next free one.",
        ),
    ] = None,
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Do not open a browser.")
    ] = False,
) -> None:
    """Open the dashboard."""
    from streamlit.web import cli

    from toplanner.ui.hosts import guard_hosts
    from toplanner.workspace.registry import registry

    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port or 0), family=family) as trial:
            is_local = ipaddress.ip_address(trial.getsockname()[0]).is_loopback
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}, port {port or 8501}: {error.strerror}."
        ) from None
    for setting in (config.longest_solve, config.map_quota, config.map_mirror, config.map_folder):
        setting()  # A bad one should stop the start, not the first visitor.
    flags = guard_hosts(host, is_local)
    registry()  # The workers warm up while the browser opens.
    flags += [f"--server.address={host}", f"--server.headless={no_browser}"]
    flags += [f"--server.port={port}"] if port else []
    # Otherwise Streamlit asks an outside service for this machine's address.
    if host in ("0.0.0.0", "::"):
        flags.append("--browser.serverAddress=localhost")
    cli.main(["run", str(home_page()), *flags], prog_name="toplanner")
