"""What all synthetic plants' files have in common."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

DAY = "2026-03-02"


def write_csv(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split(","))
        writer.writerows(rows)
