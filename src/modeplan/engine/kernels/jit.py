"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without Numba's costly reference counts.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}

unsigned = numba.uint64
"""An index of this type skips the test for counting from the end."""

int64 = numba.int64
"""Wraps a constant argument, for which Numba would otherwise compile the callee once more."""


def kernel(function: _Function) -> _Function:
    """A kernel that Python calls, or that is too long to copy into each caller."""
    return cast(_Function, numba.njit(**_OPTIONS)(function))


def inner(function: _Function) -> _Function:
    """A kernel that is copied into the kernels that call it."""
    options = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(**options, forceinline=True)(function))
