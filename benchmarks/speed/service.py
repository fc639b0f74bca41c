"""From a dropped rush order to its stored plan, through `pmd serve` with its default settings."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

from benchmarks.plants import make
from benchmarks.plants.files import DAY
from benchmarks.speed.measurement import Measurement

_RUSH_ORDERS = 3
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def measure(scratch: Path) -> list[Measurement]:
    return [
        Measurement(
            f"Dropped file to stored plan, {kind} plant, slowest of {_RUSH_ORDERS}",
            max(_replan_seconds(scratch, kind)),
            "s",
            target,
        )
        for kind, target in (("shop", "20 s"), ("shop-weeks", "20 s"), ("jobshop", "10 s"))
    ]


def _replan_seconds(scratch: Path, kind: str) -> list[float]:
    folder, today, seconds = scratch / kind, date.today(), []
    make(kind, 1, scratch / f"{kind}-undated")
    _copy_shifted(scratch / f"{kind}-undated", folder, today - date.fromisoformat(DAY))
    header, line = (folder / "orders" / f"{today}.csv").read_text("utf-8").splitlines()[:2]
    product = line.split(",")[header.split(",").index("product")]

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
            for number in range(_RUSH_ORDERS):
                # The last run is still writing its report, as it may be when an order comes in.
                rush = f"order_id,product,quantity,due\nRUSH{number},{product},100,{today}\n"
                (folder / "orders" / f"{today}_rush{number}.csv").write_text(rush, "utf-8")
                dropped = time.perf_counter()
                _wait_for_plan(service.stdout)
                seconds.append(time.perf_counter() - dropped)
        finally:
            service.terminate()
    return seconds


def _copy_shifted(source: Path, target: Path, shift: timedelta) -> None:
    """With every date moved, in the files' names and in their text."""

    def shifted(text: str) -> str:
        return _DATE.sub(lambda day: str(date.fromisoformat(day[0]) + shift), text)

    for path in source.rglob("*.*"):
        copy = target / shifted(path.relative_to(source).as_posix())
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(shifted(path.read_text("utf-8")), "utf-8")


def _wait_for_plan(lines: Iterable[str]) -> None:
    """The service says `planned` once the plan is stored."""
    for line in lines:
        if " planned (" in line:
            return
        if " failed: " in line or " refused: " in line:
            raise RuntimeError(line)
    raise RuntimeError("The service stopped before it stored a plan.")
