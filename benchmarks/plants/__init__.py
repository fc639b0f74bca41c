"""Synthetic plants. The same kind and seed always give the same files.

Published results depend on these bytes, and so on the order of the random draws.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks.plants import horizon, one_day, shop
from benchmarks.plants.files import DAY
from benchmarks.plants.horizon import KINDS as HORIZON_KINDS
from benchmarks.plants.one_day import KINDS

__all__ = ["DAY", "HORIZON_KINDS", "KINDS", "folders_for", "main", "make", "plants_in"]


def make(kind: str, seed: int, folder: Path) -> None:
    """Write a plant of any kind into `folder`, with `DAY` as its planning day."""
    (horizon if kind in HORIZON_KINDS else shop if kind in shop.KINDS else one_day).make(
        kind, seed, folder
    )


def plants_in(folder: Path) -> list[Path]:
    """The folder if it is a plant, and the plants directly in it."""
    folders = [folder, *sorted(folder.glob("*/"))]
    return [path.resolve() for path in folders if (path / "orders").is_dir()]


def folders_for(name: str, scratch: Path) -> list[Path]:
    """A synthetic plant such as `shop-2`, written into `scratch`, or else a folder's plants."""
    kind, _, seed = name.rpartition("-")
    if seed.isdigit() and kind in (*KINDS, *HORIZON_KINDS, *shop.KINDS):
        make(kind, int(seed), scratch / name)
        return [scratch / name]
    if found := plants_in(Path(name)):
        return found
    raise SystemExit(f"{name} is neither a synthetic plant, as KIND-SEED, nor a folder of plants")


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks plants", description="Write a plant.")
    parser.add_argument("kind", choices=[*KINDS, *HORIZON_KINDS, *shop.KINDS])
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=Path)
    make(**vars(parser.parse_args(argv)))
