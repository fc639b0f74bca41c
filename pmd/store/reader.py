"""Moved to `pmd.store.reading.reader`."""

from pmd.store.reading.reader import NoPlans, open_reader

__all__ = ["NoPlans", "open_reader"]
