"""The report that people keep open: `reports/DAY.html`."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

from pmd.report import write_report
from pmd.service.config import Service
from pmd.store.health import plans_by_day


def write(service: Service, day: date, run_id: str) -> Path:
    is_first = not _page(service, day).exists()
    write_report(service.database, _page(service, day), run_id, live=True)
    if is_first and day <= service.clock.today():
        _mark_newest(service, day - timedelta(days=1), [f"There is a plan for {day}."])
    return _page(service, day)


def mark_out_of_date(service: Service, day: date, reasons: Sequence[str]) -> None:
    """While today has no plan, the floor works from the page of an earlier day."""
    if day <= service.clock.today() or _page(service, day).exists():
        _mark_newest(service, day, reasons)


def _mark_newest(service: Service, until: date, reasons: Sequence[str]) -> None:
    plans = plans_by_day(service.database)
    days = [day for day in plans if day <= until and _page(service, day).exists()]
    if day := max(days, default=None):
        run_id = plans[day]["run_id"]
        write_report(service.database, _page(service, day), run_id, live=True, out_of_date=reasons)


def _page(service: Service, day: date) -> Path:
    return service.folder / "reports" / f"{day}.html"
