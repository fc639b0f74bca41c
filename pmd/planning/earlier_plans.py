"""What the stored plans mean for a new run: which one it follows, and what they warn of."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest import input_files
from pmd.store import StoredPlan, previous_plan, table_hashes

_STOCK_COLUMNS = {
    "items": "on_hand",
    "materials": "available",
    "parts": "on_hand",
    "products": "on_hand",
}


def plan_to_follow(plant: Plant, latest: StoredPlan | None) -> StoredPlan | None:
    """The day's previous plan, or for several days an earlier one that reaches into them."""
    if latest is None or latest.plan_date == plant.day:
        return latest
    return latest if plant.days > 1 and (plant.day - latest.plan_date).days < latest.days else None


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
