"""One rush order under its faults, until the service has settled."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import NamedTuple, TypeVar

from benchmarks.faults.audit import Audit
from benchmarks.faults.file_faults import BRIEF, LASTING
from benchmarks.faults.plant import DAYS, SETTLE_SECONDS, Plant
from benchmarks.faults.process_faults import (
    KILL_DURING_UPGRADE,
    KILL_SERVICE,
    PROCESS_FAULTS,
    Blow,
    wait_for_moment,
)
from benchmarks.faults.rig import Broken, Rig
from benchmarks.faults.storage_faults import CLIENTS, format_1_database, full_disk
from pmd.service.watch.day_records import DayRecord, DayRecords
from pmd.service.watch.watcher import Watcher

T = TypeVar("T")

_RUN_ENDED = re.compile(r"\d (planned \(|refused: |failed: )|, and stands\.")


class Faults(NamedTuple):
    files: Sequence[Callable[[Plant, str, Random], AbstractContextManager[None]]]
    storage: Sequence[Callable[[Rig, Random], AbstractContextManager[None]]]
    blow: Blow


@dataclass
class Round:
    faults: list[str] = field(default_factory=list)
    """Those that found their mark."""
    alerts: list[str] = field(default_factory=list)
    alert_seconds: dict[str, float] = field(default_factory=dict)
    seconds: float = 0.0
    broken: str | None = None

    def __str__(self) -> str:
        alerts, end = ", ".join(self.alerts) or "none", self.broken or "right plan"
        return f"{', '.join(self.faults)}; alerts: {alerts}; {self.seconds:.0f} s; {end}"


def deal(rng: Random) -> Iterator[Faults]:
    """As from shuffled packs, so that every kind comes about equally often."""
    brief, clients = _shuffled(BRIEF, rng), _shuffled(CLIENTS, rng)
    lasting = _shuffled([*([fault] for fault in LASTING), [], []], rng)
    disks = _shuffled([[full_disk], [], []], rng)
    for blow in _shuffled(PROCESS_FAULTS, rng):
        if blow == KILL_DURING_UPGRADE:  # Nothing else may keep the run from getting there.
            yield Faults([next(brief)], [format_1_database], blow)
        else:
            disk = [] if blow == KILL_SERVICE else next(disks)  # The new one would have no limit.
            yield Faults([next(brief), *next(lasting)], [next(clients), *disk], blow)


def _shuffled(pack: Sequence[T], rng: Random) -> Iterator[T]:
    while True:
        yield from rng.sample(pack, len(pack))


@contextmanager
def started(scratch: Path) -> Iterator[tuple[Rig, Audit]]:
    with closing(Rig(scratch)) as rig:
        audit = Audit(rig.plant)
        _settle(rig, audit, first_post=0)
        yield rig, audit


def play(rig: Rig, audit: Audit, faults: Faults, rng: Random) -> Round:
    result, start, first_post = Round(), time.monotonic(), len(rig.posts)
    rig.note(f"== {[*map(_name, faults.files), *map(_name, faults.storage), faults.blow.name]}")
    try:
        _inject(rig, audit, faults, rng, result)
        _settle(rig, audit, first_post)
    except Broken as error:
        result.broken = str(error)
    events = [post["event"] for post in rig.posts[first_post:]]
    result.alerts = [event for event in events if event not in ("plan", "up")]
    result.seconds = time.monotonic() - start
    return result


def _inject(rig: Rig, audit: Audit, faults: Faults, rng: Random, result: Round) -> None:
    """The faults last until a run has met them, or the service has said that none can start."""
    first_line, first_post, blow = len(rig.said), len(rig.posts), faults.blow
    is_disk_full = full_disk in faults.storage

    def has_reacted() -> bool:
        said = rig.said[first_line:]
        cannot_run = not rig.is_ready or any("A run failed" in line for line in said)
        return any(map(_RUN_ENDED.search, said)) or (is_disk_full and cannot_run)

    def heard(event: str | None) -> float | None:
        times = (post["heard_at"] for post in rig.posts[first_post:] if post["event"] == event)
        return next(times, None)

    with ExitStack() as stack:
        for obstacle in faults.storage:
            stack.enter_context(obstacle(rig, rng))
            if obstacle is format_1_database:
                audit.restart()
            else:
                result.faults.append(_name(obstacle))
        text = rig.plant.take_rush_order(rng.randint(10, 30))
        for arrival in faults.files:
            stack.enter_context(arrival(rig.plant, text, rng))
            result.faults.append(_name(arrival))

        wait_for_moment(rig, blow, rng, has_reacted)
        struck_at = time.monotonic()
        if blow.strike(rig):
            result.faults.append(blow.name)
            if blow.alert:
                heard_at = rig.until(lambda: heard(blow.alert), f"the alert `{blow.alert}`")
                result.alert_seconds[blow.name] = max(0.0, heard_at - struck_at)
        rig.until(has_reacted, "a plan or an alert")


def _settle(rig: Rig, audit: Audit, first_post: int) -> None:
    plant = rig.plant
    files = Watcher(plant.folder, SETTLE_SECONDS, days=DAYS).look([plant.day])[plant.day].files

    def is_idle() -> bool:
        return (
            rig.is_ready
            and DayRecords(plant.folder).read(plant.day) == DayRecord(files=files, status="planned")
            and not any(plant.folder.glob("plans.duckdb.pmd/*.run"))
            and not rig.process("run")
        )

    rig.until(is_idle, "the right plan")
    audit.check([post["run"]["run_id"] for post in rig.posts[first_post:] if "run" in post])
    page = plant.page.read_text("utf-8")
    if list(plant.orders)[-1] not in page or "This plan is out of date" in page:
        raise Broken("The floor's page does not show the latest plan as current.")
    if any("Traceback" in line for line in rig.said):
        raise Broken("The service has printed a traceback.")


def _name(fault: Callable[..., object]) -> str:
    return fault.__name__.replace("half_", "half-").replace("_", " ")
