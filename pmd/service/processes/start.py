"""What a service makes sure of before it starts anything."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import Timeout

from pmd.domain.errors import PmdError
from pmd.ingest import order_days
from pmd.service.config import Service
from pmd.service.schedule.nightly_due import nightly_due
from pmd.service.state import address_file, service_lock, state_folder
from pmd.service.watch.day_records import DayRecords
from pmd.service.watch.index import days_ahead
from pmd.service.watch.watcher import Watcher
from pmd.store.health import plans_by_day


@contextmanager
def sole_service(service: Service) -> Iterator[None]:
    state_folder(service.folder).mkdir(exist_ok=True)
    lock = service_lock(service.folder)
    try:
        lock.acquire(timeout=1)
    except Timeout:
        raise PmdError(f"Another `pmd serve` is already running on {service.folder}.") from None
    try:
        yield
    finally:
        with suppress(OSError):
            address_file(service.folder).unlink()
        lock.release()


def require_usable_database(service: Service) -> None:
    """Better to fail now, while someone is watching, than in the night."""
    plans_by_day(service.database)


def forget_lost_plans(service: Service) -> None:
    """The database may have been replaced, or restored from a backup, since the last start."""
    records, plans = DayRecords(service.folder), plans_by_day(service.database)
    for day in days_ahead(service):
        record = records.read(day)
        if record and record.status == "planned" and day not in plans:
            records.forget(day)


def is_newly_unable_to_start(service: Service) -> bool:
    """True once for a service that has run before, however often systemd tries to start it."""
    if nightly_due(service.folder) is None or _failure_mark(service).exists():
        return False
    with suppress(OSError):
        _failure_mark(service).touch()
    return True


def has_recovered(service: Service) -> bool:
    """True once, at the first good start after that."""
    had_failed = _failure_mark(service).exists()
    _failure_mark(service).unlink(missing_ok=True)
    return had_failed


def _failure_mark(service: Service) -> Path:
    return state_folder(service.folder) / "cannot-start"


def nothing_to_plan(service: Service) -> str | None:
    """Why the service will sit idle, if it will."""
    if days_ahead(service):
        return None
    today, days = service.clock.today(), order_days(service.folder)
    newest = f" (the newest are for {days[-1]})" if days else ""
    needed = Watcher.of(service).look([today])[today].missing
    return (
        f"There are no orders for today or later{newest}. "
        f"Planning starts with {' and '.join(f'{table}/{today}.csv' for table in needed)}."
    )
