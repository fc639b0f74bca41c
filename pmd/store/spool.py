"""Moved to `pmd.store.writing.spool`."""

from pmd.store.writing.spool import time_waited

__all__ = ["time_waited"]
