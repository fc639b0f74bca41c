"""Threads for compiled work, which leave the caller's thread free to see Ctrl-C."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from types import TracebackType
from typing import Self, TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")


class Threads:
    """Jobs watch `stopping`, which is set when the caller leaves for any reason."""

    def __init__(self, count: int) -> None:
        self.stopping = threading.Event()
        self._pool = ThreadPoolExecutor(count + 2, thread_name_prefix="pmd-solver")

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.stopping.set()
        self._pool.shutdown(cancel_futures=True)

    def start(self, job: Callable[[], Done]) -> Future[Done]:
        return self._pool.submit(job)

    def run(self, job: Callable[[], Done]) -> Done:
        return self.start(job).result()

    def map(self, work: Callable[[Job], Done], jobs: Iterable[Job], threads: int) -> list[Done]:
        """The results in the jobs' order, from this many threads at a time."""
        waiting = iter(list(enumerate(jobs)))

        def drain() -> list[tuple[int, Done]]:
            return [(number, work(job)) for number, job in waiting]

        lanes = [self.start(drain) for _ in range(threads)]
        results = dict(pair for lane in lanes for pair in lane.result())
        return [results[number] for number in range(len(results))]
