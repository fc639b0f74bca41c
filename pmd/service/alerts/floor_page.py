"""The report that people keep open: `reports/DAY.html`."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from pmd.report import write_report
from pmd.service.config import Service
from pmd.store.health import plans_by_day


def write(service: Service, day: date, run_id: str, out_of_date: Sequence[str] = ()) -> Path:
    page = service.folder / "reports" / f"{day}.html"
    write_report(service.database, page, run_id)
    return page


def mark_out_of_date(service: Service, day: date, reasons: Sequence[str]) -> None:
    """While today has no plan, the floor works from the page of an earlier day."""
    plans = plans_by_day(service.database)
    shown = max((each for each in plans if each <= day), default=None)
    if shown and (shown == day or day <= service.timetable.today()):
        write(service, shown, plans[shown]["run_id"], reasons)
