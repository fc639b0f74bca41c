"""Reading and validating long synthetic order books, each in a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from multiprocessing import get_context
from pathlib import Path
from random import Random

from benchmarks.plants import make
from benchmarks.speed.measurement import Measurement
from pmd.ingest import load_plant, order_days

HEADER = "order_id,line,product,quantity,delivered,status,margin,priority,due,customer"
STATUSES = ["Open"] * 8 + ["Closed", "On Hold"]


def measure(scratch: Path) -> list[Measurement]:
    folder = scratch / "reading"
    make("shop", 1, folder)
    tenth, _ = _read_book(folder, 100_000)
    whole, peak_bytes = _read_book(folder, 1_000_000)
    return [
        Measurement("read and validate 100,000 order lines", tenth, "s", "at most 3"),
        Measurement("read and validate 1,000,000 order lines", whole, "s", ""),
        Measurement("1,000,000 lines against 100,000", whole / tenth, "times", "at most 12"),
        Measurement("peak memory at 1,000,000 lines", peak_bytes / 1e9, "GB", "under 2"),
    ]


def _read_book(folder: Path, lines: int) -> tuple[float, int]:
    write_orders(folder, lines)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_timed_load, folder).result()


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
