"""How the kernels are compiled. Python calls them through an `EntryPoint`."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# Kernels allocate nothing, and counting references to their arrays would cost more than the work.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A function that only other kernels call."""
    return cast(Callable[Arguments, Returned], _compiled_once(function, forceinline=False))


def inlined(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A kernel that is too hot to be worth a call."""
    return cast(Callable[Arguments, Returned], _compiled_once(function, forceinline=True))


def _compiled_once(function: Callable[..., Any], *, forceinline: bool) -> Any:
    """Numba would compile it again for each constant and each width of integer passed to it."""
    options = {"forceinline": forceinline, "no_cpython_wrapper": True, **OPTIONS}
    dispatcher = numba.njit(**options)(function)
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        is_integer = isinstance(kind, numba.types.Integer)
        return numba.int64 if is_integer else numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda kinds, named: template_for([*map(widened, kinds)], named)
    return dispatcher
