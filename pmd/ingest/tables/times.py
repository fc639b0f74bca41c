"""Times in minutes, whichever unit their header or their row names."""

from fractions import Fraction
from functools import cache

import pandas as pd

from pmd.ingest.formats.cells import Broken, map_distinct
from pmd.ingest.messages import quoted, setting
from pmd.ingest.sheets.columns import is_unitless_time
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.values.exact import Amount, exact, shown
from pmd.ingest.values.units import minutes_in
from pmd.schemas.tables import TIME_UNITS

_ROUNDING = Fraction(1, 2)  # Hours beside minutes are often rounded to two places.


def columns_of(rows: Rows, pattern: str) -> list[str]:
    """Those of `setup_minutes`, `setup_hours` and so on that the file has, for `setup_{}`."""
    return [name for name in map(pattern.format, TIME_UNITS) if name in rows.values]


def minutes_of(
    rows: Rows, pattern: str, unit_column: str = "time_unit", likely_unit: str | None = None
) -> pd.Series:
    """By row, None where blank. `likely_unit` is that of the file's other times."""
    minutes = rows.column(pattern.format("minutes"))
    for unit in TIME_UNITS[1:]:
        column = pattern.format(unit)
        if not rows.has(column):
            continue
        given = rows.values[column]
        if unit == "seconds":
            given = map_distinct(lambda seconds: exact(Fraction(seconds) / 60), given)
        if unit == "time":
            given = _in_named_unit(rows, pattern, unit_column, likely_unit)
        elif column != "hours":
            rows.notes.append(f"{rows.header(column)} is in {unit}")
        for row in minutes.index[minutes.notna() & given.notna()]:
            if abs(Fraction(minutes[row]) - Fraction(given[row])) > _ROUNDING:
                message = (
                    f"{quoted(shown(minutes[row]))} minutes are not the "
                    f"{quoted(rows.cells.at[row, column])} {unit} beside them; give the whole time "
                    "in one of the two"
                )
                rows.fault(row, columns_of(rows, pattern)[0], message, "times disagree")
        minutes = minutes.where(minutes.notna(), given)
    return minutes


def unit_of(rows: Rows, *patterns: str) -> str | None:
    """The first unit that one of these times has in its header."""
    stated = (
        unit for unit in TIME_UNITS[:-1] for name in patterns if name.format(unit) in rows.values
    )
    return next(stated, None)


def _in_named_unit(
    rows: Rows, pattern: str, unit_column: str, likely_unit: str | None
) -> pd.Series:
    column = pattern.format("time")
    times = rows.values[column]
    counts = times.notna() & times.ne(0)
    if not counts.any():
        return times
    if rows.has(unit_column):
        units = rows.values[unit_column][counts]
        rows.require(unit_column, counts & rows.is_blank(unit_column))
        rows.notes.append(f"{rows.header(column)} is in the unit of {rows.header(unit_column)}")
    else:
        mapping = f"{pattern.format(likely_unit or 'minutes')} = {rows.header(column)}"
        advice = "put minutes, hours or seconds in the header, or set, for example, " + setting(
            mapping, f"input.columns.{rows.sheet.table}"
        )
        if likely_unit is None:
            rows.fault_column(column, f"does not say its unit; {advice}", "time without a unit")
        else:
            message = f"is read in {likely_unit}, like the time beside it; to settle that, {advice}"
            rows.warn(rows.sheet.header_row, column, message, "time without a unit")
        units = pd.Series(likely_unit, times.index[counts], object)
    factors = rows.convert(unit_column, units, minutes_in_unit)
    product = cache(lambda time, factor: exact(Fraction(time) * (factor or 1)))
    minutes = times.copy()
    minutes[counts] = list(map(product, times[counts], factors))
    return minutes


def check_time_unit(rows: Rows, column: str, stated: str | None) -> None:
    """A column of time units must not contradict a header, unless it has a time of its own."""
    if not stated or not rows.has(column) or any(map(is_unitless_time, rows.values.columns)):
        return
    factors = rows.convert(column, rows.values[column], minutes_in_unit).dropna()
    for row in factors.index[~factors.isin([minutes_in(stated)])]:
        message = (
            f"{quoted(rows.values.at[row, column])} is not the {stated} that the time's header "
            "names; correct the one that is wrong"
        )
        rows.fault(row, column, message, "times disagree")


def minutes_in_unit(unit: str) -> Fraction | Broken:
    message = f"{quoted(unit)} is no fixed time; state the time in minutes, hours or seconds"
    return minutes_in(unit) or Broken(message, "unknown time unit")


def setup_minutes(rows: Rows, likely_unit: str | None = None) -> pd.Series:
    """By row, setup and cleanup together."""
    unit_column = "setup_time_unit" if rows.has("setup_time_unit") else "time_unit"
    setup = minutes_of(rows, "setup_{}", unit_column, likely_unit)
    cleanup = minutes_of(rows, "cleanup_{}", unit_column, likely_unit)
    if not cleanup.fillna(0).ne(0).any():
        return setup
    rows.notes.append("cleanup counts as setup")
    return pd.Series(map(plus, setup, cleanup), setup.index, object)


def plus(first: Amount | None, second: Amount | None) -> Amount | None:
    if first is None or not second:
        return second if first is None else first
    return exact(Fraction(first) + Fraction(second))
