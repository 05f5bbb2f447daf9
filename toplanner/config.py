"""The operator's settings, from environment variables. No visitor can change them."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Literal

from platformdirs import user_data_path

from toplanner.errors import ServiceError
from toplanner.solvers.options import cores

PUBLIC_PHOTON = "https://photon.komoot.io"
OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OPENSTREETMAP_CREDIT = (
    '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
)


def _whole_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise ServiceError(f"The setting {name} must be a whole number of 1 or more, not '{text}'.")
    return int(text)


def workers() -> int:
    return _whole_number("TOPLANNER_WORKERS", max(2, cores()))


def longest_solve() -> int:
    return _whole_number("TOPLANNER_MAX_SECONDS", 600)


def largest_grid() -> int:
    return _whole_number("TOPLANNER_MAX_SCENARIOS", 100)


def _is_on(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() not in ("0", "off", "no", "false")


def batches_allowed() -> bool:
    return _is_on("TOPLANNER_BATCHES")


def downloads_allowed() -> bool:
    return _is_on("TOPLANNER_MAP_DOWNLOADS")


def map_mirror() -> str:
    mirror = os.environ.get("TOPLANNER_MAP_MIRROR", "").strip().rstrip("/")
    if mirror and not mirror.startswith(("http://", "https://")):
        raise ServiceError(f"TOPLANNER_MAP_MIRROR must begin with http:// or https://: '{mirror}'.")
    return mirror


def map_folder() -> Path | None:
    """Maps and timetables that the operator provides."""
    folder = os.environ.get("TOPLANNER_MAPS", "").strip()
    if folder and not Path(folder).expanduser().is_dir():
        raise ServiceError(f"TOPLANNER_MAPS must name a folder, and '{folder}' is none.")
    return Path(folder).expanduser() if folder else None


def map_quota() -> int:
    """In bytes."""
    return _whole_number("TOPLANNER_MAP_QUOTA", 5_000) * 1_000_000


def home() -> Path:
    """The folder in which trips and benchmark runs are kept."""
    return Path(os.environ.get("TOPLANNER_HOME") or user_data_path("toplanner")).expanduser()


def host_names() -> list[str]:
    """Return the names by which visitors reach the dashboard, if the operator has listed them."""
    names = os.environ.get("TOPLANNER_HOSTS", "").replace(",", " ").split()
    for name in names:
        if not re.fullmatch(
            r"\*|(\*\.)?[\w.-]+|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*", name, re.ASCII
        ):
            raise ServiceError(
                "TOPLANNER_HOSTS must list names such as trips.example.org, with no https:// and "
                f"no port, not '{name}'."
            )
    return names


def routing_server() -> str:
    return os.environ.get("TOPLANNER_OSRM", "").strip()


def name_server() -> tuple[Literal["photon", "nominatim"], str] | None:
    """Return the kind and the address of the server on which names can be looked up, if there is one.

    One that the operator names comes before the public Photon.
    """
    photon, nominatim = (os.environ.get(f"TOPLANNER_{name}") for name in ("PHOTON", "NOMINATIM"))
    if photon and photon.strip():
        return "photon", photon.strip()
    if nominatim and nominatim.strip():
        return "nominatim", nominatim.strip()
    return ("photon", PUBLIC_PHOTON) if photon is None else None


def tiles() -> tuple[str, str] | None:
    """The map background's address and its credit, or None for no background."""
    address = os.environ.get("TOPLANNER_TILES", OPENSTREETMAP).strip()
    credit = os.environ.get("TOPLANNER_TILES_CREDIT") or OPENSTREETMAP_CREDIT
    return (address, credit) if address else None
