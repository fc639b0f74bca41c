"""Runs kernels as plain Python, on the same memory, a few hundred times slower.

Unlike the compiled code, it raises on a division by zero and on a float put in an integer field.
"""

from collections.abc import Callable
from functools import lru_cache
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_copies: dict[str, dict[str, Any]] = {}


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    with np.errstate(all="ignore"):  # The random numbers overflow on purpose.
        return _plain(function)(*map(_viewed, arguments))


def array_at(address: int, size: int, dtype: np.dtype[Any]) -> Any:
    """ctypes gives records their fields as attributes, and is far quicker at it than numpy."""
    array = _array_type(dtype, size).from_address(address)
    return array if dtype.names else np.frombuffer(array, dtype)


@lru_cache(maxsize=256)
def _array_type(dtype: np.dtype[Any], size: int) -> Any:
    return type("Array", (np.ctypeslib.as_ctypes_type(dtype) * size,), {"size": size})


def _viewed(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return getattr(argument, "_make", tuple)(map(_viewed, argument))
    if isinstance(argument, np.ndarray) and argument.dtype.names:
        return array_at(argument.ctypes.data, argument.size, argument.dtype)
    return argument


def _plain(function: Any) -> Any:
    """A copy of the function that calls such copies of other kernels."""
    names = _plain_names(function.__globals__)
    return FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)


def _plain_names(names: dict[str, Any]) -> dict[str, Any]:
    if (copy := _copies.get(names["__name__"])) is None:
        copy = _copies[names["__name__"]] = dict(names)
        for name, value in names.items():
            if isinstance(value, ModuleType):
                if value.__name__.startswith("pmd.") and not hasattr(value, "__path__"):
                    copy[name] = SimpleNamespace(**_plain_names(vars(value)))
            elif isinstance(python := getattr(value, "py_func", None), FunctionType):
                copy[name] = _plain(python)
    return copy
