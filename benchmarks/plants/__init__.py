"""Synthetic wire-harness plants. The same kind and seed always give the same files.

Published results depend on these bytes, and so on the order of the random draws.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks.plants import horizon, one_day
from benchmarks.plants.files import DAY
from benchmarks.plants.horizon import KINDS as HORIZON_KINDS
from benchmarks.plants.one_day import KINDS

__all__ = ["DAY", "HORIZON_KINDS", "KINDS", "main", "make"]


def make(kind: str, seed: int, folder: Path) -> None:
    """Write a plant of any kind into `folder`, with `DAY` as its planning day."""
    (horizon if kind in HORIZON_KINDS else one_day).make(kind, seed, folder)


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks plants", description="Write a plant.")
    parser.add_argument("kind", choices=[*KINDS, *HORIZON_KINDS])
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=Path)
    make(**vars(parser.parse_args(argv)))
