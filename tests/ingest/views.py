"""Short ways to look at a loaded plant."""

ORDERS = "orders/2026-03-02.csv"
HEADER = "order_id,product,quantity"
SKIP = "[input]\nskip_bad_orders = true\n"
ITEMS = {
    "products": None,
    "parts": None,
    "capacity": None,
    "items": "item,margin,unit\nA,10,\nB,6,\nW,,\nwire,,m\n",
    "bom": "parent,component,quantity\nA,W,2\nB,W,3\n",
    "routings": "item,step,machine,minutes_per_lot\nW,1,M1,1\n",
    "calendar": "machine,day,minutes\nM1,Mon-Fri,10\n",
}


def rows(table, *columns):
    return list(table[list(columns or table.columns)].itertuples(index=False, name=None))


def lines(plant):
    return rows(plant.orders, "order_id", "product", "quantity")


def remarks(plant, severity="warning"):
    return [str(issue) for issue in plant.issues if issue.severity == severity]


def places(faults):
    return [(fault.file, fault.row, fault.column_name) for fault in faults]


def days(count, more=""):
    return f"[horizon]\ndays = {count}\n{more}"


def table(text):
    """CSV text with | for its line ends."""
    return text.replace("|", "\n") + "\n"
