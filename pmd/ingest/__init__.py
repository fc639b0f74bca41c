"""From a plant's files to its validated tables. This version reads clean CSV files only."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pmd.errors import Issue, MissingInputError
from pmd.plant import TABLE_NAMES, Plant
from pmd.settings import Settings, load_settings

COLUMNS = {
    "products": "product margin on_hand",
    "parts": "part lot_size on_hand",
    "bom": "product part quantity",
    "routings": "part step machine minutes_per_lot",
    "machines": "machine group",
    "materials": "material available",
    "part_materials": "part material quantity",
    "orders": "order_id line product quantity min_quantity margin priority due customer delivered",
    "capacity": "machine minutes",
    "released": "part step machine lots",
}
COUNTS = {
    "products.on_hand",
    "parts.lot_size",
    "released.lots",
    "orders.quantity",
    "orders.min_quantity",
    "orders.delivered",
}
AMOUNTS = {"margin", "on_hand", "quantity", "minutes_per_lot", "available", "minutes"}
DAILY = ("orders", "capacity", "released")


class RawPlant(NamedTuple):
    day: date
    frames: Mapping[str, pd.DataFrame]


def order_days(folder: Path) -> list[date]:
    return sorted({date.fromisoformat(p.name[:10]) for p in folder.glob("orders/????-??-??*.csv")})


def _files(folder: Path, day: date, name: str) -> list[Path]:
    return sorted(folder.glob(f"{name}/{day}*.csv" if name in DAILY else f"{name}.csv"))


def input_files(folder: Path, day: date) -> list[Path]:
    return [*(p for n in TABLE_NAMES for p in _files(folder, day, n)), *folder.glob("pmd.toml")]


def read_folder(folder: Path, day: date | None, settings: Settings) -> RawPlant:
    day = day or max(order_days(folder), default=date.today())
    frames = {}
    for name in TABLE_NAMES:
        read = [pd.read_csv(p, dtype=str, keep_default_na=False) for p in _files(folder, day, name)]
        if len(read) > 1:
            key = ["order_id", "product"] if name == "orders" else ["machine"]
            read = [pd.concat(read).drop_duplicates(key, keep="last")]
        if read:
            frames[name] = read[0]
        elif name in ("orders", "capacity"):
            raise MissingInputError([Issue("error", f"{name}/{day}.csv", "the file is missing")])
    return RawPlant(day, frames)


def plant_from_frames(frames: Mapping[str, pd.DataFrame], day: date, settings: Settings) -> Plant:
    tables = {}
    for name, columns in COLUMNS.items():
        given = frames.get(name, pd.DataFrame()).reset_index(drop=True).astype("str")
        table = given.reindex(columns=columns.split()).astype("str").replace("", None)
        for column in table:
            if f"{name}.{column}" in COUNTS:
                table[column] = table[column].fillna("0").astype("float").astype("int64")
            elif column in AMOUNTS:
                blank = None if column == "margin" else Decimal(0)
                values = [Decimal(v) if isinstance(v, str) else blank for v in table[column]]
                table[column] = pd.Series(values, dtype=object)
        tables[name] = table
    orders = tables["orders"]
    orders["line"] = orders["line"].fillna(
        (orders.groupby("order_id").cumcount() + 1).astype("str")
    )
    orders["quantity"] -= orders.pop("delivered")
    orders["min_quantity"] = orders[["min_quantity", "quantity"]].min(axis=1)
    margins = orders["product"].map(tables["products"].set_index("product")["margin"])
    orders["margin"] = orders["margin"].where(orders["margin"].notna(), margins)
    orders["priority"] = orders["priority"].astype("float").astype("Int64")
    orders["due"] = pd.to_datetime(orders["due"], format="ISO8601").astype("datetime64[s]")
    tables["orders"] = orders[orders["quantity"] > 0].reset_index(drop=True)
    members = tables["machines"].rename(columns={"machine": "member", "group": "machine"})
    routings = tables["routings"].merge(members, how="left", on="machine")
    routings["machine"] = routings.pop("member").fillna(routings["machine"])
    return Plant(day, **{**tables, "routings": routings}, issues=())


def validate(raw: RawPlant, settings: Settings) -> Plant:
    return plant_from_frames(raw.frames, raw.day, settings)


def load_plant(folder: Path, day: date | None = None, settings: Settings | None = None) -> Plant:
    settings = settings or load_settings(folder)
    return validate(read_folder(folder, day, settings), settings)
