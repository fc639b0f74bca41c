"""The heading and format of every column that the report's queries return."""

from typing import NamedTuple

from pmd.report import formats
from pmd.report.formats import Format


class Column(NamedTuple):
    heading: str
    format: Format = formats.TEXT
    optional: bool = False
    """Left out where it has nothing to say: many plants have no customers, groups or stock."""


COLUMNS = {
    # Orders
    "order_id": Column("Order"),
    "line": Column("Line"),
    "product": Column("Product"),
    "customer": Column("Customer", optional=True),
    "priority": Column("Priority", formats.COUNT, optional=True),
    "due": Column("Due", formats.DAY, optional=True),
    "ordered": Column("Ordered", formats.COUNT),
    "planned": Column("Planned", formats.COUNT),
    "from_stock": Column("From stock", formats.COUNT, optional=True),
    "fill_rate": Column("Fill rate", formats.SHARE),
    "lines": Column("Lines", formats.COUNT),
    "full_lines": Column("Full lines", formats.COUNT),
    "margin": Column("Margin", formats.PRICE),
    "throughput": Column("Throughput", formats.MONEY),
    "lost_throughput": Column("Lost throughput", formats.MONEY),
    # Limits
    "why": Column("Why"),
    "kind": Column("Kind"),
    "limit_name": Column("Limit"),
    "needed": Column("Needed", formats.AMOUNT),
    "free": Column("Free", formats.AMOUNT),
    "missing": Column("Missing", formats.AMOUNT, optional=True),
    "also_blocked_by": Column("Also blocked by", optional=True),
    "blocked_lines": Column("Lines blocked", formats.COUNT),
    "blocked_throughput": Column("What they lose", formats.MONEY),
    "hour_value_estimate": Column("One more hour (estimate)", formats.PRICE, optional=True),
    "unit_value_estimate": Column("One more unit (estimate)", formats.PRICE, optional=True),
    # Work
    "machine": Column("Machine"),
    "machine_group": Column("Group", optional=True),
    "part": Column("Part"),
    "step": Column("Step"),
    "lots": Column("Lots", formats.COUNT),
    "released": Column("Of them released", formats.COUNT, optional=True),
    "pieces": Column("Pieces", formats.COUNT),
    "minutes": Column("Minutes", formats.MINUTES),
    # Use of machines, materials and parts
    "capacity_minutes": Column("Capacity (minutes)", formats.MINUTES),
    "load_minutes": Column("Load (minutes)", formats.MINUTES),
    "utilization": Column("Utilization", formats.SHARE),
    "material": Column("Material"),
    "available": Column("Available", formats.AMOUNT),
    "on_hand": Column("On hand", formats.AMOUNT, optional=True),
    "made": Column("Made", formats.COUNT),
    "used": Column("Used", formats.AMOUNT),
    "left_over": Column("Left over", formats.AMOUNT),
    # Changes
    "ordered_before": Column("Ordered before", formats.COUNT),
    "ordered_after": Column("Ordered now", formats.COUNT),
    "planned_before": Column("Planned before", formats.COUNT),
    "planned_after": Column("Planned now", formats.COUNT),
    "lots_before": Column("Lots before", formats.COUNT),
    "lots_after": Column("Lots now", formats.COUNT),
    "change": Column("Change", formats.COUNT_CHANGE),
    "throughput_change": Column("Change in throughput", formats.MONEY_CHANGE),
    # Frontier
    "point": Column("Point", formats.COUNT),
    "full_share": Column("Share of lines", formats.SHARE),
    "given_up": Column("Given up", formats.GAP),
    "proven": Column("Proven", formats.FLAG),
    "chosen": Column("This plan", formats.FLAG, optional=True),
    # Runs
    "plan_date": Column("Day", formats.DAY),
    "gap": Column("Gap", formats.GAP),
    "iteration": Column("Iteration", formats.COUNT),
    "seconds": Column("Seconds", formats.AMOUNT),
    "found_by": Column("Found by"),
    # Input
    "severity": Column("Severity"),
    "file": Column("File"),
    "row": Column("Row", formats.COUNT, optional=True),
    "column_name": Column("Column", optional=True),
    "message": Column("Message"),
}
