"""The time that a row of a capacity file or of the calendar gives its machine."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import pandas as pd

from pmd.domain.open_time import DAY_SECONDS
from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.in_force import inactive
from pmd.ingest.tables.times import check_time_unit, columns_of, minutes_of, unit_of
from pmd.ingest.values.clock import clock_text, seconds_of_day
from pmd.ingest.values.exact import Amount, exact, shown, total
from pmd.ingest.vocabulary.words import fold

_FOR_A_SHIFT = re.compile(r"shift|schicht|班", re.IGNORECASE)
_CLOSED = ("closed", "off", "holiday", "shutdown", "frei", "geschlossen", "休息")
_BARE_HOUR = re.compile(r"[1-9]\d?(?:[:.]\d\d)?")
_NOON = DAY_SECONDS // 2
_ENDS_EARLY = "a shift with fewer working minutes than its times allow ends early"


class Shift(NamedTuple):
    owner: str
    """The machine, group or resource that the row names."""
    minutes: Amount | None
    """None if the cell is faulty."""
    start: int | None
    """In seconds from 00:00. None for plain minutes."""
    rows: Rows
    row: int


Shifts: TypeAlias = tuple[Shift, ...]
"""Those of one day."""


def minutes_in_all(shifts: Shifts) -> Amount | None:
    return shifts[0].minutes if len(shifts) == 1 else total(one.minutes or 0 for one in shifts)


def shifts_in(rows: Rows) -> list[Shift]:
    """One for each row."""
    records = zip(rows.records("machine", "start"), _working_minutes(rows), strict=True)
    return [Shift(name, minutes, start, rows, row) for (row, name, start), minutes in records]


def report_overlap(earlier: Shift, later: Shift) -> None:
    def hours(shift: Shift) -> str:
        start = shift.start or 0
        return f"{clock_text(start)} to {clock_text(start + int((shift.minutes or 0) * 60))}"

    other = earlier.rows.sheet
    place = (
        f"{other.file}, " * (earlier.rows is not later.rows) + f"row {other.file_row(earlier.row)}"
    )
    message = (
        f"the shift of {quoted(later.owner)} from {hours(later)} overlaps that from "
        f"{hours(earlier)} in {place}; change the times or the days of one"
    )
    later.rows.fault(later.row, "start", message, "shifts overlap")


def read_clock_times(rows: Rows, is_timetable: bool) -> None:
    """Turns each row's start into seconds, and its end into minutes if it states none."""
    if "start" not in rows.values and "end" not in rows.values:
        return
    times = rows.cells.columns.intersection(["start", "end"])
    is_closed = map_distinct(fold, rows.cells[times[0]]).isin(_CLOSED)
    rows.cells.loc[is_closed, times] = None
    lacks_length = rows.is_blank("minutes") & rows.is_blank("hours")
    counts = lacks_length | is_timetable
    has_clock = counts & ~(rows.is_blank("start") & rows.is_blank("end"))
    for column in ("start", "end"):
        rows.require(column, has_clock & rows.is_blank(column))
        cells = rows.column(column).where(has_clock, None)
        rows.values[column] = rows.convert(column, cells, seconds_of_day)
    if not has_clock.any() and not lacks_length.all():
        return
    stated = rows.column("minutes").where(rows.column("minutes").notna(), rows.column("hours"))
    if "minutes" not in rows.values and "hours" not in rows.values:
        stated[:] = Decimal(0)  # A row with no times closes the day.
    minutes = rows.column("minutes").copy()
    for row, start, end, percent in rows.records("start", "end", "efficiency"):
        if start is None or end is None:
            minutes[row] = Decimal(0) if has_clock[row] else stated[row]
            continue
        _warn_if_doubtful(rows, row, start, end)
        whole = exact(Fraction((end - start) % DAY_SECONDS or DAY_SECONDS, 60))
        minutes[row] = length = whole if lacks_length[row] else stated[row] or Decimal(0)
        working = Fraction(length) * Fraction(100 if percent is None else percent) / 100
        if working > Fraction(whole) + 1:  # Hours are often rounded.
            message = (
                f"the shift has {shown(whole)} minutes, and the row gives it {shown(working)}; put "
                "a count of like machines, or an efficiency above 100%, in machines.csv"
            )
            rows.fault(row, "end", message, "longer than its shift")
        elif working < Fraction(whole) - 1 and _ENDS_EARLY not in rows.notes:
            rows.notes.append(_ENDS_EARLY)
        elif percent is None:
            minutes[row] = min(length, whole)
    rows.values["minutes"] = minutes
    rows.values = rows.values.drop(columns="hours", errors="ignore")
    rows.cells = rows.cells.assign(minutes=minutes.where(lacks_length | minutes.notna(), "")).drop(
        columns="hours", errors="ignore"
    )


def _warn_if_doubtful(rows: Rows, row: int, start: int, end: int) -> None:
    """People write 8 to 5 for a day's work, and 0:00 to 0:00 for none."""
    if start == end == 0:
        advice = "write 24:00 to confirm it, or leave both times blank for a day off"
    elif end < start <= _NOON and _BARE_HOUR.fullmatch(str(rows.cells.at[row, "end"])):
        advice = f"write {clock_text(end)} to confirm it, or {clock_text(end + _NOON)}"
    else:
        return
    hours = shown(Fraction(DAY_SECONDS + end - start, 3600))
    message = f"is taken to be on the next day, so the shift lasts {hours} hours; {advice}"
    rows.warn(row, "end", message, "doubtful shift")


def _working_minutes(rows: Rows) -> pd.Series:
    """By row: the time of all its shifts, less downtime, times efficiency."""
    column = "minutes" if "minutes" in rows.values else "hours"
    if rows.values.shape[1] == 2 and rows.values[column].notna().all():
        return rows.values[column]  # A horizon reads hundreds of such files.
    is_down = inactive(rows)
    for row in is_down.index[rows.is_blank("minutes") & rows.is_blank("hours") & ~is_down]:
        message = "is blank; write the machine's time, or 0 if it is down"
        rows.fault(row, column, message, "blank cell")
    minutes = minutes_of(rows, "{}")
    check_time_unit(rows, "time_unit", unit_of(rows, "{}"))
    shifts = _shifts(rows, column)
    downtime = minutes_of(rows, "downtime_{}", likely_unit=unit_of(rows, "{}"))
    efficiency = rows.column("efficiency")
    for applies, note in (
        (is_down.any(), "a machine that is not active has no time"),
        (downtime.fillna(0).ne(0).any(), "downtime is taken off"),
        (
            efficiency.fillna(100).ne(100).any(),
            f"time is multiplied by {rows.header('efficiency')}",
        ),
    ):
        rows.notes += [note] * bool(applies)
    result = []
    for row, time, count, lost, percent in zip(
        minutes.index, minutes, shifts, downtime, efficiency, strict=True
    ):
        if time is not None:
            whole = Fraction(time) * Fraction(1 if count is None else count)
            if whole and lost and lost > whole:
                message = f"{shown(lost)} minutes are more than the machine's {shown(whole)}"
                rows.fault(row, columns_of(rows, "downtime_{}")[0], message, "too much downtime")
            running = max(whole - Fraction(lost or 0), Fraction(0))
            time = exact(running * Fraction(100 if percent is None else percent) / 100)
        result.append(time)
    return pd.Series(result, minutes.index, object).mask(is_down, Decimal(0))


def _shifts(rows: Rows, column: str) -> pd.Series:
    """By row, how many times its time counts; None for once."""
    shifts, header = rows.column("shifts"), rows.sheet.layout.header(column)
    if not _FOR_A_SHIFT.search(header):
        if (
            shifts.fillna(1).gt(1).any()
            or (shifts.eq(0) & rows.values[column].fillna(0).ne(0)).any()
        ):
            message = (
                f"does not say whether {quoted(header)} is for one shift or for all. If for one, "
                "call "
                f'it "{column} per shift"; if for all, {rows.sheet.how_to_ignore("shifts")}'
            )
            rows.fault_column("shifts", message, "unclear shifts")
        return rows.column("none")
    if rows.has("shifts"):
        rows.require("shifts")
        rows.notes.append(f"time is multiplied by {rows.header('shifts')}")
    return shifts
