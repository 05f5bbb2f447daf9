import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import missing
from hypothesis import settings

pytest.register_assert_rewrite("trials", "soak")

ROOT = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# With all the libraries loaded, full collections are slow, so they should be rare.
gc.set_threshold(50_000)
# Each further thread of BLAS spins for a while in every command that a test starts.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """No test sees the developer's settings or trips."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("TOPLANNER_")]:
            patch.delenv(name)
        patch.setenv("TOPLANNER_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("TOPLANNER_PHOTON", "")
        yield


@pytest.fixture(scope="session")
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        missing("the third-party data is not part of the project, and is absent")
    return folder


@pytest.fixture
def run(tmp_path):
    """Runs the real command in a scratch folder."""

    def command(*arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "toplanner", *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **environment},
            timeout=300,
        )

    return command


@pytest.fixture(scope="session")
def pool():
    from toplanner.jobs.pool import Pool

    workers = Pool(2)
    yield workers
    workers.close()
