"""Where a plant folder keeps its plans."""

from pathlib import Path


def default_database(folder: Path) -> Path:
    return folder / "plans.duckdb"
