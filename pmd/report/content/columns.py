"""The heading and format of every column that the report's queries return."""

from typing import NamedTuple

from pmd.report import formats
from pmd.report.formats import Format


class Column(NamedTuple):
    heading: str
    format: Format = formats.TEXT
    optional: bool = False
    """Left out where it has nothing to say: many plants have no customers, groups or stock."""
    toned: bool = False
    """It holds pmd's own words, which the page may colour."""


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
    # Promises
    "status": Column("Status", toned=True),
    "overdue": Column("Overdue", optional=True, toned=True),
    "first_shipment": Column("First shipment", formats.DAY, optional=True),
    "complete_on": Column("Complete on", formats.DAY, optional=True),
    "days_late": Column("Days late", formats.COUNT, optional=True),
    "most_days_late": Column("Most days late", formats.COUNT, optional=True),
    "on_time_lines": Column("On time", formats.COUNT),
    "late_lines": Column("Late", formats.COUNT),
    "unfinished_lines": Column("Not finished", formats.COUNT),
    "on_time_share": Column("Share on time", formats.SHARE),
    "margin_shipped": Column("Margin shipped", formats.MONEY),
    "lost_margin": Column("Lost margin", formats.MONEY, optional=True),
    # Buying
    "order_by": Column("Order by", formats.DAY),
    "needed_on": Column("Needed on", formats.DAY),
    "quantity": Column("Quantity", formats.AMOUNT),
    "receipts": Column("On order", formats.AMOUNT, optional=True),
    "shortage": Column("Shortage", formats.AMOUNT),
    "planned_purchases": Column("Plan buys", formats.AMOUNT, optional=True),
    "lead_days": Column("Lead days", formats.COUNT, optional=True),
    "waiting_lines": Column("Lines waiting", formats.COUNT),
    "received": Column("Arrives", formats.AMOUNT),
    "stock": Column("Stock", formats.AMOUNT),
    # Limits
    "limited_by": Column("Limited by", optional=True),
    "limited_lines": Column("Lines held up", formats.COUNT),
    "best_hour": Column("One more hour, on its best day (estimate)", formats.PRICE, optional=True),
    "why": Column("Why"),
    "kind": Column("Kind"),
    "limit_name": Column("Limit"),
    "needed": Column("Needed", formats.AMOUNT),
    "free": Column("Free", formats.AMOUNT),
    "missing": Column("Missing", formats.AMOUNT, optional=True),
    "also_blocked_by": Column("Also blocked by", optional=True),
    "blocked_lines": Column("Lines blocked", formats.COUNT),
    "blocked_throughput": Column("What they would earn", formats.MONEY),
    "hour_value_estimate": Column("One more hour (estimate)", formats.PRICE, optional=True),
    "unit_value_estimate": Column("One more unit (estimate)", formats.PRICE, optional=True),
    # Work
    "machine": Column("Machine"),
    "machine_group": Column("Group", optional=True),
    "day": Column("Day", formats.DAY, optional=True),
    "sequence": Column("No.", formats.COUNT),
    "item": Column("Item"),
    "part": Column("Part"),
    "step": Column("Step"),
    "lots": Column("Lots", formats.COUNT),
    "released": Column("Of them released", formats.COUNT, optional=True),
    "pieces": Column("Pieces", formats.COUNT),
    "minutes": Column("Minutes", formats.MINUTES),
    "setup_minutes": Column("Setup (minutes)", formats.MINUTES, optional=True),
    "first_due": Column("First due", formats.DAY, optional=True),
    "orders": Column("For orders", formats.ORDERS, optional=True),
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
    "label": Column("Change", toned=True),
    "complete_before": Column("Complete before", formats.DAY, optional=True),
    "complete_after": Column("Complete now", formats.DAY, optional=True),
    "days_moved": Column("Days moved", formats.COUNT_CHANGE, optional=True),
    "ordered_before": Column("Ordered before", formats.COUNT),
    "ordered_after": Column("Ordered now", formats.COUNT),
    "planned_before": Column("Planned before", formats.COUNT),
    "planned_after": Column("Planned now", formats.COUNT),
    "lots_before": Column("Lots before", formats.COUNT),
    "lots_after": Column("Lots now", formats.COUNT),
    "change": Column("Change", formats.COUNT_CHANGE),
    "margin_change": Column("Change in margin", formats.MONEY_CHANGE, optional=True),
    # Frontier
    "point": Column("Point", formats.COUNT),
    "full_share": Column("Share of lines", formats.SHARE),
    "given_up": Column("Given up", formats.GAP),
    "proven": Column("Proven", formats.FLAG),
    "chosen": Column("This plan", formats.FLAG, optional=True),
    # Runs
    "plan_date": Column("Day", formats.DAY),
    "value": Column("Value", formats.MONEY),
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
