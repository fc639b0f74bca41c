"""Moved to `pmd.store.json_values`."""

from pmd.store.json_values import json_row

__all__ = ["json_row"]
