"""Work orders that say how much of them is in stock already.

An ERP books pieces some time after their last step, and may take their components only then.
"""

from collections import Counter, defaultdict
from datetime import date
from fractions import Fraction
from typing import Any

import pandas as pd

from pmd.ingest.messages import counted
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.steps import Routes
from pmd.ingest.values.exact import exact


def still_to_make(
    rows: Rows, tables: dict[str, pd.DataFrame], routes: Routes, day: date
) -> dict[str, pd.DataFrame]:
    """The tables that change. Finished pieces leave their work order, and those that are not yet
    in stock arrive on the planning day."""
    orders = tables["work_orders"].copy()
    quantities = dict(by_row(orders["quantity"]))
    progress = tables.get("progress", pd.DataFrame()).copy()
    reports: dict[str, list[dict[Any, Any]]] = defaultdict(list)
    for report in progress.reset_index().to_dict("records"):
        reports[report["work_order"]].append(report)
    arrivals, drawn, idle = [], Counter[str](), []
    figures = ("work_order", "item", "quantity", "received", "made", "scrapped", "backflushed")
    for row, name, item, written, received, made, scrapped, is_backflushed in rows.records(
        *figures
    ):
        if received is None or not written or (ordered := quantities[row]) is None:
            continue
        size = Fraction(ordered) / Fraction(written)
        received, made, scrapped = (
            int(Fraction(x or 0) * size) for x in (received, made, scrapped)
        )
        own, last = reports[name], routes.steps(item)[-1:]
        made = max(made, received, sum(x["quantity"] for x in own if x["step"] in last))
        lost = sum(report["scrapped"] for report in own)
        rest = max(int(ordered) - made - max(scrapped - lost, 0), 0)
        if rest <= lost:
            rest = 0
        orders.at[row, "quantity"] = rest
        if made > received:
            arrivals.append((item, day, exact(made - received), f"{name}, made"))
        is_started, taken = False, Counter[str]()
        for report in own:
            part = min(report["quantity"], made - taken[report["step"]])
            taken[report["step"]] += part
            progress.at[report["index"], "quantity"] = left = report["quantity"] - part
            if rest and (left or report["scrapped"] or report["running"]):
                is_started = True
            else:
                idle.append(report["index"])
        if is_backflushed:
            drawn[item] += made - received + rest * is_started
    changed = {
        "work_orders": orders[orders["quantity"].ne(0)],
        "progress": progress.drop(index=idle),
    }
    if arrivals:
        new = pd.DataFrame(
            arrivals, columns=["item", "date", "quantity", "reference"], dtype=object
        )
        changed["receipts"] = pd.concat([tables.get("receipts"), new], ignore_index=True)
        rows.notes.append(f"{counted(len(new), 'order')} with pieces made, and not yet in stock")
    if drawn.total() and {"items", "bom"} <= tables.keys():
        changed["items"] = _less_components(tables["items"], tables["bom"], drawn)
        rows.notes.append("the components of work under way are taken off the stock")
    return changed


def _less_components(items: pd.DataFrame, bom: pd.DataFrame, pieces: Counter[str]) -> pd.DataFrame:
    used: dict[str, Fraction] = defaultdict(Fraction)
    is_drawn = bom["parent"].isin(pieces) & bom["valid_from"].isna()
    for parent, component, each, *_ in bom[is_drawn].to_numpy():
        used[component] += Fraction(each or 0) * pieces[parent]
    stock = [
        exact(max(Fraction(on_hand or 0) - used[item], Fraction(0))) if item in used else on_hand
        for item, on_hand in zip(items["item"], items["on_hand"], strict=True)
    ]
    return items.assign(on_hand=pd.Series(stock, items.index, object))
