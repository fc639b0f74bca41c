"""Tiny synthetic plants: one to check by hand, and random ones with every feature of the model."""

import csv
import random
from datetime import date
from decimal import Decimal

import pandas as pd

from pmd.domain.plant import Plant

DAY = date(2026, 3, 2)

# A earns 5 a minute and B earns 2, so the best plan is 10 A and 4 B: 124, in 32 of the 34 minutes.
BY_HAND = {
    "products": "product,margin\nA,10\nB,6\n",
    "parts": "part,lot_size\nW,1\n",
    "bom": "product,part,quantity\nA,W,2\nB,W,3\n",
    "routings": "part,step,machine,minutes_per_lot\nW,1,M1,1\n",
    "orders": "order_id,product,quantity\nSO1,A,10\nSO2,B,5\n",
    "capacity": "machine,minutes\nM1,34\n",
}

_COLUMNS = {
    "products": "product margin on_hand",
    "parts": "part lot_size on_hand",
    "bom": "product part quantity",
    "routings": "part step machine minutes_per_lot",
    "machines": "machine group",
    "materials": "material available",
    "part_materials": "part material quantity",
    "orders": "order_id line product quantity min_quantity margin priority due customer",
    "capacity": "machine minutes",
    "released": "part step machine lots",
}
_COUNTS = {"products.on_hand", "lot_size", "orders.quantity", "min_quantity", "lots"}
_AMOUNTS = {"margin", "on_hand", "quantity", "minutes_per_lot", "available", "minutes"}


def write_plant(folder, day=DAY, **tables):
    """Write the plant `BY_HAND`, and return the folder.

    A keyword gives the CSV text of the table of that name, or None to leave the file out.
    `settings` is the text of pmd.toml.
    """
    for name, text in (BY_HAND | tables).items():
        if text is None:
            continue
        if name in ("orders", "capacity", "released"):
            path = folder / name / f"{day}.csv"
        else:
            path = folder / ("pmd.toml" if name == "settings" else f"{name}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return folder


def make_plant(**tables):
    """The plant that `write_plant` writes, without files or the reader, and so far quicker.

    The text must be clean: no groups in routings, deliveries, statuses or hours.
    """
    texts = BY_HAND | tables
    rows = {name: list(csv.DictReader((texts.get(name) or "").splitlines())) for name in _COLUMNS}
    margins = {row["product"]: row["margin"] for row in rows["products"]}
    for position, row in enumerate(rows["orders"]):
        earlier = sum(other["order_id"] == row["order_id"] for other in rows["orders"][:position])
        row.setdefault("line", str(earlier + 1))
        row["margin"] = row.get("margin") or margins[row["product"]]
        row["min_quantity"] = min(int(row.get("min_quantity") or 0), int(row["quantity"]))
    frames = {
        name: pd.DataFrame({key: _column(name, key, rows[name]) for key in columns.split()})
        for name, columns in _COLUMNS.items()
    }
    return Plant(DAY, **frames)


def _column(table, name, rows):
    cells = [row.get(name) or None for row in rows]
    if {name, f"{table}.{name}"} & _COUNTS:
        return pd.Series([int(cell or 0) for cell in cells], dtype="int64")
    if name in _AMOUNTS:
        return pd.Series([Decimal(cell or 0) for cell in cells], dtype=object)
    if name == "priority":
        return pd.Series([cell and int(cell) for cell in cells], dtype="Int64")
    return pd.Series(cells, dtype="datetime64[s]" if name == "due" else "str")


def random_plant(seed):
    """A plant small enough for brute force. Now and then its released lots do not fit."""
    return make_plant(**random_tables(seed))


def random_tables(seed):
    """The CSV texts of `random_plant(seed)`, for `write_plant`."""
    rng = random.Random(seed)

    def names(prefix, least, most):
        return [f"{prefix}{number + 1}" for number in range(rng.randint(least, most))]

    def some(items, most):
        return rng.sample(items, rng.randint(1, min(most, len(items))))

    def sometimes(chance, *values):
        return rng.choice(values) if rng.random() < chance else ""

    products, parts = names("P", 1, 3), names("W", 1, 3)
    machines, materials = names("M", 1, 3), names("R", 0, 2)
    routings = [
        (part, step, machine, rng.choice(["0.1", "0.7", "1", "1", "1.5", "2", "3"]))
        for part in parts
        if part == parts[0] or rng.random() < 0.8
        for step in names("", 1, 2)
        for machine in some(machines, 2)
    ]
    tiered = 0.7 * rng.randint(0, 1)
    orders = [
        (
            f"SO{number // 2 + 1}" if rng.random() < 0.3 else f"SO{number + 3}",
            rng.choice(products),
            rng.randint(1, 5),
            sometimes(0.3, 2, 3, 5),
            sometimes(0.25, "-1", "0", "0.35", "4", "12.5"),
            sometimes(tiered, 1, 2, 5),
            sometimes(tiered, "2026-03-01", DAY, "2026-03-03"),
        )
        for number in range(rng.randint(2, 4))
    ]
    released = [(*row[:3], rng.randint(1, 2)) for row in some(routings, 2)]
    return {
        "products": as_csv(
            "product,margin,on_hand",
            [(name, rng.randint(1, 200) / 10, sometimes(0.25, 1, 2, 4)) for name in products],
        ),
        "parts": as_csv(
            "part,lot_size,on_hand",
            [(name, rng.choice([1, 2, 3, 5]), sometimes(0.4, 1, "2.5", 6)) for name in parts],
        ),
        "bom": as_csv(
            "product,part,quantity",
            [
                (product, part, rng.choice(["0.3", "0.5", "1", "1", "1.5", "2"]))
                for product in products
                for part in some(parts, 3)
            ],
        ),
        "routings": as_csv("part,step,machine,minutes_per_lot", routings),
        "materials": as_csv(
            "material,available", [(name, rng.randint(0, 40) / 2) for name in materials]
        ),
        "part_materials": as_csv(
            "part,material,quantity",
            [
                (part, material, rng.choice(["0.25", "1", "2"]))
                for material in materials
                for part in some(sorted({row[0] for row in routings}), 2)
            ],
        ),
        "orders": as_csv("order_id,product,quantity,min_quantity,margin,priority,due", orders),
        "capacity": as_csv(
            "machine,minutes",
            [
                (name, rng.choice(["0", "2.1", "3", "4.5", "6", "7", "9", "12"]))
                for name in machines
            ],
        ),
        "released": as_csv("part,step,machine,lots", released if rng.random() < 0.3 else []),
    }


def as_csv(header, rows):
    return "".join(f"{line}\n" for line in [header, *(",".join(map(str, row)) for row in rows)])
