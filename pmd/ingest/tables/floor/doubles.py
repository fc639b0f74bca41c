"""Open work orders that stand in receipts.csv or released/ as well, and must count once."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

import pandas as pd

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows

_KIND = "work order listed twice"


def receipts_without(rows: Rows, receipts: pd.DataFrame, work_orders: pd.DataFrame) -> pd.DataFrame:
    """A receipt with no reference is known by its item, and all or the rest of its quantity."""
    named = set(zip(work_orders["item"], work_orders["work_order"], strict=True))
    unclaimed = work_orders[~work_orders["work_order"].isin(receipts["reference"].dropna())]
    sized: dict[tuple[str, object], list[str]] = {}
    figures = unclaimed.reindex(columns=["work_order", "item", "quantity", "received"]).fillna(0)
    for name, item, quantity, received in figures.to_numpy():
        for size in {Fraction(quantity), Fraction(quantity) - Fraction(received)}:
            sized.setdefault((item, size), []).append(name)
    doubles = []
    own = receipts[receipts["item"].isin(work_orders["item"])]
    for row, item, quantity, name in own[["item", "quantity", "reference"]].itertuples(name=None):
        if (item, name) in named:
            cause = f"{quoted(name)} is an open work order, which brings these pieces"
        elif name is None and sized.get((item, quantity)) and _is_a_file(rows):
            cause = (
                f"the open work order {quoted(sized[item, quantity].pop())} is for as many of "
                f"{quoted(item)}; if these are others, give the row a reference"
            )
        else:
            continue
        rows.warn(row, None, f"left out: {cause}", _KIND)
        doubles.append(row)
    return receipts.drop(index=doubles)


def leave_out_released(rows: Rows, work_orders: pd.DataFrame, lot_sizes: Mapping[str, int]) -> None:
    """Lots with no work order's name are those of their item's, as far as these cover them."""
    names = rows.column("work_order")
    is_double = names.isin(work_orders["work_order"])
    lots: Counter[str] = Counter()
    unclaimed = work_orders[~work_orders["work_order"].isin(names.dropna())]
    for item, quantity in unclaimed[["item", "quantity"]].dropna().to_numpy():
        lots[item] += -(-int(quantity) // int(lot_sizes.get(item) or 1))
    nameless = rows.values[names.isna() & rows.values["item"].isin(lots) & _is_a_file(rows)]
    for item, own in nameless.groupby("item"):
        is_covered = own.groupby("step")["lots"].sum().max() <= lots[str(item)]
        is_double[own.index] = is_covered
        if not is_covered:
            message = (
                f"counts on top of the open work orders for {quoted(item)}, which have fewer lots; "
                "if some are the same, name them in a work_order column"
            )
            rows.warn(own.index[0], None, message, _KIND)
    for row in is_double.index[is_double]:
        message = "left out: these lots are an open work order's"
        advice = "; if they are others, name them in a work_order column" * (names[row] is None)
        rows.warn(row, None, message + advice, _KIND)
    rows.leave_out(is_double, "among the open work orders")


def _is_a_file(rows: Rows) -> bool:
    """What a `Plant`'s tables hold has been told apart already."""
    return rows.sheet.form != "DataFrame"
