"""The minutes that a lot takes at a step, however its routing states them."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

import pandas as pd

from pmd.ingest.messages import quoted, setting
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.times import check_time_unit, columns_of, minutes_of, unit_of
from pmd.ingest.values.exact import Amount, exact, shown

RUN_TIMES = ("{}_per_lot", "{}_per_piece", "run_{}")


def minutes_per_lot(rows: Rows, lot_sizes: Mapping[str, int | None]) -> pd.Series:
    """By row. A time for each lot and one for each piece add up."""
    columns = [name for pattern in RUN_TIMES for name in columns_of(rows, pattern)]
    columns += ["pieces_per_hour"] * ("pieces_per_hour" in rows.values)
    is_outside = rows.is_blank("machine") & ~(
        rows.is_blank("wait_minutes") & rows.is_blank("wait_hours")
    )
    rows.require(columns[0], rows.cells[columns].isna().all(axis="columns") & ~is_outside)
    per_lot, per_piece, run = (minutes_of(rows, pattern) for pattern in RUN_TIMES)
    check_time_unit(rows, "time_unit", unit_of(rows, *RUN_TIMES))
    check_time_unit(rows, "setup_time_unit", unit_of(rows, "setup_{}"))
    sizes = pd.Series(
        [lot_sizes.get(item) or 1 for item in rows.values["item"]], per_lot.index, object
    )
    stated_for = rows.column("per").where(rows.column("per").notna(), rows.column("lot_size"))
    _check_basis(rows, sizes, stated_for, per_lot, per_piece, run)
    rate, efficiency = rows.column("pieces_per_hour"), rows.column("efficiency")
    if all(column.isna().all() for column in (per_piece, run, rate, efficiency)):
        return per_lot
    _note(rows, per_piece, run)

    @cache
    def minutes(size: int, *figures: Amount | None) -> Amount | None:
        lot, piece, per, run, run_for, rate, efficiency = (Fraction(x or 0) for x in figures)
        # Where a piece's time is given in several ways, they state the same time.
        each = piece / (per or 1) or (run / (run_for or 1) if not lot else 0)
        each = each or (60 / rate if rate and not lot else 0)
        return exact((lot + size * each) * 100 / (efficiency or 100))

    figures = (per_lot, per_piece, rows.column("per"), run, stated_for, rate, efficiency)
    return pd.Series(map(minutes, sizes, *figures), per_lot.index, object)


def _note(rows: Rows, per_piece: pd.Series, run: pd.Series) -> None:
    if per_piece.notna().any() or rows.has("pieces_per_hour"):
        rows.notes.append("a lot takes its lot size times the time for a piece")
    for column, times in (("per", per_piece.fillna(run)), ("lot_size", run)):
        if rows.column(column)[times.notna()].fillna(1).ne(1).any():
            rows.notes.append(f"times are for {rows.header(column)} pieces")
    if rows.column("efficiency").fillna(100).ne(100).any():
        rows.notes.append(f"run times are divided by {rows.header('efficiency')}")


def _check_basis(
    rows: Rows,
    sizes: pd.Series,
    stated_for: pd.Series,
    per_lot: pd.Series,
    per_piece: pd.Series,
    run: pd.Series,
) -> None:
    """Refuses a time of which it is unclear how many pieces it is for."""
    stated = per_lot.notna() | per_piece.notna()
    for column in columns_of(rows, "run_{}"):
        if (run.fillna(0).ne(0) & ~stated & stated_for.isna() & sizes.ne(1)).any():
            unit = column.removeprefix("run_")
            mapping = f"{unit}_per_piece or {unit}_per_lot = {rows.header(column)}"
            message = "does not say whether it is for a piece or a lot; rename it, or set "
            rows.fault_column(
                column, message + setting(mapping, "input.columns.routings"), "unclear time"
            )
        elif (run.fillna(0).ne(0) & stated).any():
            message = (
                "not read where a row has a time for a lot or a piece; "
                f"{rows.sheet.how_to_ignore(column)}"
            )
            rows.warn(rows.sheet.header_row, column, message, "column not read")
    column = "per" if rows.has("per") else "lot_size"
    differs = per_lot.notna() & per_piece.isna() & stated_for.fillna(1).gt(1) & stated_for.ne(sizes)
    for row in differs.index[differs]:
        message = (
            f"{quoted(shown(stated_for[row]))} is not the lot size of {sizes[row]}; if the time is "
            "for this many pieces, call it run_minutes, and otherwise "
            f"{rows.sheet.how_to_ignore(column)}"
        )
        rows.fault(row, column, message, "unclear time")
