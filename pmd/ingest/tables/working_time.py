"""The minutes that a row of a capacity file or of the calendar gives its machine."""

import re
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.in_force import inactive
from pmd.ingest.tables.times import check_time_unit, columns_of, minutes_of, unit_of
from pmd.ingest.values.exact import exact, shown

_FOR_A_SHIFT = re.compile(r"shift|schicht|班", re.IGNORECASE)


def working_minutes(rows: Rows) -> pd.Series:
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
