"""A plant to replace files of, and short ways to look at what was read."""

from fractions import Fraction

from tests.ingest.views import remarks, rows

PLANT = {
    "products": None,
    "parts": None,
    "items": "item,margin\nA,10\nB,6\nS,\nW,\n",
    "bom": "parent,component,quantity\nA,W,1\n",
    "routings": None,
    "orders": "order_id,product,quantity\nSO1,A,10\n",
    "capacity": "machine,minutes\nM1,480\n",
}
TWO_MACHINES = "machine,minutes\nM1,480\nM2,480\n"


def bill(plant):
    return {
        f"{parent}>{component}": Fraction(quantity)
        for parent, component, quantity in rows(plant.bom, "parent", "component", "quantity")
    }


def steps(plant):
    return rows(plant.routings, "item", "step", "machine", "minutes_per_lot")


def column(plant, name):
    return dict(rows(plant.items.dropna(subset=name), "item", name))


def arrivals(plant):
    found = rows(plant.receipts, "item", "date", "quantity")
    return [(item, day.day, quantity) for item, day, quantity in found]


def notes(plant):
    return "\n".join(remarks(plant, "info"))
