"""How kernels are compiled.

Only this module touches Numba's private parts: the option `_nrt`, and `cpython.unsafe`.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.cpython.unsafe import numbers

from toplanner.solvers.kernel_cache import CHECKED as CHECKED
from toplanner.solvers.kernel_cache import INTERPRETED, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_config: Any = numba.config
_kernels: list[Any] = []

trailing_zeros = cast(Callable[[Any], int], numbers.trailing_zeros)
leading_zeros = cast(Callable[[Any], int], numbers.leading_zeros)
#: Gives a constant the type of any other whole number, or Numba would compile its callee again.
as_int64 = cast(Callable[[Any], int], int if INTERPRETED else numba.int64)


def compiled_share() -> float:
    """Return the share of all kernels that this process has compiled so far."""
    return sum(bool(made.signatures) for made in _kernels) / len(_kernels)


def _compile(function: Function, **options: bool) -> Function:
    if INTERPRETED:
        return function
    # Kernels allocate nothing. Without the runtime, no call pays to count references to arrays.
    jit: Any = numba.njit
    _kernels.append(made := jit(_nrt=False, error_model="numpy", **options)(function))
    return cast(Function, made)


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
