"""python -m benchmarks supply: what the rules of supply cost, in time and in the orders' value."""

import argparse
import shutil
import time
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random
from statistics import fmean, median
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.markdown import table
from benchmarks.plants import folders_for
from benchmarks.plants.files import DAY, write_csv
from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.solvers.horizon import horizon_search

PLAIN, WITHOUT_RESERVES, ALL = "No rule", "All but safety stock and forecast", "All eight"


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks supply", description=__doc__)
    parser.add_argument("plant", nargs="?", default="factory-weeks-1", help="a synthetic one")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args(argv)
    horizon_search.warm_up(print)
    with TemporaryDirectory() as scratch:
        [plain] = folders_for(options.plant, Path(scratch))
        folders = {PLAIN: plain}
        for name in WITHOUT_RESERVES, ALL:
            folders[name] = shutil.copytree(plain, Path(scratch) / name)
            add_rules(folders[name], has_reserves=name == ALL)
        runs: dict[str, list[tuple[float, ...]]] = {name: [] for name in folders}
        for seed in range(options.seeds):  # They take turns, so a drift in speed hits all alike.
            for name, folder in folders.items():
                runs[name].append(_run(folder, options.seconds, seed))
    rows = []
    for name, own in runs.items():
        outside, search, value, cover = zip(*own, strict=True)
        ratio = median(outside) / median(run[0] for run in runs[PLAIN])
        times = f"{median(outside):.2f}", f"{ratio:.2f}", f"{median(search):.1f}"
        rows.append([name, *times, f"{fmean(value):,.0f}", f"{fmean(cover):,.0f}"])
    print("Median seconds and mean value, from the files to the stored plan.\n")
    headings = "Outside the search", "Ratio", "Search", "Value", "Forecast set aside"
    print(table([options.plant, *headings], rows))


def _run(folder: Path, seconds: float, seed: int) -> tuple[float, ...]:
    solver = {"solver": {"time_limit": seconds, "seed": seed}}
    request = PlanRequest(folder, database=folder / f"{seed}.duckdb", overrides=solver)
    began = time.perf_counter()
    result = run_direct(request).run.result
    outside = time.perf_counter() - began - result.solve_seconds
    return outside, result.solve_seconds, result.value, result.forecast_cover["set_aside"].sum()


def add_rules(folder: Path, *, has_reserves: bool) -> None:
    """To a plant of `plants.horizon`, whose H are products, W leads and R bought items."""
    rng, first = Random(0), date.fromisoformat(DAY)
    paths = {name: folder / f"{name}.csv" for name in ("items", "bom", f"orders/{DAY}")}
    items, bom, orders = (pd.read_csv(x, dtype=str, keep_default_na=False) for x in paths.values())
    names = items["item"]
    products, bought = (list(names[names.str.startswith(letter)]) for letter in "HR")

    def for_some(chosen: list[str], share: float, value: object) -> pd.Series:
        return names.isin(rng.sample(chosen, round(share * len(chosen)))).map(
            {True: value, False: ""}
        )

    items["supplier"] = [f"S{rng.randrange(12)}" * (name in bought) for name in names]
    items["min_purchase"] = for_some(bought, 0.5, 500)
    items["purchase_multiple"] = for_some(bought, 0.5, 100)
    in_workdays = for_some(bought, 0.5, "yes").ne("") & items["lead_days"].ne("")
    items["lead_workdays"] = items["lead_days"][in_workdays].map(lambda x: str(int(x) * 5 // 7))
    items["lead_days"] = items["lead_days"].mask(in_workdays, "")
    items["unit"] = for_some(products, 0.02, "m")
    orders.loc[orders["product"].isin(names[items["unit"] == "m"]), "quantity"] += ".5"

    rows = list(bom.index[bom["component"].isin(bought)])
    changed, change = rng.sample(rows, len(rows) // 50), first + timedelta(10)
    later = bom.loc[changed].assign(
        component=rng.choices(bought, k=len(changed)), valid_from=change
    )
    bom.loc[changed, "valid_to"] = str(change - timedelta(1))
    pairs = [
        (bought[at], bought[at + 2]) for at in rng.sample(range(len(bought) - 2), len(bought) // 10)
    ]
    write_csv(folder / "substitutes.csv", "component,substitute", pairs)
    with (folder / "pmd.toml").open("a") as settings:
        settings.write('ship_days = "Mon-Fri"\n')

    if has_reserves:
        ordered = orders["quantity"].astype(float).groupby(orders["product"]).sum()
        items["safety_stock"] = for_some(list(names), 0.2, 20)
        last = first + timedelta(27)
        periods = [(x, first, last, round(1.2 * ordered.get(x, 10))) for x in products[::4]]
        write_csv(folder / "forecast.csv", "product,from,to,quantity", periods)
    for path, written in zip(paths.values(), (items, pd.concat([bom, later]), orders), strict=True):
        written.to_csv(path, index=False)
