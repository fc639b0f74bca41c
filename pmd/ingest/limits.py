"""How much input is read. The limits on single numbers are in the schemas."""

from pmd.ingest.messages import Unreadable

MAX_FILE_BYTES = 500_000_000  # A workbook is held to this unpacked as well.
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_LINE_BYTES = 1_000_000
MAX_WORKBOOK_CELLS = 30_000_000
MAX_TITLE_ROWS = 100
MAX_LEVELS = 100
MAX_PIECES_OF_A_PART = 10**15  # Keeps lots exact, in int64 and in floats.


def refuse_beyond(limit: int, found: int, what: str) -> None:
    if found > limit:
        raise Unreadable(f"has more than the limit of {limit:,} {what}")
