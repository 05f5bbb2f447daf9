"""The real OSRM, from `make osrm`, on 127.0.0.1."""

import contextlib
import shutil
import subprocess
from pathlib import Path

import numpy as np
import requests
from helpers import eventually, free_port, missing

from toplanner import Place, Places, Settings, Trip, read_map, read_sights
from toplanner.trips.compiled_trip import CompiledTrip

OSRM = Path(__file__).parents[1] / ".venv" / "osrm"
TOOLS = OSRM / "osrm" / "bin"


def build(pbf, profile, folder):
    if not any(OSRM.rglob("foot.lua")):
        missing("OSRM is not there: run `make osrm`")
    shutil.copyfile(pbf, folder / "map.osm.pbf")
    for tool, *arguments in (
        ["osrm-extract", "-p", next(OSRM.rglob(f"{profile}.lua")), "map.osm.pbf"],
        # Contraction gives the same routes, and takes many times as long to prepare.
        ["osrm-partition", "map.osrm"],
        ["osrm-customize", "map.osrm"],
    ):
        subprocess.run([TOOLS / tool, *arguments], cwd=folder, check=True, capture_output=True)
    return folder / "map.osrm"


@contextlib.contextmanager
def running(built, port, *flags):
    command = [TOOLS / "osrm-routed", "-a", "MLD", "-i", "127.0.0.1", "-p", str(port), *flags]
    server = subprocess.Popen([*command, built], stdout=subprocess.DEVNULL)
    address = f"http://127.0.0.1:{port}"

    def answers():
        with contextlib.suppress(requests.ConnectionError):
            return requests.get(f"{address}/nearest/v1/foot/7.42,43.73", timeout=5).ok

    try:
        eventually(answers)
        yield address
    finally:
        server.kill()
        server.wait()


def deviations(pbf, mode, folder, count=60):
    """For each pair of a map's best sights, our distance over OSRM's, less 1."""
    positions = [place.position for place in read_sights(pbf)][:count]
    profile = {"walk": "foot", "cycle": "bicycle", "drive": "car"}[mode]
    with running(build(pbf, profile, folder), free_port()) as address:
        points = ";".join(f"{lon},{lat}" for lat, lon in positions)
        table = requests.get(f"{address}/table/v1/x/{points}?annotations=distance", timeout=60)
    theirs = np.array(table.json()["distances"], float)
    places = Places([Place(f"P{k}", at) for k, at in enumerate(positions)])
    compiled = CompiledTrip(Trip(places, Settings(map=read_map(pbf), mode=mode, speed=4.5)))
    nodes = [compiled.node_of[index] for index in range(len(places))]
    ours = compiled.problem.times[np.ix_(nodes, nodes)] * 4500 / 60
    return ours[theirs > 0] / theirs[theirs > 0] - 1
