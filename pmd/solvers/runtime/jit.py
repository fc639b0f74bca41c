"""How the kernels are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# Kernels allocate nothing, and counting references to their arrays would cost more than the work.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_TESTED_NUMBA = (0, 68)


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A function that only other kernels call."""
    return cast(Callable[Arguments, Returned], _compiled_once(function, forceinline=False))


def inlined(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A kernel that is too hot to be worth a call."""
    return cast(Callable[Arguments, Returned], _compiled_once(function, forceinline=True))


def entry_point(function: Callable[..., Any]) -> Any:
    """A kernel that Python calls, cached on disk where there is a place for it."""
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(nogil=True, **_OPTIONS)(function)


def from_cache(dispatcher: Any, signature: tuple[Any, ...]) -> Any:
    """An entry point's cached machine code, or None to leave it to `dispatcher.compile`.

    That first sets up the whole compiler, which takes longer than loading the code and is not
    needed for it. Skipping it takes private calls, so only for the release that they are tested on.
    """
    if numba.version_info.short != _TESTED_NUMBA or not dispatcher.stats.cache_path:
        return None
    try:
        loaded = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
    except OSError:
        return None
    if loaded is None:
        return None
    dispatcher.add_overload(loaded)
    return loaded.entry_point


def source_digest(folder: Path) -> int:
    """Changes with any kernel in the folder. Numba's cache watches only the entry point's file."""
    paths = [Path(__file__), *sorted(folder.glob("*.py"))]
    return int.from_bytes(hashlib.sha256(b"".join(map(Path.read_bytes, paths))).digest()[:7])


def _compiled_once(function: Callable[..., Any], *, forceinline: bool) -> Any:
    """Numba would compile it again for each constant and each width of integer passed to it."""
    options = {"forceinline": forceinline, "no_cpython_wrapper": True, **_OPTIONS}
    dispatcher = numba.njit(**options)(function)
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        is_integer = isinstance(kind, numba.types.Integer)
        return numba.int64 if is_integer else numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda kinds, named: template_for([*map(widened, kinds)], named)
    return dispatcher
