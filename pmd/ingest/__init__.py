"""From a plant's files to its validated tables.

    folder -> formats (cells) -> erp -> sheets (columns, values) -> tables (rules) -> assembly

Listing a folder needs only the standard library. The rest loads pandas on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pmd.ingest.folder import input_files, order_days

if TYPE_CHECKING:
    from pmd.ingest.loading import (
        RawPlant,
        load_plant,
        plant_from_frames,
        read_folder,
        revalidated,
        validate,
    )

__all__ = [
    "RawPlant",
    "input_files",
    "load_plant",
    "order_days",
    "plant_from_frames",
    "read_folder",
    "revalidated",
    "validate",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("pmd.ingest.loading"), name)
