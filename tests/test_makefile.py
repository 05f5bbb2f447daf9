import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import missing

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "target", ["run", "test", "quick", "lint", "osrm", "lock", "benchmark-any"]
)
def test_only_run_goes_without_the_development_tools(tmp_path, target):
    if not shutil.which("make"):
        missing("make is not installed")
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    commands = subprocess.check_output(["make", "--dry-run", target], cwd=tmp_path, text=True)
    assert "[transit]" in commands
    assert ("[dev]" in commands) is (target != "run")
