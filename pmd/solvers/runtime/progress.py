"""The record of a solve's improvements, and of what went wrong on the way."""

import time
from collections.abc import Callable

from pmd.model import Improvement


class Progress:
    def __init__(self, listener: Callable[[Improvement], None] | None) -> None:
        self.iteration = 0.0
        self.improvements: list[Improvement] = []
        self.warnings: list[str] = []
        self._listener = listener
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def note(self, throughput: float, found_by: str) -> None:
        throughput = round(throughput, 8)
        if self.improvements and throughput == self.improvements[-1].throughput:
            return
        self.improvements.append(
            Improvement(round(self.iteration), self.seconds, throughput, found_by)
        )
        if self._listener:
            self._listener(self.improvements[-1])
