"""The order book: each file's lines, amended, numbered and held to the products."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.erp.signature import split_code
from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, quoted
from pmd.ingest.sheets.rows import MISSHAPEN, Rows, serial_key
from pmd.ingest.tables.amendments import amended
from pmd.ingest.tables.orders.demand import purchase_faults, reasons_left_out
from pmd.ingest.tables.orders.export_rows import merge_schedule_lines
from pmd.ingest.tables.orders.quantities import line_figures
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.values.numbers import AMBIGUOUS
from pmd.settings.input import InputSettings

_CANCELLED = "cancelled by a quantity of 0"
_MAY_RESUME = ("held", "draft", _CANCELLED)
_PASSED_ON = ("order_id", "line", "product", "priority", "due", "customer", "due_time")


def open_lines(
    files: Sequence[Rows], catalogue: Catalogue, settings: InputSettings
) -> tuple[pd.DataFrame, list[Issue]]:
    """The sound, open lines, and all that there is to say about the others."""
    book, issues = amended(files, [_lines(rows, catalogue, settings) for rows in files])
    book["line"] = _line_numbers(book)
    is_open = book["left_out"].isna()
    for source, rows in enumerate(files):
        if purchases := list(purchase_faults(rows, settings)):
            issues += purchases
            continue
        own = book[book["source"] == source]
        counting = own[own["left_out"].isna()].set_index("row")
        catalogue.check_ordered(rows, counting["product"], counting["margin"])
        # What is wrong with a closed or replaced line does not matter, if that can be trusted.
        counting_rows = set(counting.index) if rows.faults else set()
        faults = [f for f in rows.faults if f.row in counting_rows or f.kind == MISSHAPEN]
        is_open[own.index[own["row"].isin([fault.row for fault in faults])]] = False
        issues += _skipped(faults, own, source > 0) if settings.skip_bad_orders else faults
        issues += _left_out(rows, own, source > 0)
    if not is_open.any() and not any(issue.severity == "error" for issue in issues):
        message = "there are no open order lines, so the plan is empty"
        issues.append(files[0].sheet.issue(None, None, message, "empty order book", "warning"))
    return book[is_open].reset_index(drop=True), issues


def typed_orders(lines: pd.DataFrame, products: pd.DataFrame) -> pd.DataFrame:
    """Open lines in the form of `Plant.orders`."""
    quantity = lines["quantity"].astype("float64")
    least = np.minimum(lines["min_quantity"].astype("float64").fillna(0), quantity)
    kind: Any = "float64" if (quantity % 1).any() or (least % 1).any() else "int64"
    margins = dict(zip(products["product"], products["margin"], strict=True))
    product_margin = map_distinct(margins.get, lines["product"])
    codes, days = pd.factorize(lines["due"])
    due = np.array([*days, None], dtype="datetime64[D]").astype("datetime64[s]")[codes]
    optional = {
        "late_cost": lines["late_cost"],
        "due_time": lines["due_time"].astype("float64").astype("Int64"),
    }
    return (
        lines[["order_id", "line", "product"]]
        .astype("str")
        .assign(
            quantity=quantity.astype(kind),
            min_quantity=least.astype(kind),
            margin=lines["margin"].fillna(product_margin),
            priority=lines["priority"].astype("float64").astype("Int64"),
            due=due,
            customer=lines["customer"].astype("str"),
            **{name: column for name, column in optional.items() if column.notna().any()},
        )
    )


def _lines(rows: Rows, catalogue: Catalogue, settings: InputSettings) -> pd.DataFrame:
    """One file's lines, with their open quantity and any reason to leave them out."""
    merge_schedule_lines(rows)
    lines = pd.DataFrame({name: rows.column(name) for name in _PASSED_ON}, dtype=object)
    for row in lines.index[
        lines["due_time"].notna() & rows.is_blank("due") & ("due" in rows.values)
    ]:
        rows.fault(
            row, "due_time", "has no date beside it; fill in the due date", "time without a day"
        )
    known = catalogue.names("products") or ()
    lines["product"] = map_distinct(partial(_product_code, known), lines["product"])
    lines = lines.assign(**line_figures(rows, lines["product"], catalogue))
    left_out = reasons_left_out(rows, settings)
    left_out[left_out.isna() & rows.column("quantity").eq(0)] = _CANCELLED
    is_cut = rows.column("cancelled_quantity").astype("float64") > 0
    left_out[left_out.isna() & lines["quantity"].eq(0) & is_cut] = "the rest is cancelled"
    left_out[left_out.isna() & lines["quantity"].eq(0)] = "delivered in full"
    left_out[left_out.index.isin(list(rows.sheet.misshapen))] = None
    return lines.assign(left_out=left_out, is_over=left_out.notna() & ~left_out.isin(_MAY_RESUME))


def _product_code(products: Container[str], name: str) -> str:
    """`[CODE] Name` as one of its parts, where that is a product and the whole is not."""
    return next((part for part in (name, *split_code(name)) if part in products), name)


def _line_numbers(book: pd.DataFrame) -> pd.Series:
    """A line without a number gets its position in the order, or the next number that is free."""
    unnumbered = book["line"].isna()
    if not unnumbered.any():
        return book["line"]
    position = book.groupby("order_id", sort=False, dropna=False).cumcount() + 1
    lines = book["line"].fillna(map_distinct(str, position))
    numbered = book[~unnumbered & book["order_id"].isin(book.loc[unnumbered, "order_id"])]
    taken = set(zip(numbered["order_id"], map(serial_key, numbered["line"]), strict=True))
    mixed = book.loc[unnumbered & book["order_id"].isin(numbered["order_id"]), "order_id"]
    for at, order in zip(mixed.index, mixed, strict=True):
        number = position[at]
        while (order, str(number)) in taken:
            number += 1
        taken.add((order, str(number)))
        lines[at] = str(number)
    return lines


def _skipped(faults: list[Issue], lines: pd.DataFrame, is_amendment: bool) -> Iterator[Issue]:
    """One warning for each faulty line. How to read a whole column is no one line's fault."""
    by_row = defaultdict(list)
    for fault in faults:
        if fault.kind == AMBIGUOUS:
            yield fault
        else:
            by_row[fault.row].append(fault)
    faulty = lines.loc[lines["row"].isin(by_row), ["row", "order_id", "replaces"]]
    known: dict[int | None, Any] = {line[0]: line[1:] for line in faulty.to_numpy().tolist()}
    for row, (first, *others) in by_row.items():
        order, replaces = known.get(row, (None, False))
        subject = f"a line of order {quoted(order)}" if isinstance(order, str) else "the line"
        if replaces:
            subject += ", and the earlier line that it replaces"
        elif is_amendment:
            subject += " (any earlier line that it was meant to change is planned unchanged)"
        causes = [first.message, *(f"{fault.column_name}: {fault.message}" for fault in others)]
        message = f"skipped {subject}: {' | '.join(causes)}"
        yield replace(first, severity="warning", message=message, kind="skipped order")


def _left_out(rows: Rows, lines: pd.DataFrame, is_amendment: bool) -> Iterator[Issue]:
    for reason, count in lines["left_out"].value_counts(sort=False).items():
        message = f"{counted(count, 'line')} left out: {reason}"
        yield rows.sheet.issue(None, None, message, "lines left out", "info")
    if is_amendment:
        idle = lines[lines["left_out"].eq(_CANCELLED) & ~lines["replaces"]]
        for row, order, product in idle[["row", "order_id", "product"]].to_numpy().tolist():
            message = (
                f"cancels nothing: no earlier file has this line of order {quoted(order)} "
                f"for {quoted(product)}"
            )
            yield rows.sheet.issue(row, None, message, "cancels nothing", "warning")
