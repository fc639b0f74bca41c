"""The pandera schema of an orders file."""

import pandera.pandas as pa

from pmd.schemas.columns import NOT_NEGATIVE, column, optional, table


def _quantity() -> pa.Column:
    """Half a box may be whole pieces, so that is checked once the unit is known."""
    counted = optional("amount")
    counted.metadata = {"kind": "count"}
    return counted


ORDERS = table(
    {
        "order_id": column("name"),
        "line": optional("name"),
        "product": column("name"),
        "quantity": _quantity(),
        "delivered": _quantity(),
        "cancelled_quantity": _quantity(),
        "open_quantity": _quantity(),  # Already net of deliveries.
        "unit": optional("name"),
        "unit_factor": optional("amount", NOT_NEGATIVE),
        "stock_quantity": optional("amount"),  # The quantity in the product's own unit.
        "schedule_line": optional("text"),
        "scheduled_quantity": _quantity(),
        "status": optional("name"),
        "order_status": optional("name"),
        "delivery_status": optional("name"),
        "percent_delivered": optional("text"),
        "margin": optional("money"),
        "total_margin": optional("money"),
        "min_quantity": _quantity(),
        "priority": optional("count"),
        "due": optional("date"),
        "customer": optional("text"),
        "vendor": optional("text"),
        "late_cost": optional("money", NOT_NEGATIVE),
    },
    key=["order_id", "line"],
    one_of=[["quantity", "open_quantity"]],
    on_repeat="give each line a number of its own, or remove the row if it is a copy",
)
