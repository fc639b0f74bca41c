"""From a dropped rush order to its stored plan, through `pmd serve` with its default settings."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from benchmarks.plants import DAY, make
from benchmarks.speed.measurement import Measurement


def measure(scratch: Path) -> list[Measurement]:
    folder, today = scratch / "shop", date.today()
    make("shop", 1, folder)
    for table in ("orders", "capacity"):
        (folder / table / f"{DAY}.csv").rename(folder / table / f"{today}.csv")
    product = (folder / "products.csv").read_text("utf-8").splitlines()[1].split(",")[0]
    rush = folder / "orders" / f"{today}_rush.csv"

    environment = {name: text for name, text in os.environ.items() if "PREFECT_" not in name}
    with subprocess.Popen(
        [sys.executable, "-m", "pmd", "serve", str(folder), "--port", "0"],
        env={**environment, "PREFECT_HOME": str(scratch / "prefect")},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as service:
        assert service.stdout
        try:
            _wait_for_plan(service.stdout)
            # The first run is still writing its report, as it may be when an order comes in.
            rush.write_text(f"order_id,product,quantity\nRUSH,{product},100\n", "utf-8")
            dropped = time.perf_counter()
            _wait_for_plan(service.stdout)
            seconds = time.perf_counter() - dropped
        finally:
            service.terminate()
    return [Measurement("Dropped file to stored plan, shop plant", seconds, "s", "20 s")]


def _wait_for_plan(lines: Iterable[str]) -> None:
    """The service says `planned` once the plan is stored."""
    for line in lines:
        if " planned (" in line:
            return
        if " failed: " in line or " refused: " in line:
            raise RuntimeError(line)
    raise RuntimeError("The service stopped before it stored a plan.")
