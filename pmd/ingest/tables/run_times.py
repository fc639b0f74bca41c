"""The minutes that a lot takes at a step, however its routing states them."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from math import ceil, floor

import pandas as pd

from pmd.ingest.messages import quoted, setting
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.times import check_time_unit, columns_of, minutes_of, unit_of
from pmd.ingest.values.exact import Amount, exact, shown

RUN_TIMES = ("{}_per_lot", "{}_per_piece", "run_{}")
_WHOLE_LOTS = "lots that do not divide a cycle evenly leave a part of it empty"


def cycle_times(rows: Rows, lot_sizes: Mapping[str, int | None]) -> tuple[pd.Series, pd.Series]:
    """By row, the minutes of a cycle and the lots that it takes. A blank is one lot."""
    sizes = pd.Series(
        [lot_sizes.get(item) or 1 for item in rows.values["item"]], rows.values.index, object
    )
    lots, pieces = rows.column("lots_per_cycle").copy(), rows.column("pieces_per_cycle")
    in_cycles = lots.fillna(1).ne(1) | pieces.fillna(1).ne(1)
    if not in_cycles.any():
        return _minutes_per_lot(rows, sizes), lots
    for column in (*columns_of(rows, "{}_per_piece"), "pieces_per_hour", "per"):
        for row in lots.index[in_cycles & ~rows.is_blank(column)]:
            message = "cannot stand beside a cycle's size; give one cycle's time, as run_minutes"
            rows.fault(row, column, message, "unclear time")
    minutes = _minutes_per_lot(rows, sizes.mask(in_cycles, 1)).copy()
    for row, size in by_row(pieces[pieces.fillna(1).ne(1)]):
        if lots[row] is not None:
            message = "and lots_per_cycle both give the cycle's size; keep one"
            rows.fault(row, "pieces_per_cycle", message, "unclear time")
        share = Fraction(size) / Fraction(sizes[row])
        lots[row] = max(floor(share), 1)
        minutes[row] = minutes[row] and exact(Fraction(minutes[row]) * ceil(1 / share))
        if 1 not in (share.numerator, share.denominator) and _WHOLE_LOTS not in rows.notes:
            rows.notes.append(_WHOLE_LOTS)
    rows.notes.append("where a cycle has a size, the time is a cycle's, however full it is")
    return minutes, lots


def _minutes_per_lot(rows: Rows, sizes: pd.Series) -> pd.Series:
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
    stated_for = rows.column("per").where(rows.column("per").notna(), rows.column("lot_size"))
    stated_for = stated_for.mask(rows.column("pieces_per_cycle").eq(1) & stated_for.isna(), 1)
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
