"""The database's tables, views and comments, and the way from each format to the next."""

from pmd.store.format.names import PLAN_TABLES

__all__ = ["PLAN_TABLES"]
