"""The pandera schema of an orders file."""

from pmd.schemas.columns import NOT_NEGATIVE, column, optional, table

ORDERS = table(
    {
        "order_id": column("name"),
        "line": optional("name"),
        "product": column("name"),
        "quantity": optional("count", NOT_NEGATIVE),
        "delivered": optional("count", NOT_NEGATIVE),
        "open_quantity": optional("count"),  # Already net of deliveries.
        "status": optional("name"),
        "margin": optional("money"),
        "min_quantity": optional("count", NOT_NEGATIVE),
        "priority": optional("count"),
        "due": optional("date"),
        "customer": optional("text"),
        "late_cost": optional("money", NOT_NEGATIVE),
    },
    key=["order_id", "line"],
    one_of=[["quantity", "open_quantity"]],
    on_repeat="give each line a number of its own, or remove the row if it is a copy",
)
