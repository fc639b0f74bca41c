"""The summary's short tables."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from pmd.domain.result import Result
from pmd.report import wording
from pmd.report.formats import AMOUNT, counted, short_day

_TEXT = {"Order", "Product", "Due", "Complete", "Limited by", "Machine", "Material", "Item"}
_TEXT |= {"Order by", "Needed on", "Why"}
_FULL = 0.95


class SummaryTable(NamedTuple):
    title: str
    """Says so if rows are left out."""
    headers: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    numeric: tuple[str, ...]
    """The headers of the columns to align right."""


def tables_of(result: Result, most: int) -> list[SummaryTable]:
    makers = [_late_lines, _purchases, _shortages, _mix, _machines]
    tables = [make(result, most) for make in makers + [_materials] * (result.days == 1)]
    return [table for table in tables if table.rows]


def _how_late(line: Mapping[Any, Any]) -> str:
    days = line["days_late"]
    return f"{counted(days, 'day')} late" if days else f"late at {line['complete_at']:%H:%M}"


def _late_lines(result: Result, most: int) -> SummaryTable:
    lines = result.promises[result.promises["status"].isin(["late", "unfinished"])]
    lines = lines.assign(
        lost=(lines["ordered"] - lines["planned"]) * lines["margin"].clip(lower=0),
        worth=lines["ordered"] * lines["margin"],
        ships_at_once=lines["limited_by"].isna(),
    )
    order = ["ships_at_once", "priority", "due", "lost", "worth"]
    first = _first(lines, most, order, [True, True, True, False, False])
    any_completes = any(row["status"] == "late" for row in first)
    rows = [
        {
            "Order": row["order_id"],
            "Product": row["product"],
            "Due": _day(row["due"]) + " overdue" * row["overdue"],
            "Planned": f"{AMOUNT.show(row['planned'])} of {AMOUNT.show(row['ordered'])}",
            "Complete": f"{_day(row['complete_on'])}, {_how_late(row)}"
            if row["status"] == "late"
            else "not finished" * any_completes,
            "Lost": f"{row['lost']:,.2f}" * (row["status"] != "late"),
            "Limited by": wording.limit("overdue", None)
            if row["ships_at_once"] and row["overdue"]
            else wording.limit(row["limited_by"], row["limit_name"]),
            "Why": None if pd.isna(row.get("reason")) else row["reason"],
        }
        for row in first
    ]
    return _table("Late or unfinished lines", "most pressing", rows, len(lines))


def _purchases(result: Result, most: int) -> SummaryTable:
    rows = [
        {
            "Order by": _day(row["order_by"]),
            "Item": row["item"],
            "Quantity": AMOUNT.show(row["quantity"]),
            "Needed on": _day(row["needed_on"]),
        }
        for row in _first(result.purchases, most, ["order_by", "item"], [True, True])
    ]
    return _table("To buy", "first", rows, len(result.purchases))


def _shortages(result: Result, most: int) -> SummaryTable:
    """Only what the plan's own purchases leave open."""
    items = result.shortages
    items = items[(items["shortage"] - items["planned_purchases"]).round(6) > 0]
    rows = [
        {
            "Item": row["item"],
            "Needed": AMOUNT.show(row["needed"]),
            "Shortage": AMOUNT.show(row["shortage"]),
            "Plan buys": row["planned_purchases"] and AMOUNT.show(row["planned_purchases"]),
            "Lines waiting": f"{row['lines']:,}",
        }
        for row in _first(items, most, ["lines"], [False])
    ]
    return _table("Shortages against the whole order book", "most awaited", rows, len(items))


def _mix(result: Result, most: int) -> SummaryTable:
    products, heading = result.plan_products, "Throughput"
    if result.days > 1:
        lines = result.promises
        lines = lines.assign(throughput=lines["planned"] * lines["margin"])
        totals = lines.groupby("product", as_index=False)[["ordered", "planned", "throughput"]]
        products, heading = totals.sum(), "Margin"
    products = products[products["ordered"] > 0]
    rows = [
        {
            "Product": row["product"],
            "Ordered": AMOUNT.show(row["ordered"]),
            "Planned": AMOUNT.show(row["planned"]),
            heading: f"{row['throughput']:,.2f}",
        }
        for row in _first(products, most, ["throughput"], [False])
    ]
    return _table("Mix", "largest", rows, len(products))


def _machines(result: Result, most: int) -> SummaryTable:
    machines = result.machine_utilization.assign(full_days=None)
    if result.days > 1:
        days = result.schedule_load.assign(full_days=result.schedule_load["utilization"] >= _FULL)
        amounts = ["load_minutes", "capacity_minutes", "full_days"]
        machines = days.groupby("machine", as_index=False)[amounts].sum()
        machines["utilization"] = machines["load_minutes"] / machines["capacity_minutes"]
    rows = [
        {
            "Machine": row["machine"],
            "Minutes": AMOUNT.show(row["load_minutes"]),
            "Capacity": AMOUNT.show(row["capacity_minutes"]),
            "Used": "down" if pd.isna(row["utilization"]) else f"{row['utilization']:.1%}",
            f"Days over {_FULL:.0%}": row["full_days"] and f"{row['full_days']:,}",
            "Extra hour (estimate)": _estimate(row.get("hour_value_estimate")),
        }
        for row in _first(machines, most, ["utilization"], [False])
    ]
    return _table("Machines", "fullest", rows, len(machines))


def _materials(result: Result, most: int) -> SummaryTable:
    """Only those that hold up an order."""
    limits, materials = result.order_limits, result.material_utilization
    blocking = limits["limit_name"][limits["limited_by"] == "material"]
    scarce = materials[materials["material"].isin(blocking)]
    rows = [
        {
            "Material": row["material"],
            "Used": AMOUNT.show(row["used"]),
            "Available": AMOUNT.show(row["available"]),
            "Extra unit (estimate)": _estimate(row["unit_value_estimate"]),
        }
        for row in _first(scarce, most, ["utilization"], [False])
    ]
    return _table("Materials that run out", "most used", rows, len(scarce))


def _first(table: pd.DataFrame, most: int, by: list[str], rising: list[bool]) -> list[Any]:
    return table.sort_values(by, ascending=rising, kind="stable").head(most).to_dict("records")


def _table(title: str, order: str, rows: list[dict[str, Any]], total: int) -> SummaryTable:
    if total > len(rows):
        title += f": the {len(rows)} {order} of {total:,}"
    headers, cells = wording.without_blank_columns(rows)
    return SummaryTable(title, headers, cells, tuple(name for name in headers if name not in _TEXT))


def _day(day: pd.Timestamp) -> str:
    return "" if pd.isna(day) else short_day(day)


def _estimate(value: float | None) -> str:
    if value is None or pd.isna(value):
        return ""
    return f"{value:.2g}" if 0 < value < 0.1 else f"{value:,.2f}"
