"""What a service makes sure of before it starts anything."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from pmd.domain.errors import PmdError
from pmd.ingest import order_days
from pmd.service.config import Service
from pmd.service.ledger import Ledger
from pmd.service.state import address_file, state_folder
from pmd.store import previous_plan


@contextmanager
def sole_service(service: Service) -> Iterator[None]:
    """The operating system holds the lock, so a killed service does not block the next."""
    state = state_folder(service.folder)
    state.mkdir(exist_ok=True)
    lock = FileLock(state / "service.lock")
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
    previous_plan(service.database, service.timetable.today())


def forget_lost_plans(service: Service) -> None:
    """The database may have been replaced, or restored from a backup, since the last start."""
    ledger = Ledger(service.folder)
    for day in service.days_ahead():
        entry = ledger.entry(day)
        if entry and entry.status == "planned" and not previous_plan(service.database, day):
            ledger.forget(day)


def nothing_to_plan(service: Service) -> str | None:
    """Why the service will sit idle, if it will."""
    if service.days_ahead():
        return None
    today, days = service.timetable.today(), order_days(service.folder)
    newest = f" (the newest are for {days[-1]})" if days else ""
    return (
        f"There are no orders for today or later{newest}. "
        f"Planning starts when orders/{today}.csv and capacity/{today}.csv arrive."
    )
