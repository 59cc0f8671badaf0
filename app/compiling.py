"""Compiles hot loops with Numba, and keeps the machine code for the next process."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, **options: object) -> Function:
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere to keep the machine code, as in a read-only container
        return cast(Function, njit(**options)(function))
