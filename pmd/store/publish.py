"""Moved to `pmd.store.writing.publish`."""

from pmd.store.writing.publish import publish_when_free

__all__ = ["publish_when_free"]
