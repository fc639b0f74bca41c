"""Which export a row is the header of."""

from collections.abc import Sequence
from functools import cache

from pmd.ingest.erp.exports import MasterExport, knowledge
from pmd.ingest.erp.master_data.columns import Columns
from pmd.ingest.formats.grid import Finder
from pmd.ingest.vocabulary.words import fold
from pmd.settings.input import InputSettings


class ExportFinder:
    def __init__(self, finder: Finder) -> None:
        self._finder, self.table = finder, finder.table

    def score(self, row: Sequence[object]) -> int:
        return len(row) if recognised(self.table, row) else self._finder.score(row)

    def is_header(self, row: Sequence[object]) -> bool:
        return bool(recognised(self.table, row)) or self._finder.is_header(row)


def exports_for(table: str) -> list[MasterExport]:
    return [export for export in knowledge().master_data if table in export.tables]


@cache
def _telling_headers(table: str) -> set[str]:
    return {
        fold(header)
        for export in exports_for(table)
        for headers in export.recognised_by
        for header in export.spellings(headers)
    }


def recognised(table: str, row: Sequence[object]) -> MasterExport | None:
    headers = {fold(cell) for cell in row if isinstance(cell, str)}
    if headers.isdisjoint(_telling_headers(table)):
        return None
    for export in exports_for(table):
        # One cell alone may be a title, or an item that is called Level.
        if (
            export.fits(headers)
            and len(Columns(row, export, export.tables[0], InputSettings()).positions) > 1
        ):
            return export
    return None
