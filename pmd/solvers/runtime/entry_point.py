"""A kernel that Python calls: loaded from Numba's cache if that is sound, else compiled."""

import hashlib
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
from filelock import FileLock
from numba.core import event

from pmd.solvers.runtime import background, jit, randomness
from pmd.solvers.runtime.interpreter import interpret

BACKGROUND_SECONDS = 900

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
        with self._lock:
            if self._dispatcher is None:
                self._dispatcher = self._from_cache(signature, notify or _ignore, message)
            return cast(Callable[Arguments, Returned], self._dispatcher.compile(signature))

    def interpreted(self, *arguments: Any) -> Returned:
        """The same call with no compiler. See `interpreter` for its limits."""
        return cast(Returned, interpret(self._function, arguments))

    def _from_cache(
        self, signature: tuple[Any, ...], notify: Callable[[str], None], message: str
    ) -> Any:
        """A cache that cannot be used, for want of space or rights, only costs time."""
        options = {"nogil": True, **jit.OPTIONS}
        try:
            dispatcher = numba.njit(cache=True, **options)(self._function)
        except RuntimeError:
            notify(message)
            return numba.njit(**options)(self._function)
        files = _CacheFiles(Path(dispatcher.stats.cache_path), self._function)
        if files.are_sound():
            with suppress(OSError, _Miss), event.install_listener("numba:compile", _Refusal()):
                dispatcher.compile(signature)
                return dispatcher
        if background.is_probing.get() and files.may_compile_later():
            raise background.NotCompiled(is_under_way=files.are_being_written())
        notify(message)
        with suppress(OSError), files.lock:  # Another process may be compiling just this.
            files.discard_unless_sound()
            dispatcher.compile(signature)
            files.write_checksum()
        return dispatcher if dispatcher.signatures else numba.njit(**options)(self._function)


def _ignore(message: str) -> None:
    pass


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
        self._missed_file = self._checksum_file.with_suffix(".missed")
        self.lock = FileLock(self._checksum_file.with_suffix(".lock"))
        shared = Path(jit.__file__), Path(randomness.__file__)
        sources = [*shared, *sorted(source.parent.rglob("*.py"))]
        # Read now: a file may change while the function compiles.
        self._sources = b"".join(map(Path.read_bytes, sources)) + b"%r" % numba.config.BOUNDSCHECK

    def are_sound(self) -> bool:
        with suppress(OSError):
            return self._checksum_file.read_bytes() == self._checksum()
        return False

    def are_being_written(self) -> bool:
        with suppress(OSError), self.lock.acquire(blocking=False):
            return False
        return True

    def may_compile_later(self) -> bool:
        """False if the background compiler was started long ago, and so must have failed."""
        with suppress(OSError):
            if not self._missed_file.exists():
                self._missed_file.write_text("The background compiler was started.")
            return time.time() - self._missed_file.stat().st_mtime < BACKGROUND_SECONDS
        return False

    def discard_unless_sound(self) -> None:
        if not self.are_sound():
            for path in [*self._folder.glob(self._pattern), self._checksum_file]:
                path.unlink(missing_ok=True)

    def write_checksum(self) -> None:
        if not self.are_sound():
            self._checksum_file.write_bytes(self._checksum())
        self._missed_file.unlink(missing_ok=True)

    def _checksum(self) -> bytes:
        checksum = hashlib.sha256(self._sources)
        for path in sorted(self._folder.glob(self._pattern)):
            checksum.update(path.name.encode() + path.read_bytes())
        return checksum.hexdigest().encode()


class _Miss(Exception):
    """Numba has no use for its files, as after its own upgrade or on another processor."""


class _Refusal(event.Listener):  # type: ignore[misc]
    """Stops this thread from compiling. Listeners hear every thread."""

    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, started: event.Event) -> None:
        if threading.current_thread() is self._thread:
            raise _Miss

    def on_end(self, ended: event.Event) -> None:
        pass
