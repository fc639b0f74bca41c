"""How much of a plan a replan changes, for customers and for the floor, and what that costs."""

import shutil
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from benchmarks.plants import DAY, HORIZON_KINDS, make
from benchmarks.plants.files import write_csv
from benchmarks.speed.measurement import Measurement
from pmd.domain.result import Result
from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.settings import Settings

SEEDS = (1, 2, 3)
SMALL_RUSH = 5  # units
LARGE_RUSH = 0.01  # of all units


def measure(scratch: Path) -> list[Measurement]:
    factory, weeks, shop = (_Planned(kind, scratch) for kind in ("factory", "shop-weeks", "shop"))
    return [
        *_unchanged_input(factory),
        *_unchanged_input(weeks),
        *_small_rush(factory),
        *_small_rush(weeks),
        *_large_rush(shop),
        *_large_rush(factory),
        *_large_rush(weeks),
    ]


class _Planned:
    """A plant with one stored plan, from which each replan starts."""

    def __init__(self, kind: str, scratch: Path) -> None:
        self.kind, self._folder = kind, scratch / kind
        make(kind, 1, self._folder)
        request = PlanRequest(self._folder)
        self.before, self._database = run_direct(request).run.result, request.database_path
        products = self.before.promises.groupby("product")[["ordered", "planned"]].sum()
        self.shortest_first = (products["planned"] - products["ordered"]).sort_values().index

    def rush(self, product: str, units: int) -> None:
        """A first-priority line, in place of any earlier one. On a horizon it is due on day 3."""
        due = date.fromisoformat(DAY) + timedelta(2 * (self.kind in HORIZON_KINDS))
        path, row = self._folder / "orders" / f"{DAY}_rush.csv", ("RUSH", product, units, 1, due)
        write_csv(path, "order_id,product,quantity,priority,due", [row])

    def replan(self, seed: int = 1, *, fresh: bool = False) -> Result:
        copy = shutil.copy(self._database, self._database.with_name("replan.duckdb"))
        solver = {"time_limit": Settings().replan.time_limit, "seed": seed}
        request = PlanRequest(self._folder, None, Path(copy), {"solver": solver}, fresh)
        return run_direct(request).run.result


def _unchanged_input(plant: _Planned) -> Iterator[Measurement]:
    replans = [plant.replan(seed) for seed in SEEDS]
    name = f"unchanged {plant.kind}, worst of {len(SEEDS)} seeds"
    worse = max(_lines_worse(plant.before, after) for after in replans)
    looser = max(after.bound / plant.before.bound - 1 for after in replans)
    yield Measurement(f"{name}: lines made worse", worse, "", "none")
    yield Measurement(f"{name}: rise of the bound", 100 * looser, "%", "none")


def _small_rush(plant: _Planned) -> Iterator[Measurement]:
    """For the product of which the plan leaves most unmade, and for a middling one."""
    pairs = []
    for product in plant.shortest_first[[0, len(plant.shortest_first) // 2]]:
        plant.rush(product, SMALL_RUSH)
        pairs.append((plant.replan(), plant.replan(fresh=True)))
    name = f"rush of {SMALL_RUSH} units on {plant.kind}, worst of {len(pairs)} products"
    worse, afresh = (max(_lines_worse(plant.before, pair[n]) for pair in pairs) for n in (0, 1))
    cost = max(_cost(*pair) for pair in pairs)
    yield Measurement(f"{name}: lines made worse", worse, "", "at most 5")
    yield Measurement(f"{name}: the same by a fresh solve", afresh, "", "")
    yield Measurement(f"{name}: cost against a fresh solve", cost, "%", "at most 0.5%")


def _large_rush(plant: _Planned) -> Iterator[Measurement]:
    before = plant.before
    plant.rush(plant.shortest_first[0], round(LARGE_RUSH * before.promises["ordered"].sum()))
    replanned, fresh = plant.replan(), plant.replan(fresh=True)
    name = f"rush of {LARGE_RUSH:.0%} of all units on {plant.kind}"
    (added, removed), afresh = _lots_changed(before, replanned), sum(_lots_changed(before, fresh))
    cost = _cost(replanned, fresh)
    yield Measurement(f"{name}: lines made worse", _lines_worse(before, replanned), "", "")
    yield Measurement(f"{name}: lots added or removed", added + removed, "%", "at most 5%")
    yield Measurement(f"{name}: the same by a fresh solve", afresh, "%", "")
    yield Measurement(f"{name}: lots removed", removed, "%", "")
    yield Measurement(f"{name}: cost against a fresh solve", cost, "%", "at most 0.5%")


def _cost(replanned: Result, fresh: Result) -> float:
    return 100 * (1 - replanned.value / fresh.value)


def _lines_worse(before: Result, after: Result) -> int:
    """Lines that by some day have shipped less than they would have."""
    change = _change(before.schedule_shipments, after.schedule_shipments, "order_id day", "units")
    return int((change.groupby("order_id").cumsum() < 0).groupby("order_id").any().sum())


def _lots_changed(before: Result, after: Result) -> tuple[float, float]:
    """Lots added and lots removed, in percent of those before. One that moves counts in both."""
    change = _change(before.schedule_lots, after.schedule_lots, "day item step machine", "lots")
    change = 100 * change / before.schedule_lots["lots"].sum()
    return float(change[change > 0].sum()), -float(change[change < 0].sum())


def _change(before: pd.DataFrame, after: pd.DataFrame, key: str, column: str) -> pd.Series:
    old, new = (table.groupby(key.split())[column].sum() for table in (before, after))
    return new.sub(old, fill_value=0).sort_index()
