"""Ways for a rush file to arrive badly. Each lasts for its block, and leaves the files right."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from random import Random

from benchmarks.faults.plant import SETTLE_SECONDS, Plant


@contextmanager
def slow_writer(plant: Plant, text: str, rng: Random) -> Iterator[None]:
    with plant.rush_file.open("w", encoding="utf-8") as file:
        cuts = sorted(rng.sample(range(1, len(text)), 3))
        for start, end in zip([0, *cuts], [*cuts, len(text)], strict=True):
            time.sleep(rng.uniform(0, SETTLE_SECONDS))
            print(text[start:end], end="", file=file, flush=True)
    yield


@contextmanager
def master_file_exported_anew(plant: Plant, text: str, rng: Random) -> Iterator[None]:
    master = plant.folder / rng.choice(["items.csv", "bom.csv", "routings.csv", "calendar.csv"])
    content = master.read_bytes()
    master.unlink()
    plant.rush_file.write_text(text, "utf-8")
    time.sleep(rng.uniform(0, SETTLE_SECONDS))
    master.write_bytes(content)
    yield


@contextmanager
def half_written_rush_file(plant: Plant, text: str, rng: Random) -> Iterator[None]:
    plant.rush_file.write_text(text[: -rng.randint(2, 12)], "utf-8")
    yield
    plant.rush_file.write_text(text, "utf-8")


@contextmanager
def half_written_master_file(plant: Plant, text: str, rng: Random) -> Iterator[None]:
    items = plant.folder / "items.csv"
    content = items.read_bytes()
    items.write_bytes(content[: rng.randrange(content.index(b"WIRE"))])
    plant.rush_file.write_text(text, "utf-8")
    yield
    items.write_bytes(content)


@contextmanager
def half_written_workbook(plant: Plant, text: str, rng: Random) -> Iterator[None]:
    workbook = plant.rush_file.with_name(f"{plant.day}_sales.xlsx")
    workbook.write_bytes(b"PK\x03\x04" + rng.randbytes(rng.randrange(2000)))
    plant.rush_file.write_text(text, "utf-8")
    yield
    workbook.unlink()


BRIEF = [slow_writer, master_file_exported_anew]
LASTING = [half_written_rush_file, half_written_master_file, half_written_workbook]
