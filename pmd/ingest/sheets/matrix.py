"""A matrix of changeovers, with `from` down and `to` across, as a row for each of its cells."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from pmd.ingest.formats.cells import as_text, is_blank
from pmd.ingest.formats.grid import Grid
from pmd.ingest.limits import MAX_ROWS, MAX_TITLE_ROWS, refuse_beyond
from pmd.ingest.messages import Unreadable
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.vocabulary.words import fold

_CORNERS = ("from", "fromto", "tofrom")
_NO_CHANGEOVER = ("-", "–", "—")


def unfolded(grid: Grid, finder: HeaderFinder) -> Grid:
    """Any other grid comes back as it is."""
    top = list(islice(grid.rows, MAX_TITLE_ROWS + 1))
    grid.rows = chain(top, grid.rows)
    at = next((at for at, row in enumerate(top) if _corner(row, finder) is not None), None)
    if at is None or any(map(finder.is_header, top)):
        return grid
    header, corner = top[at], _corner(top[at], finder) or 0
    places = finder.layout(header).positions
    labels = {name: places[name] for name in ("machine", "attribute") if name in places}
    across = [place for place in range(corner + 1, len(header)) if place not in labels.values()]
    rows: list[list[Any]] = [["machine", "attribute", "from", "to", "minutes"]]
    numbers = [at + 1]
    for number, row in enumerate(islice(grid.rows, at + 1, None), at + 2):
        if not all(map(is_blank, row[len(header) :])):
            raise Unreadable("has more cells than the matrix has columns", number)
        row += [""] * (len(header) - len(row))
        machine = row[labels["machine"]] if "machine" in labels else "*"
        attribute = row[labels["attribute"]] if "attribute" in labels else ""
        for place in across:
            if not is_blank(row[place]) and as_text(row[place]) not in _NO_CHANGEOVER:
                rows.append([machine, attribute, row[corner], header[place], row[place]])
                numbers.append(number)
        refuse_beyond(MAX_ROWS, len(rows), "changeovers")
    return replace(grid, form=f"{grid.form}, a matrix", rows=iter(rows), source_rows=numbers)


def _corner(row: Sequence[object], finder: HeaderFinder) -> int | None:
    """Where a matrix's header row has its `from`."""
    at = next((at for at, cell in enumerate(row) if fold(cell) in _CORNERS), None)
    if at is None or all(map(is_blank, row[at + 1 :])):
        return None
    return None if {"to", "minutes", "hours"} & finder.layout(row).positions.keys() else at
