"""From the day's order files to the open lines."""

from pmd.ingest.tables.orders.book import open_lines, typed_orders
from pmd.ingest.tables.orders.export_rows import rows_of_lines

__all__ = ["open_lines", "rows_of_lines", "typed_orders"]
