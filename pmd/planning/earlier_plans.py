"""What the stored plans mean for a new run: which one it follows, and what they warn of."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest import input_files
from pmd.store import StoredPlan, previous_plan, table_hashes
from pmd.translate.anchor import EarlierPlan

_SETTLED_TABLES: tuple[str, ...] = (
    "machines",
    "routings",
    "bom",
    "resources",
    "needs",
    "changeovers",
    "downtime",
    "pins",
    "substitutes",
)
_STOCK_COLUMNS = {
    "items": "on_hand",
    "materials": "available",
    "parts": "on_hand",
    "products": "on_hand",
}


def in_erp_names(latest: StoredPlan | None, plant: Plant) -> StoredPlan | None:
    """A released work order keeps its place in the plan when it comes back under another name."""
    if latest is None or not plant.brought_back:
        return latest
    taken = set(latest.work_orders["work_order"])
    ours = {
        new: old for old, new in plant.brought_back.items() if old in taken and new not in taken
    }
    renamed = {"work_order": {old: new for new, old in ours.items()}}
    orders, operations = (x.replace(renamed) for x in (latest.work_orders, latest.operations))
    return replace(latest, work_orders=orders, operations=operations)


def plan_to_follow(plant: Plant, latest: StoredPlan | None) -> StoredPlan | None:
    """The day's previous plan, or for several days an earlier one that reaches into them."""
    if latest is None or latest.plan_date == plant.day:
        return latest
    return latest if plant.days > 1 and (plant.day - latest.plan_date).days < latest.days else None


def is_routine(plant: Plant, previous: EarlierPlan) -> bool:
    """Whether no order is new or changed, and no table but those that the floor's work changes."""
    if not isinstance(previous, StoredPlan):
        return False
    settled = _SETTLED_TABLES + ("shifts",) * (previous.plan_date == plant.day)
    hashes, key = table_hashes(plant), ["order_id", "product", "due", "priority"]
    if any(hashes.get(f"{x}_hash") != previous.table_hashes.get(f"{x}_hash") for x in settled):
        return False
    types = {"order_id": "str", "product": "str", "due": "datetime64[s]", "priority": "Int64"}
    was = previous.promises.astype(types).groupby(key, dropna=False)["ordered"].sum()
    now = plant.orders.astype(types).groupby(key, dropna=False)["quantity"].sum()
    return bool((now <= was.reindex(now.index, fill_value=0)).all())


def stock_counted_twice(
    folder: Path, database: Path, plant: Plant, latest: StoredPlan | None
) -> Iterator[Issue]:
    """Two single days that are planned from the same stock figures each take all of it."""
    stocked = [
        name
        for name, column in _STOCK_COLUMNS.items()
        if column in (table := getattr(plant, name)) and table[column].any()
    ]
    if plant.days > 1 or latest is None or not stocked:
        return
    if any(path.parent == folder / "stock" for path in input_files(folder, plant.day)):
        return
    if latest.plan_date == plant.day:
        latest = previous_plan(database, plant.day - timedelta(1), or_earlier=True)
    if latest is None or latest.days > 1 or not latest.plan_orders["planned"].any():
        return
    hashes = table_hashes(plant).items() & latest.table_hashes.items()
    if {f"{name}_hash" for name in stocked} <= {name for name, _ in hashes}:
        message = (
            f"the plan of {latest.plan_date} was made from the same stock figures, so both may "
            "count on the same pieces; update the stock, or plan the days together with --days"
        )
        yield Issue("warning", "", message, kind="same stock")
