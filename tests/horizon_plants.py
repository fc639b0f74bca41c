"""Tiny synthetic plants of several days, in the item layout: one to check by hand, and random ones
with every feature of the model."""

import csv
import random
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from pmd.domain.plant import Plant
from tests.plants import DAY, as_csv, make_plant, write_plant

# DAY is a Monday. M1 makes 10 W a day, so 25 A ship on three days, 15 of them late: 246.
BY_HAND = {
    "items": "item,margin\nA,10\nW,",
    "bom": "parent,component,quantity\nA,W,1",
    "routings": "item,step,machine,minutes_per_lot\nW,1,M1,1",
    "orders": "order_id,product,quantity,due\nSO1,A,25,0",
}

_COLUMNS = {
    "items": "item margin on_hand lot_size lead_days holding_cost unit",
    "bom": "parent component quantity",
    "routings": "item step machine minutes_per_lot setup_minutes setup_cost",
    "receipts": "item date quantity reference",
    "released": "item step machine lots done",
    "orders": "order_id line product quantity min_quantity margin priority due customer late_cost",
}


def day(number):
    return pd.Timestamp(DAY + timedelta(number))


def write_horizon(folder, days=5, first_day=DAY, **tables):
    """Write `BY_HAND`, and return the folder. Keywords are as for `write_plant`."""
    files = dict.fromkeys(("products", "parts", "capacity")) | BY_HAND
    files["orders"] = f"order_id,product,quantity,due\nSO1,A,25,{DAY}"
    files["calendar"] = "machine,day,minutes\nM1,Mon-Fri,10"
    return write_plant(folder, first_day, settings=f"[horizon]\ndays = {days}", **files | tables)


def horizon_plant(capacity=None, **tables):
    """`BY_HAND`, without files or the reader. A keyword gives a table's CSV text, with day numbers
    for dates, and `1/3` for a fraction. `capacity` gives each machine's minutes by day."""
    capacity = capacity or {"M1": [10] * 5}
    texts = BY_HAND | tables
    rows = {name: list(csv.DictReader(texts.get(name, "").splitlines())) for name in _COLUMNS}
    margins = {row["item"]: row.get("margin") for row in rows["items"]}
    for row in rows["orders"]:
        row.setdefault("line", "1")
        row["margin"] = row.get("margin") or margins[row["product"]]
        row["min_quantity"] = min(int(row.get("min_quantity") or 0), int(row["quantity"]))
    frames = {
        name: pd.DataFrame({key: _column(name, key, rows[name]) for key in columns.split()})
        for name, columns in _COLUMNS.items()
    }
    minutes = pd.DataFrame(
        [
            (day(number), machine, _amount(str(amount)))
            for machine, by_day in capacity.items()
            for number, amount in enumerate(by_day)
        ],
        columns=["day", "machine", "minutes"],
    ).astype({"day": "datetime64[s]"})
    is_first, other = minutes["day"] == day(0), make_plant()
    unused = "products", "parts", "machines", "materials", "part_materials"
    return Plant(
        DAY,
        days=minutes["day"].nunique(),
        capacity=minutes[is_first].drop(columns="day").reset_index(drop=True),
        later_capacity=minutes[~is_first].reset_index(drop=True),
        **{name: getattr(other, name)[:0] for name in unused},
        **frames,
    )


def _amount(cell):
    return Fraction(cell) if "/" in cell else Decimal(cell)


def _column(table, name, rows):
    cells = [row.get(name) or None for row in rows]
    if name in ("lot_size", "min_quantity", "lots", "done") or (table, name) == (
        "orders",
        "quantity",
    ):
        return pd.Series([int(cell or name == "lot_size") for cell in cells], dtype="int64")
    if name in ("priority", "lead_days"):
        return pd.Series([cell and int(cell) for cell in cells], dtype="Int64")
    if name in ("due", "date"):
        return pd.Series([cell and day(int(cell)) for cell in cells], dtype="datetime64[s]")
    if name in ("margin", "late_cost"):
        return pd.Series([cell and Decimal(cell) for cell in cells], dtype=object)
    if name.startswith(("on_hand", "holding", "quantity", "minutes", "setup")):
        return pd.Series([_amount(cell or "0") for cell in cells], dtype=object)
    return pd.Series(cells, dtype="str")


def random_horizon(seed, days=None):
    """Small enough for brute force. Now and then its released lots do not fit."""
    rng = random.Random(seed)

    def sometimes(chance, *values):
        return rng.choice(values) if rng.random() < chance else ""

    def some(names, most):
        return rng.sample(names, rng.randint(1, min(most, len(names))))

    days = days or rng.choice([1, 2, 2, 3, 3])
    made, bought = ["A", "S", "W"][: rng.randint(2, 3)], ["R1", "R2"][: rng.randint(1, 2)]
    machines = ["M1", "M2"][: rng.randint(1, 2)]
    costly, tiered = (0.6 * rng.randint(0, 1) for _ in range(2))

    items = [
        (
            name,
            rng.randint(20, 200) / 10,
            sometimes(0.3, 1, "1.5", 2),
            rng.choice([1, 1, 2, 3]),
            sometimes(0.2, 1),
            sometimes(costly, "0.1", "0.5"),
        )
        for name in made
    ]
    items += [
        (
            name,
            2,
            rng.choice([0, 2, 5, 9, 20]),
            1,
            sometimes(0.5, 0, 1, 2),
            sometimes(costly, "0.2"),
        )
        for name in bought
    ]
    bom = [
        (parent, component, rng.choice(["1/3", "0.5", "1", "1", "1.5"]))
        for position, parent in enumerate(made)
        for component in dict.fromkeys(
            [*made[position + 1 :][:1], *some(made[position + 1 :] + bought, 2)]
        )
    ]
    routings = [
        (
            item,
            step,
            machine,
            rng.choice(["0.7", "1", "1", "2"]),
            sometimes(0.4, "0.5", 1, 2),
            sometimes(costly, 1, 3, 8),
        )
        for item in made
        if item == made[-1] or rng.random() < 0.6
        for step in range(1, rng.choice([2, 2, 3]))
        for machine in some(machines, 2)
    ]
    orders = [
        (
            f"SO{number}",
            rng.choice([*made, "A", "A", "A", "R1"]),
            rng.randint(1, 3),
            sometimes(0.3, 2, 3),
            sometimes(0.15, "-1", "0.35", "30"),
            sometimes(tiered, 1, 2),
            sometimes(0.85, "-1", "0", "0", 1, 2, 9),
            sometimes(0.3, "0", 1, 6),
        )
        for number in range(1, rng.choice([3, 3, 4]))
    ]
    receipts = [
        (name, str(rng.randint(0, 3)), rng.randint(1, 4)) for name in some(made[1:] + bought, 2)
    ]
    released = [
        (*row[:3], lots := rng.randint(1, 2), rng.randint(0, lots)) for row in some(routings, 1)
    ]
    return horizon_plant(
        capacity={name: rng.choices(["0", "2.1", 3, 4, 6, 9], k=days) for name in machines},
        items=as_csv("item,margin,on_hand,lot_size,lead_days,holding_cost", items),
        bom=as_csv("parent,component,quantity", bom),
        routings=as_csv("item,step,machine,minutes_per_lot,setup_minutes,setup_cost", routings),
        orders=as_csv(
            "order_id,product,quantity,min_quantity,margin,priority,due,late_cost", orders
        ),
        receipts=as_csv("item,date,quantity", receipts if rng.random() < 0.5 else []),
        released=as_csv("item,step,machine,lots,done", released if rng.random() < 0.3 else []),
    )


def harness_plant():
    """Four days of a plant with three levels, a purchase, a receipt and a setup."""
    return horizon_plant(
        {"cut": [20] * 4, "crimp": [20] * 4},
        items="item,margin,on_hand,lot_size,lead_days,holding_cost\n"
        "A,10,1,,,0.1\nB,20,,,,\nW,,,4,,\nwire,,8,,2,\nplug,,3,,,",
        bom="parent,component,quantity\nA,W,1\nB,W,1\nB,plug,1\nW,wire,1",
        routings="item,step,machine,minutes_per_lot,setup_minutes,setup_cost\n"
        "W,cut,cut,5,2,1\nW,crimp,crimp,3,0,0\nB,fit,crimp,1,0,0",
        orders="order_id,product,quantity,due\nold,A,5,-2\nsoon,B,6,0\nfar,B,5,30\nopen,A,2,",
        receipts="item,date,quantity\nplug,2,3\nplug,20,1",
    )


HARNESS_SHIPMENTS = [[5, 0, 0, 0], [3, 0, 3, 0], [0, 0, 0, 0], [0, 0, 0, 2]]
HARNESS_BUILDS = {"A": [4, 0, 2, 0], "B": [3, 0, 3, 0], "W": [2, 0, 1, 0]}
