"""The rows of a CSV file.

`pandas.read_csv` pads short rows and hides where rows were, so this uses the `csv` module.
"""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from pmd.ingest.formats.encoding import detect_encoding, doubt_about
from pmd.ingest.formats.grid import Finder, Grid, Remark
from pmd.ingest.limits import (
    MAX_COLUMNS,
    MAX_LINE_BYTES,
    MAX_ROWS,
    MAX_TITLE_ROWS,
    refuse_beyond,
)
from pmd.ingest.messages import Unreadable

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def read_delimited(data: bytes, finder: Finder, configured_encoding: str | None) -> Grid:
    refuse_beyond(MAX_ROWS, max(data.count(b"\n"), data.count(b"\r")), "rows")
    _refuse_long_lines(data)
    encoding = detect_encoding(data, configured_encoding)
    lines = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    top = [next(lines, "").removeprefix("\ufeff"), *islice(lines, MAX_TITLE_ROWS)]
    if declared := re.fullmatch(r'"?sep=([,;\t|])"?[,;\s]*', top[0], re.IGNORECASE):
        delimiter = declared[1]
        del top[0]  # Excel neither shows this line nor counts it.
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(top, candidate, finder))
    warnings: list[Remark] = []
    if not configured_encoding and (doubt := doubt_about(data, encoding)):
        warnings.append((None, doubt))
    rows = _rows(chain(top, lines), delimiter, warnings)
    return Grid(f"{encoding}, {_DELIMITERS[delimiter]}", rows, delimiter, warnings)


def _refuse_long_lines(data: bytes) -> None:
    """Looks at whole stretches, since measuring each line would slow down every file."""
    for start in range(0, len(data) - MAX_LINE_BYTES, MAX_LINE_BYTES):
        stretch = data[start : start + MAX_LINE_BYTES]
        if b"\n" not in stretch and b"\r" not in stretch:
            raise Unreadable(f"has a line longer than the limit of {MAX_LINE_BYTES:,} bytes")


def _fit(top: list[str], delimiter: str, finder: Finder) -> tuple[int, int]:
    """The delimiter is the one that brings out the headers."""
    rows = []
    with suppress(csv.Error):
        for row in csv.reader(top, delimiter=delimiter, skipinitialspace=True):
            rows.append(row[:MAX_COLUMNS])
    return max(map(finder.score, rows), default=0), max(map(len, rows), default=0)


def _rows(lines: Iterator[str], delimiter: str, warnings: list[Remark]) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = lines_read = 0
    try:
        for number, row in enumerate(reader, 1):
            if reader.line_num > lines_read + 1 and _swallows_a_row(row, delimiter):
                remark = "a quoted cell runs over lines that look like rows; check its quotes"
                warnings.append((number, remark))
            lines_read = reader.line_num
            yield row
    except csv.Error as error:
        if "field limit" in str(error):
            cause = f"a cell has more than the limit of {csv.field_size_limit():,} characters, or "
        else:
            cause = ""
        raise Unreadable(
            f'{cause}a quote (") opens a cell and does not close it; '
            'close it, and write a quote inside a cell twice ("")',
            number + 1,
        ) from None


def _swallows_a_row(row: list[str], delimiter: str) -> bool:
    """Two stray quotes make one cell of all that lies between them."""
    return any(
        cell.count(delimiter) >= len(row) - 1 > 0 for cell in row if "\n" in cell or "\r" in cell
    )
