"""Where the kernels' machine code is kept, and whether it is there yet. This loads without Numba."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

SOLVERS = Path(__file__).parent
#: With NUMBA_BOUNDSCHECK=1, kernels check their indices and assert their invariants.
CHECKED = os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")
#: With NUMBA_DISABLE_JIT=1, the search's kernels run as plain Python, and nothing is compiled.
INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")

_PACKAGES = {"search": SOLVERS / "search", "bp": SOLVERS / "pricing", "bc": SOLVERS / "cutting"}
#: By method, the provers whose kernels it needs. ABF finds its sets with those of branch-and-cut.
_PROVERS = {"auto": ("bp", "bc", "abf"), "bp": ("bp",), "bc": ("bc",), "abf": ("bc", "abf")}
_loaded: set[str] = set()


@cache
def cache_folder(package: Path) -> Path:
    """Return the folder for this version of a package's kernels.

    Numba only notices changes to a cached function's own file, not to the files it calls.
    """
    sources = [path.read_bytes() for path in [*sorted(package.glob("*.py")), SOLVERS / "jit.py"]]
    kernels = b"".join(
        source
        for source in sources
        if re.search(rb"(?m)^@kernel|NamedTuple\)|\.intrinsic\(", source)
    )
    compiler = f"{version('numba')} {CHECKED}".encode()
    digest = hashlib.sha256(kernels + sources[-1] + compiler).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("toplanner") / "kernels"
    return Path(root) / digest


def parts_of(method: str) -> tuple[str, ...]:
    """Return the methods whose kernels that method runs."""
    return ("search", *_PROVERS.get(method, ()))


def is_compiled(method: str = "auto") -> bool:
    """Return whether the method can start without compiling anything."""
    missing = (part for part in parts_of(method) if part not in _loaded)
    return INTERPRETED or all(os.path.exists(_receipt(part)) for part in missing)


def note_compiled(part: str) -> None:
    """Record that all kernels of that part are compiled, for this process and for later ones."""
    _loaded.add(part)
    # Without a receipt, later processes expect to compile, which does no harm.
    with contextlib.suppress(OSError):
        _receipt(part).touch()


def _receipt(part: str) -> Path:
    """Numba also compiles anew for another Python, and for a copy of the package elsewhere."""
    package = _PACKAGES.get(part, SOLVERS)
    subject = hashlib.sha256(os.fsencode(package)).hexdigest()[:16]
    return cache_folder(package) / f"compiled-{sys.implementation.cache_tag}-{subject}"
