"""Which of a file's headers holds which column."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pmd.ingest.erp.exports import Export
from pmd.ingest.messages import quoted, setting
from pmd.ingest.sheets.columns import kinds_of, needs_of
from pmd.ingest.vocabulary.words import fold


@dataclass
class Layout:
    table: str
    headers: list[str]
    export: Export
    spoken: Mapping[str, str]
    """The columns that have another name in this plant's layout."""
    configured: Mapping[str, str]
    positions: dict[str, int] = field(default_factory=dict)
    """By column. The header of an export's filter stands for a column too."""
    rivals: dict[int, str] = field(default_factory=dict)
    """By position, the column that a header would hold if another did not."""
    ignored: set[int] = field(default_factory=set)
    source_headers: Mapping[str, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The columns that say what a row is about."""
        needed = (column for need in needs_of(self.table) for column in need)
        kinds = kinds_of(self.table)
        return [column for column in needed if column in self.positions and kinds[column] == "name"]

    def missing(self) -> list[tuple[str, ...]]:
        return [need for need in needs_of(self.table) if not self.positions.keys() & need]

    def name(self, column: str) -> str:
        return self.spoken.get(column, column)

    def header(self, column: str) -> str:
        if column not in self.positions:
            return self.name(column)
        header = self.headers[self.positions[column]]
        return self.source_headers.get(header, header)

    def is_settled(self, column: str) -> bool:
        """Whether pmd.toml names the header, or it is the column's own name."""
        is_own = column in self.positions and fold(self.headers[self.positions[column]]) == fold(
            column
        )
        return is_own or column in self.configured

    def unused(self) -> dict[int, str]:
        taken = set(self.positions.values())
        return {at: header for at, header in enumerate(self.headers) if at not in taken}

    def how_to_read(self, column: str, header: str) -> str:
        mapping = f"{self.name(column)} = {quoted(header)}"
        return "set " + setting(mapping, f"input.columns.{self.table}")
