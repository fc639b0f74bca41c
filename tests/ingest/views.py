"""Short ways to look at a loaded plant."""

ORDERS = "orders/2026-03-02.csv"
HEADER = "order_id,product,quantity"
SKIP = "[input]\nskip_bad_orders = true\n"


def rows(table, *columns):
    return list(table[list(columns or table.columns)].itertuples(index=False, name=None))


def lines(plant):
    return rows(plant.orders, "order_id", "product", "quantity")


def remarks(plant, severity="warning"):
    return [str(issue) for issue in plant.issues if issue.severity == severity]


def places(faults):
    return [(fault.file, fault.row, fault.column_name) for fault in faults]
