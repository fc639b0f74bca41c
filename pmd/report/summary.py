"""A plan in a few lines and short tables, as plain data for the terminal, Prefect and webhooks.

Names are the user's own text. Whoever shows them escapes them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from pmd.domain.result import Result

_STOP_REASONS = {
    "optimal": "proven optimal",
    "settled": "the best that keeps to the previous plan or fills more lines",
    "time_limit": "stopped at the time limit",
    "iterations": "stopped at the iteration limit",
}
_LIMITS = {
    "machine": "machine {}",
    "material": "material {}",
    "part": "stock of {} (cannot be made)",
    "minimum": "minimum shipment ({})",
    "margin": "not worth making",
    "search": "nothing: the search missed it",
}


class SummaryTable(NamedTuple):
    title: str
    """Says so if rows are left out."""
    headers: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    numeric: tuple[str, ...]
    """The headers of the columns to align right."""


@dataclass(frozen=True)
class Summary:
    title: str
    facts: dict[str, str]
    """The headline, by label."""
    tables: list[SummaryTable]
    """The mix, the fullest machines and materials, and the short lines; none is empty."""
    figures: dict[str, float]
    """The headline's numbers, for programs."""


def summarize(result: Result, most_rows: int = 10) -> Summary:
    orders = result.plan_orders
    figures = {
        "throughput": result.throughput,
        "bound": result.bound,
        "gap": result.gap,
        "order_lines": len(orders),
        "full_lines": int((orders["planned"] == orders["ordered"]).sum()),
        "empty_lines": int((orders["planned"] == 0).sum()),
        "ordered_units": int(orders["ordered"].sum()),
        "planned_units": int(orders["planned"].sum()),
        "warnings": int((result.input_issues["severity"] != "info").sum()),
    }
    tables = [table(result, most_rows) for table in (_mix, _machines, _materials, _short_lines)]
    return Summary(
        title=f"Plan for {result.plan_date}",
        facts=_facts(result, figures),
        tables=[table for table in tables if table.rows],
        figures=figures,
    )


def _facts(result: Result, figures: dict[str, float]) -> dict[str, str]:
    lines, full, empty = (figures[name] for name in ("order_lines", "full_lines", "empty_lines"))
    ordered, planned = figures["ordered_units"], figures["planned_units"]
    gap = "under 0.01%" if 0 < result.gap < 0.0001 else f"{result.gap:.2%}"
    bound = f" (no plan can earn more than {result.bound:,.2f})" if result.gap else ""
    facts = {
        "Throughput": f"{result.throughput:,.2f}",
        "Gap": gap + bound,
        "Order lines": f"{full:,} of {lines:,} filled, {lines - full - empty:,} in part, "
        f"{empty:,} not at all",
        "Units": f"{planned:,} of {ordered:,}",
        "Solver": f"{result.solver}, {result.solve_seconds:.1f} s, "
        + _STOP_REASONS[result.stop_reason],
    }
    if figures["warnings"]:
        facts["Warnings"] = f"{figures['warnings']:,}"
    return facts


def _mix(result: Result, most: int) -> SummaryTable:
    products = result.plan_products[result.plan_products["ordered"] > 0]
    rows = [
        (row["product"], f"{row['ordered']:,}", f"{row['planned']:,}", f"{row['throughput']:,.2f}")
        for row in _first(products, most, ["throughput"], [False])
    ]
    headers = ("Product", "Ordered", "Planned", "Throughput")
    return SummaryTable(_title("Mix", "largest", most, products), headers, rows, headers[1:])


def _machines(result: Result, most: int) -> SummaryTable:
    machines = result.machine_utilization
    rows = [
        (
            row["machine"],
            _amount(row["load_minutes"]),
            _amount(row["capacity_minutes"]),
            _percent(row["utilization"], "down"),
            _estimate(row["hour_value_estimate"]),
        )
        for row in _first(machines, most, ["utilization"], [False])
    ]
    headers = ("Machine", "Minutes", "Capacity", "Used", "Extra hour (estimate)")
    return SummaryTable(_title("Machines", "fullest", most, machines), headers, rows, headers[1:])


def _materials(result: Result, most: int) -> SummaryTable:
    """Only those that hold up an order."""
    limits, materials = result.order_limits, result.material_utilization
    blocking = limits["limit_name"][limits["limited_by"] == "material"]
    scarce = materials[materials["material"].isin(blocking)]
    rows = [
        (
            row["material"],
            _amount(row["used"]),
            _amount(row["available"]),
            _estimate(row["unit_value_estimate"]),
        )
        for row in _first(scarce, most, ["utilization"], [False])
    ]
    headers = ("Material", "Used", "Available", "Extra unit (estimate)")
    title = _title("Materials that run out", "most used", most, scarce)
    return SummaryTable(title, headers, rows, headers[1:])


def _short_lines(result: Result, most: int) -> SummaryTable:
    short = result.plan_orders[result.plan_orders["limited_by"].notna()]
    short = short.assign(lost=(short["ordered"] - short["planned"]) * short["margin"].clip(lower=0))
    rows = [
        (
            row["order_id"],
            row["product"],
            f"{row['planned']:,} of {row['ordered']:,}",
            f"{row['lost']:,.2f}",
            _LIMITS[row["limited_by"]].format(row["limit_name"]),
        )
        for row in _first(short, most, ["tier", "lost"], [True, False])
    ]
    title = _title("Short lines", "most pressing", most, short)
    headers = ("Order", "Product", "Planned", "Lost", "Limited by")
    return SummaryTable(title, headers, rows, ("Planned", "Lost"))


def _first(table: pd.DataFrame, most: int, by: list[str], rising: list[bool]) -> list[Any]:
    return table.sort_values(by, ascending=rising, kind="stable").head(most).to_dict("records")


def _title(title: str, order: str, most: int, table: pd.DataFrame) -> str:
    return f"{title}: the {most} {order} of {len(table):,}" if len(table) > most else title


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def _percent(share: float, missing: str) -> str:
    return missing if pd.isna(share) else f"{share:.1%}"


def _estimate(value: float) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.2g}" if 0 < value < 0.1 else f"{value:,.2f}"
