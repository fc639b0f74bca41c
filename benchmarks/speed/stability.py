"""How much of a plan a rush order changes, and what staying close to it costs."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.ingest import load_plant
from pmd.planning.solving import plan_plant
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings

RUSH_SHARE = 0.01


def measure(scratch: Path) -> list[Measurement]:
    settings = Settings(solver=SolverSettings(time_limit=Settings().replan.time_limit))
    measurements = []
    for kind in ("shop", "factory"):
        make(kind, 1, scratch / kind)
        plant = load_plant(scratch / kind)
        before = plan_plant(plant, settings)
        rushed = _with_rush_order(plant, before)
        replanned, fresh = (
            plan_plant(rushed, settings, previous=before),
            plan_plant(rushed, settings),
        )
        cost = 100 * (1 - replanned.throughput / fresh.throughput)
        name = f"rush order on {kind}"
        added, removed = _changed(before, replanned)
        reshuffled = sum(_changed(before, fresh))
        measurements += [
            Measurement(f"{name}: lots added or removed", added + removed, "%", "at most 5%"),
            Measurement(f"{name}: the same by a fresh solve", reshuffled, "%", ""),
            Measurement(f"{name}: lots removed", removed, "%", ""),
            Measurement(f"{name}: cost against a fresh solve", cost, "%", "at most 0.5%"),
        ]
    return measurements


def _with_rush_order(plant: Plant, before: Result) -> Plant:
    """A first-priority line for the product of which the plan leaves most unmade."""
    products = before.plan_products.set_index("product")
    product = (products["ordered"] - products["planned"]).idxmax()
    rush = plant.orders[plant.orders["product"] == product].head(1)
    rush = rush.assign(
        order_id="RUSH",
        quantity=round(RUSH_SHARE * plant.orders["quantity"].sum()),
        priority=pd.array([1], "Int64"),
    )
    return replace(plant, orders=pd.concat([plant.orders, rush], ignore_index=True))


def _changed(before: Result, after: Result) -> tuple[float, float]:
    """Lots added and lots removed, in percent of those before. One that moves counts in both."""
    old, new = (r.plan_lots.set_index(["part", "step", "machine"])["lots"] for r in (before, after))
    change = 100 * new.sub(old, fill_value=0) / old.sum()
    return float(change[change > 0].sum()), -float(change[change < 0].sum())
