"""Reading and validating long synthetic order books and bills, each in a process of its own."""

import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from random import Random

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement
from pmd.ingest import load_plant, order_days

HEADER = "order_id,line,product,quantity,delivered,status,margin,priority,due,customer"
STATUSES = ["Open"] * 8 + ["Closed", "On Hold"]


def measure(scratch: Path, lines: int = 100_000) -> list[Measurement]:
    orders, bills, weeks = (scratch / f"reading-{name}" for name in ("orders", "bills", "weeks"))
    make("shop", 1, orders)
    make("factory-weeks", 1, weeks)
    return [
        *_scaling("order lines", lines, orders, write_orders),
        *_scaling("bill lines", lines, bills, write_bills),
        Measurement("read and validate factory-weeks", _read(weeks)[0], "s", "at most 2"),
    ]


def _scaling(
    what: str, lines: int, folder: Path, write: Callable[[Path, int], None]
) -> list[Measurement]:
    write(folder, lines)
    tenth, _ = _read(folder)
    write(folder, 10 * lines)
    whole, peak_bytes = _read(folder)
    many = f"{10 * lines:,} {what}"
    return [
        Measurement(f"read and validate {lines:,} {what}", tenth, "s", "at most 3"),
        Measurement(f"read and validate {many}", whole, "s", ""),
        Measurement(f"{many} against {lines:,}", whole / tenth, "times", "at most 12"),
        Measurement(f"peak memory at {many}", peak_bytes / 1e9, "GB", "under 2"),
    ]


def _read(folder: Path) -> tuple[float, int]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_timed_load, folder).result()


def write_bills(folder: Path, lines: int) -> None:
    """Five levels of assemblies over bought wire, ten lines each, with scrap, units and dates."""
    rng, width = Random(lines), lines // 50
    (folder / "orders").mkdir(parents=True, exist_ok=True)
    (folder / "orders" / "2026-03-02.csv").write_text("order_id,product,quantity\nSO1,L0-0,1\n")
    with (folder / "items.csv").open("w") as items, (folder / "bom.csv").open("w") as bom:
        print("item,margin,unit", file=items)
        print("parent,component,quantity,Scrap %,UOM,Valid To,Description", file=bom)
        for level, number in product(range(6), range(width)):
            print(f"L{level}-{number},10,{'m' if level == 5 else 'pcs'}", file=items)
            for component in rng.sample(range(width), 10 * (level < 5)):
                quantity, unit = (
                    (rng.randint(1, 999), "mm") if level == 4 else (rng.randint(1, 9), "pcs")
                )
                scrap, end = rng.choice([0, 0, 2, 5]), rng.choice(["", "", "2030-12-31"])
                names = f"L{level}-{number},L{level + 1}-{component}"
                print(f"{names},{quantity},{scrap},{unit},{end},Line {component}", file=bom)


def write_orders(folder: Path, lines: int) -> None:
    day, rng = order_days(folder)[-1], Random(lines)
    rows = (folder / "products.csv").read_text().splitlines()[1:]
    products = [row.split(",")[0] for row in rows]
    with (folder / "orders" / f"{day}.csv").open("w") as file:
        print(HEADER, file=file)
        for number in range(lines):
            print(_line(number, rng.choice(products), day, rng), file=file)


def _line(number: int, product: str, day: date, rng: Random) -> str:
    quantity = rng.randint(1, 5000)
    cells = (
        f"SO{number // 3:07}",
        10 * (number % 3 + 1),
        product,
        quantity,
        rng.choice([0, 0, rng.randint(0, quantity)]),
        rng.choice(STATUSES),
        f"{rng.uniform(1, 200):.2f}",
        rng.randint(1, 3),
        day + timedelta(rng.randint(-10, 90)),
        f"Customer {rng.randrange(2000)}",
    )
    return ",".join(map(str, cells))


def _timed_load(folder: Path) -> tuple[float, int]:
    """Seconds, and the process's peak memory in bytes."""
    start = time.perf_counter()
    load_plant(folder)
    seconds = time.perf_counter() - start
    return seconds, 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
