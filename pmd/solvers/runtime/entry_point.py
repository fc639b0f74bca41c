"""A kernel that Python calls: loaded from Numba's cache if that is sound, else compiled."""

import hashlib
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
from numba.core import event

from pmd.solvers.runtime import jit, randomness

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class EntryPoint(Generic[Arguments, Returned]):
    """A decorator. The kernels that it calls must be in or below its folder, or in `randomness`."""

    def __init__(self, function: Callable[Arguments, Returned]) -> None:
        self._function = function
        self._dispatcher: Any = None
        self._lock = threading.Lock()

    def __call__(self, *arguments: Any) -> Returned:
        """Numba checks the types of each such call, which can take longer than a short kernel."""
        if self._dispatcher is None:
            self.load(arguments)
        return cast(Returned, self._dispatcher(*arguments))

    def load(
        self,
        example: tuple[Any, ...],
        message: str = "",
        notify: Callable[[str], None] | None = None,
    ) -> Callable[Arguments, Returned]:
        """The machine code for arguments of exactly the example's types, which it does not check.

        `notify` gets the message if it has to be compiled.
        """
        signature = tuple(map(numba.typeof, example))
        announcer = _Announcer(self._function, lambda: notify(message) if notify else None)
        with self._lock, event.install_listener("numba:compile", announcer):
            if self._dispatcher is None:
                self._dispatcher = self._cached_dispatcher(signature)
            return cast(Callable[Arguments, Returned], self._dispatcher.compile(signature))

    def _cached_dispatcher(self, signature: tuple[Any, ...]) -> Any:
        """A cache that cannot be used, for want of space or rights, only costs time."""
        options = {"nogil": True, **jit.OPTIONS}
        try:
            dispatcher = numba.njit(cache=True, **options)(self._function)
        except RuntimeError:
            return numba.njit(**options)(self._function)
        with suppress(OSError):
            files = _CacheFiles(Path(dispatcher.stats.cache_path), self._function)
            files.discard_unless_sound()
            dispatcher.compile(signature)
            if dispatcher.stats.cache_misses:
                files.write_checksum()
        return dispatcher if dispatcher.signatures else numba.njit(**options)(self._function)


class _CacheFiles:
    """Numba's files for one function, and a checksum of them and of their sources.

    Numba runs whatever it finds, so a changed byte can end the process or change a result. And
    it watches only the function's own file, not the kernels that it calls.
    """

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        source, python = Path(function.__code__.co_filename), "py{}{}".format(*sys.version_info)
        self._folder = folder
        self._pattern = f"{source.stem}.*{function.__name__}-*.{python}*.nb[ic]"
        self._checksum_file = folder / f"{source.stem}.{function.__name__}.{python}.sha256"
        shared = Path(jit.__file__), Path(randomness.__file__)
        sources = [*shared, *sorted(source.parent.rglob("*.py"))]
        # Read now: a file may change while the function compiles.
        self._sources = b"".join(map(Path.read_bytes, sources)) + b"%r" % numba.config.BOUNDSCHECK

    def discard_unless_sound(self) -> None:
        with suppress(OSError):
            if self._checksum_file.read_bytes() == self._checksum():
                return
        for path in [*self._folder.glob(self._pattern), self._checksum_file]:
            path.unlink(missing_ok=True)

    def write_checksum(self) -> None:
        self._checksum_file.write_bytes(self._checksum())

    def _checksum(self) -> bytes:
        checksum = hashlib.sha256(self._sources)
        for path in sorted(self._folder.glob(self._pattern)):
            checksum.update(path.name.encode() + path.read_bytes())
        return checksum.hexdigest().encode()


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, function: object, announce: Callable[[], None]) -> None:
        self._function, self._announce = function, announce

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func is self._function:
            self._announce()

    def on_end(self, ended: event.Event) -> None:
        pass
