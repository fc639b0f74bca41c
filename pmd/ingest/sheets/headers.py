"""Finding a table's header row, and which of its headers holds which column."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from pmd.domain.errors import Issue
from pmd.ingest.erp.exports import Export, fold, knowledge
from pmd.ingest.formats.cells import as_text
from pmd.ingest.messages import listed, quoted, setting
from pmd.ingest.sheets.columns import kinds_of, needs_of
from pmd.schemas.inputs import TWO_LEVEL_NAMES

_JOB_COUNTS = ("capacity", "jobcapacity", "maximum")


@dataclass
class Layout:
    headers: list[str]
    export: Export
    positions: dict[str, int] = field(default_factory=dict)
    """By column. An export's own columns, and the headers of its filters, count as columns."""
    names: list[str] = field(default_factory=list)
    """The columns that say what a row is about."""
    spoken: Mapping[str, str] = field(default_factory=dict)
    """The columns that have another name in this plant's layout."""
    configured: Container[str] = ()
    source_headers: Mapping[str, str] = field(default_factory=dict)

    def name(self, column: str) -> str:
        return self.spoken.get(column, column)

    def header(self, column: str) -> str:
        if column not in self.positions:
            return self.name(column)
        header = self.headers[self.positions[column]]
        return self.source_headers.get(header, header)

    def is_settled(self, column: str) -> bool:
        """Whether the header is the column's own name, or pmd.toml names it."""
        return column in self.configured or fold(self.header(column)) == fold(self.name(column))

    def unused(self) -> list[str]:
        taken = set(self.positions.values())
        return [header for at, header in enumerate(self.headers) if header and at not in taken]


class HeaderFinder:
    """A header counts by pmd.toml first, then by pmd's own name, the export's, and any other."""

    def __init__(self, table: str, configured: Mapping[str, str], has_items: bool = False) -> None:
        self.table = table
        aliases = TWO_LEVEL_NAMES.get(table, {})
        self._spoken = {} if has_items else aliases
        columns = {alias: column for column, alias in aliases.items()}
        general = knowledge().headers.get(table, {})
        self._general = {columns.get(name, name): [name, *found] for name, found in general.items()}
        self._exports = [e for e in knowledge().exports if getattr(e, "table", "orders") == table]
        self._configured = {columns.get(name, name): text for name, text in configured.items()}
        net_headers = map(fold, ["open_quantity", *self._general.get("open_quantity", [])])
        if table == "orders" and fold(configured.get("quantity", "")) in net_headers:
            # Taken for the ordered quantity, it would be netted a second time.
            self._configured["open_quantity"] = self._configured.pop("quantity")
        self._known = {
            fold(header)
            for export in (Export(), *self._exports)
            for column in (*kinds_of(table), *export.headers)
            for header in self._spellings(column, export)
        }

    def score(self, row: Sequence[object]) -> int:
        """How many of a row's cells are headers of this table."""
        return len(self._known & {fold(cell) for cell in row if isinstance(cell, str)})

    def is_header(self, row: Sequence[object]) -> bool:
        return self.score(row) >= 2 and not self._missing(self.layout(row))

    def layout(self, row: Sequence[object]) -> Layout:
        headers = [" ".join((as_text(cell) or "").split()) for cell in row]
        free = {fold(header): at for at, header in reversed(list(enumerate(headers))) if header}
        export = next((export for export in self._exports if export.fits(set(free))), Export())
        positions = {
            column: free[fold(header)]
            for column, header in self._configured.items()
            if header and fold(header) in free and column in kinds_of(self.table)
        }
        for header in (*self._configured.values(), *export.ignored):
            free.pop(fold(header), None)
        for column in (*export.headers, *kinds_of(self.table), *export.filters):
            found = [name for name in map(fold, self._spellings(column, export)) if name in free]
            if found and column not in positions:
                positions[column] = free.pop(found[0])
        needed = [column for need in self._needs(export) for column in need if column in positions]
        kinds = kinds_of(self.table)
        names = [column for column in needed if kinds.get(column, "name") == "name"]
        return Layout(headers, export, positions, names, self._spoken, self._configured)

    def issues(self, layout: Layout, file: str, row: int) -> Iterator[Issue]:
        missing = self._missing(layout)
        for columns in missing:
            message = self._ask_for(columns, layout)
            yield Issue("error", file, message, row, layout.name(columns[0]), "missing column")
        for column in layout.positions:
            header = layout.header(column)
            if [*map(fold, layout.headers)].count(fold(header)) > 1 and column != "customer":
                message = f"several columns have the header {quoted(header)}; rename all but one"
                yield Issue("error", file, message, row, header, "repeated header")
        if not missing:
            for header, message in self._doubts(layout):
                yield Issue("warning", file, message, row, header, "column not read")

    def _spellings(self, column: str, export: Export) -> list[str]:
        if self._configured.get(column) == "":
            return []
        configured = [self._configured[column]] if column in self._configured else []
        general = self._general.get(column, [])
        own, exported = [self._spoken.get(column, column), column], export.headers.get(column, [])
        if self.table != "orders":  # In a bill, an export's Quantity may be its output.
            own, exported = exported, own
        return [*configured, *own, *exported, *general]

    def _needs(self, export: Export) -> list[tuple[str, ...]]:
        return [*map(tuple, getattr(export, "needs", ()))] or needs_of(self.table)

    def _missing(self, layout: Layout) -> list[tuple[str, ...]]:
        return [need for need in self._needs(layout.export) if not layout.positions.keys() & need]

    def _near(self, column: str, layout: Layout, cutoff: float) -> str | None:
        """An unused header that resembles one of the column's."""
        ignored = set(map(fold, layout.export.ignored))
        unused = {fold(header): header for header in layout.unused() if fold(header) not in ignored}
        for spelling in self._spellings(column, layout.export):
            if near := get_close_matches(fold(spelling), unused, 1, cutoff):
                return unused[near[0]]
        return None

    def _mapping(self, column: str, header: str) -> str:
        return setting(
            f"{self._spoken.get(column, column)} = {quoted(header)}", f"input.columns.{self.table}"
        )

    def _ask_for(self, columns: tuple[str, ...], layout: Layout) -> str:
        found = listed(filter(None, layout.headers))
        message = f"there is no {' or '.join(map(layout.name, columns[:2]))} column among {found}"
        jobs = [header for header in layout.unused() if fold(header) in _JOB_COUNTS]
        if jobs and "minutes" in columns:
            return (
                f"{message}. {quoted(jobs[0])} is not read as time, because ERP systems count "
                f"parallel jobs in it; if it does hold minutes, set "
                + self._mapping("minutes", jobs[0])
            )
        for column in columns:
            if near := self._near(column, layout, 0.75):
                advice = f"Rename it, or set {self._mapping(column, near)}"
                return f"{message}; did you mean {quoted(near)} for {layout.name(column)}? {advice}"
        return f"{message}; add it, or set {self._mapping(columns[0], 'its header')}"

    def _doubts(self, layout: Layout) -> Iterator[tuple[str, str]]:
        """Unused headers that may have been meant to count."""
        for column in kinds_of(self.table):
            if column not in layout.positions:
                if near := self._near(column, layout, 0.84):
                    advice = f"Rename it, or set {self._mapping(column, near)}"
                    yield near, f"not read; did you mean {column}? {advice}"
            elif not self._is_settled(column, layout) and (rival := self._near(column, layout, 1)):
                taken = f"{quoted(layout.header(column))} is taken for {column}"
                yield (
                    rival,
                    f"not read, as {taken}; to change that, set " + self._mapping(column, rival),
                )

    def _is_settled(self, column: str, layout: Layout) -> bool:
        """Whether a second header for this column is to be expected."""
        is_chosen_for_export = column in layout.export.headers and column != "order_id"
        return column == "customer" or column in self._configured or is_chosen_for_export
