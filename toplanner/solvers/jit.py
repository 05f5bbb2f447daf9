"""How kernels are compiled, and where the machine code is kept.

Only this module touches Numba's private parts: the option `_nrt`, and `cpython.unsafe`.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.cpython.unsafe import numbers
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_config: Any = numba.config
#: With NUMBA_BOUNDSCHECK=1, kernels check their indices and assert their invariants.
CHECKED = bool(_config.BOUNDSCHECK)

trailing_zeros = cast(Callable[[Any], int], numbers.trailing_zeros)
leading_zeros = cast(Callable[[Any], int], numbers.leading_zeros)
#: Gives a constant the type of any other whole number, or Numba would compile its callee again.
as_int64 = cast(Callable[[Any], int], numba.int64)


@cache
def cache_folder(package: Path) -> Path:
    """One folder for each version of a package's kernels.

    Numba only notices changes to a cached function's own file, not to the files it calls.
    """
    sources = [path.read_bytes() for path in [*sorted(package.glob("*.py")), Path(__file__)]]
    kernels = b"".join(
        source for source in sources if re.search(b"@kernel|NamedTuple|intrinsic", source)
    )
    digest = hashlib.sha256(kernels + f"{numba.__version__} {CHECKED}".encode()).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("toplanner") / "kernels"
    return Path(root) / digest


def _compile(function: Function, **options: bool) -> Function:
    # Kernels allocate nothing. Without the runtime, no call pays to count references to arrays.
    jit: Any = numba.njit
    return cast(Function, jit(_nrt=False, error_model="numpy", **options)(function))


def kernel(function: Function) -> Function:
    """Marks, as `@kernel`, a function that only other kernels call."""
    return _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def kernel_inline(function: Function) -> Function:
    """A kernel so small that passing its tuples of arrays would cost more than its work."""
    return _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)


def kernel_entry(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""
    previous = _config.CACHE_DIR
    _config.CACHE_DIR = str(cache_folder(Path(function.__code__.co_filename).parent))
    try:
        return _compile(function, nogil=True, cache=True)
    except RuntimeError:  # No folder can be written.
        return _compile(function, nogil=True)
    finally:
        _config.CACHE_DIR = previous


def is_cached(entry: Any) -> bool:
    """Whether calling the entry will be quick, as it needs no compiling."""
    folder = entry.stats.cache_path
    saved = Path(folder).glob(f"*.{entry.__name__}-*.nbc") if folder else ()
    return bool(entry.signatures) or any(saved)
