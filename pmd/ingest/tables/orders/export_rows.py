"""Exports whose rows are not one whole line each: blank order cells, and schedule lines."""

import pandas as pd

from pmd.ingest.messages import counted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.sheets.sheet import Sheet

REPEAT = "repeat"
"""A column of the cells. For a further schedule line, the row of its item's first."""

_ORDER_COLUMNS = [
    "order_id",
    "status",
    "order_status",
    "delivery_status",
    "percent_delivered",
    "customer",
    "vendor",
    "due",
    "priority",
]


def rows_of_lines(sheet: Sheet, cells: pd.DataFrame) -> pd.DataFrame:
    """Before they are parsed."""
    if sheet.layout.export.children:
        return _carried_down(sheet, cells)
    return _with_repeats(cells) if sheet.layout.export.repeats_lines else cells


def merge_schedule_lines(rows: Rows) -> None:
    """An item counts once, by its first date, unless each date has a quantity of its own."""
    if REPEAT not in rows.cells:
        if rows.sheet.layout.export.repeats_lines and "line" not in rows.cells:
            _doubt_repeats(rows)
        return
    first = rows.cells[REPEAT].dropna().astype("int64")
    split = first.index.union(pd.Index(first.unique()))
    scheduled = rows.column("scheduled_quantity")[split]
    if scheduled.notna().all() and not (rows.has("delivered") or rows.has("open_quantity")):
        rows.values.loc[split, "quantity"] = scheduled
        rows.notes.append(f"{counted(len(split), 'schedule line')} count by their own quantity")
        rows.leave_out(
            rows.values["quantity"].eq(0) & rows.cells[REPEAT].notna(), "it only confirms"
        )
        return
    if "due" in rows.values:
        dues = rows.values["due"].to_dict()
        for row, head in first.items():
            dues[head] = min(filter(None, (dues[head], dues[row])), default=None)
        rows.values["due"] = pd.Series(dues, dtype=object)
    rows.leave_out(rows.cells[REPEAT].notna(), "a further schedule line of the same item")


def _carried_down(sheet: Sheet, cells: pd.DataFrame) -> pd.DataFrame:
    export = sheet.layout.export
    starts_order = cells["order_id"].notna()
    first_row = cells.index.to_series().where(starts_order).ffill()
    continues = ~starts_order & first_row.notna()
    cells = cells.copy()
    for column in cells.columns.intersection([*_ORDER_COLUMNS, *export.filters]):
        if not export.child_of(sheet.layout.header(column)):
            lacking = continues & cells[column].isna()
            cells.loc[lacking, column] = cells.loc[first_row[lacking], column].to_numpy()
    return cells


def _with_repeats(cells: pd.DataFrame) -> pd.DataFrame:
    key = list(cells.columns.intersection(["order_id", "line", "product", "quantity"]))
    if not {"line", "schedule_line"} & set(cells.columns) or "quantity" not in key:
        return cells
    whole = cells.dropna(subset=key)
    groups = [whole[name] for name in key]
    if "line" not in key:
        # Without the item's number, a schedule line that is seen again starts another item.
        groups.append(whole.groupby([*key, "schedule_line"], sort=False, dropna=False).cumcount())
    by_item = whole.index.to_series().groupby(groups, sort=False)
    count = by_item.cumcount()
    if not (further := count.index[count > 0]).size:
        return cells
    cells = cells.assign(**{REPEAT: by_item.transform("first")[further].astype(object)})
    if "line" in key:
        numbers = zip(cells.loc[further, "line"], count[further], strict=True)
        cells.loc[further, "line"] = [f"{line}/{number + 1}" for line, number in numbers]
    return cells


def _doubt_repeats(rows: Rows) -> None:
    key = rows.cells.columns.intersection(["order_id", "product", "quantity"])
    repeated = rows.cells[key].dropna().duplicated()
    if repeated.any() and "schedule_line" not in rows.cells:
        message = (
            "repeats an order, material and quantity, and counts as another line; if it is a "
            'schedule line, export "Sales Document Item" too'
        )
        rows.warn(repeated.index[repeated][0], None, message, "repeated line")
