"""Whether a plant gets a timetable, and what a plan by days leaves out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from pmd.domain.errors import Issue
from pmd.domain.plant import TIMETABLE_TABLE_NAMES
from pmd.ingest.messages import counted, listed
from pmd.ingest.sheets.sheet import Sheet
from pmd.settings.horizon import HorizonSettings

_WAITS = ["wait_minutes", "wait_hours"]
_NOT_ZERO = r".*[1-9].*"
_ON_THE_CLOCK = {
    "routings": dict.fromkeys(_WAITS, _NOT_ZERO),
    "machines": {"set_up_for": r".+", "like": r".+", "count": r"(?!1([.,]0*)?$).+"},
    "orders": {"due_time": r".+"},
}
"""The columns that only a timetable can honour, and the cells that make a difference."""
_LEFT_OUT = "a plan by days leaves out"
_KIND = "left out by days"


def wants_timetable(sheets: list[Sheet], has_floor_folder: bool, horizon: HorizonSettings) -> bool:
    if horizon.timetable is not None:
        return horizon.timetable
    return bool(horizon.now) or has_floor_folder or any(map(_needs_timetable, sheets))


def by_days(sheets: list[Sheet], horizon: HorizonSettings) -> tuple[list[Sheet], list[Issue]]:
    """The sheets without what only a timetable can honour, and a warning for each such thing."""
    issues = [
        sheet.issue(None, None, f"{_LEFT_OUT} {what}", _KIND, "warning")
        for sheet in sheets
        for what in _losses(sheet)
    ]
    if horizon.now:
        message = f"{_LEFT_OUT} now = {horizon.now}, and plans the whole day"
        issues.append(Issue("warning", "", message, kind=_KIND))
    kept = (sheet for sheet in sheets if sheet.table not in TIMETABLE_TABLE_NAMES)
    return list(map(_off_the_clock, kept)), issues


def present_moment(day: date, horizon: HorizonSettings) -> datetime | None:
    start = datetime.combine(day, time())
    return horizon.now and max(horizon.now.replace(microsecond=0), start)


def check_now(day: date, horizon: HorizonSettings) -> Iterator[Issue]:
    if horizon.now and (horizon.now.date() - day) >= timedelta(horizon.days):
        message = (
            f"now = {horizon.now} is after the horizon of {counted(horizon.days, 'day')} from "
            f"{day}; add a newer orders file, plan more days, or give an earlier moment"
        )
        yield Issue("error", "", message, kind="now is after the horizon")


def _needs_timetable(sheet: Sheet) -> bool:
    if sheet.table in TIMETABLE_TABLE_NAMES:
        # An export with no open work today still belongs to a plant that has a timetable.
        return sheet.form != "DataFrame" or len(sheet.cells) > 0
    return _has_only_clock_times(sheet) or bool(_columns_in_use(sheet))


def _has_only_clock_times(sheet: Sheet) -> bool:
    """In some row. Beside minutes or hours, a start and an end need no timetable."""
    if "start" not in sheet.cells:
        return False
    lengths = sheet.cells[sheet.cells.columns.intersection(["minutes", "hours"])]
    return bool((sheet.cells["start"].notna() & lengths.isna().all(axis="columns")).any())


def _columns_in_use(sheet: Sheet) -> list[str]:
    return [
        column
        for column, pattern in _ON_THE_CLOCK.get(sheet.table, {}).items()
        if column in sheet.cells
        and any(re.fullmatch(pattern, str(cell)) for cell in sheet.cells[column].dropna().unique())
    ]


def _losses(sheet: Sheet) -> Iterator[str]:
    if sheet.table in TIMETABLE_TABLE_NAMES and len(sheet.cells):
        yield "this whole file"
    if _has_only_clock_times(sheet):
        yield "when the shifts start and end, and counts their minutes on the day that they start"
    if columns := _columns_in_use(sheet):
        remark = ", and takes like machines for one" * ("count" in columns)
        remark += ", with any step that is done outside" * (sheet.table == "routings")
        yield listed(map(sheet.layout.header, columns)) + remark


def _off_the_clock(sheet: Sheet) -> Sheet:
    # Like machines that work in shifts still have all their minutes, so the count stays.
    unwanted = (_ON_THE_CLOCK.get(sheet.table, {}).keys() - {"count"}) & set(sheet.cells.columns)
    if not unwanted:
        return sheet
    cells = sheet.cells
    if waits := [column for column in _columns_in_use(sheet) if column in _WAITS]:
        cells = cells[cells["machine"].notna() | cells[waits].isna().all(axis="columns")]
    positions = {name: at for name, at in sheet.layout.positions.items() if name not in unwanted}
    layout = replace(sheet.layout, positions=positions)
    return replace(sheet, cells=cells.drop(columns=list(unwanted)), layout=layout)
