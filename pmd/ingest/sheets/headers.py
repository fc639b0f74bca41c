"""Recognising a table's header row, and matching its headers to columns."""

from collections.abc import Collection, Mapping, Sequence

from pmd.ingest.erp.exports import Export, knowledge
from pmd.ingest.formats.cells import as_text
from pmd.ingest.sheets.columns import is_unitless_time, kinds_of
from pmd.ingest.sheets.layout import Layout
from pmd.ingest.vocabulary.glossary import glossary
from pmd.ingest.vocabulary.words import fold
from pmd.schemas.tables import TABLES, TWO_LEVEL_NAMES

_COMPONENTS = {"bom": "component", "part_materials": "material"}
ATTRIBUTE = "attribute "
"""Starts the name of a column that is read only because changeovers name it."""


def is_the_item(attribute: str) -> bool:
    return fold(attribute) in ("item", "part")


class HeaderFinder:
    """A header counts by pmd.toml first, then by pmd's own name, the export's, and its meaning."""

    def __init__(
        self,
        table: str,
        configured: Mapping[str, str],
        has_items: bool = False,
        ignored: Collection[str] = (),
        attributes: Collection[str] = (),
    ) -> None:
        self.table = table
        self._spoken = {} if has_items else TWO_LEVEL_NAMES.get(table, {})
        self._aliases = TWO_LEVEL_NAMES.get(table, {}) | {
            name: column.kept_name
            for name, column in TABLES[table].columns.items()
            if column.kept_name
        }
        self._attributes = [fold(name) for name in attributes if not is_the_item(name)]
        self._glossary = glossary(table)
        self._exports = knowledge().exports if table == "orders" else []
        columns = {alias: column for column, alias in self._aliases.items()}
        self._configured = {columns.get(name, name): text for name, text in configured.items()}
        self._ignored = set(map(fold, ignored))
        net_headers = map(fold, self.spellings("open_quantity", Export()))
        if (
            "open_quantity" in kinds_of(table)
            and fold(configured.get("quantity", "")) in net_headers
        ):
            # Taken for the ordered quantity, it would be netted a second time.
            self._configured["open_quantity"] = self._configured.pop("quantity")
        self._known = {
            fold(header): True
            for export in (Export(), *self._exports)
            for column in kinds_of(table)
            for header in (self._configured.get(column), *self.spellings(column, export))
            if header
        }
        self._seen: dict[str, str] = {}

    def score(self, row: Sequence[object]) -> int:
        """How many of a row's cells are headers of this table."""
        return len({self._as_header(cell) for cell in row if isinstance(cell, str)} - {""})

    def _as_header(self, cell: str) -> str:
        if cell not in self._seen:
            name = fold(cell)
            is_known = name in self._known or (name.isalpha() and self._glossary.meaning(cell))
            self._seen[cell] = name if is_known else ""
        return self._seen[cell]

    def is_header(self, row: Sequence[object]) -> bool:
        # A list of items or machines needs only its names.
        least = 1 if self.table in ("items", "machines") else 2
        return self.score(row) >= least and not self.layout(row).missing()

    def spellings(self, column: str, export: Export) -> list[str]:
        own = [self._spoken.get(column, column), column, self._aliases.get(column, column)]
        listed = (export.headers, self._glossary.headers)
        return [*own, *(header for headers in listed for header in headers.get(column, ()))]

    def layout(self, row: Sequence[object]) -> Layout:
        headers = [" ".join((as_text(cell) or "").split()) for cell in row]
        folded = list(map(fold, headers))
        export = next((export for export in self._exports if export.fits(set(folded))), Export())
        layout = Layout(self.table, headers, export, self._spoken, self._configured)
        for column, header in self._configured.items():
            if fold(header) and fold(header) in folded and column in kinds_of(self.table):
                layout.positions[column] = folded.index(fold(header))
        ignored = self._ignored | set(map(fold, export.ignored))
        layout.ignored = {at for at, name in enumerate(folded) if name in ignored}
        for _, column, at in sorted(self._claims(layout, folded)):
            if at in layout.ignored or at in layout.positions.values():
                continue
            if self._configured.get(column) == "":
                layout.ignored.add(at)
            elif layout.positions.setdefault(column, at) != at:
                layout.rivals.setdefault(at, column)
        self._find_output(layout)
        _find_time_unit(layout, folded)
        for name in self._attributes:
            if name in folded:
                layout.positions[ATTRIBUTE + name] = folded.index(name)
        return layout

    def _claims(self, layout: Layout, folded: list[str]) -> list[tuple[tuple[int, ...], str, int]]:
        """Each way to read a header: its rank, the column, and the header's position."""
        claims: list[tuple[tuple[int, ...], str, int]] = []
        places = {name: at for at, name in reversed(list(enumerate(folded))) if name}
        exported = {fold(name) for names in layout.export.headers.values() for name in names}
        for order, column in enumerate((*kinds_of(self.table), *layout.export.filters)):
            for rank, name in enumerate(map(fold, self.spellings(column, layout.export))):
                # An export may use one of pmd's names for something else.
                is_taken = name in exported and name not in map(
                    fold, layout.export.headers.get(column, ())
                )
                # A period's `name` is its machine only where no other header is.
                is_taken |= name == "name" and "startsat" not in places and rank < 3
                if name in places and not (is_taken and rank < 3):
                    claims.append(((1 + (rank > 0), rank > 2, order, rank), column, places[name]))
        spelt = {at for *_, at in claims}
        for at in places.values():
            column, rank = self._glossary.meaning(layout.headers[at]) or ("", 0)
            if column in kinds_of(self.table) and (rank < 0 or at not in spelt):
                claims.append(((0 if rank < 0 else 3, rank, at), column, at))
        return claims

    def _find_output(self, layout: Layout) -> None:
        """In `Product, Quantity, Component, Component Quantity`, the first is the bill's output."""
        component = layout.positions.get(_COMPONENTS.get(self.table, ""), -1)
        for at, column in layout.rivals.items():
            is_first = column == "quantity" and at < component < layout.positions[column]
            if is_first and at not in layout.positions.values() and "per" not in self._configured:
                layout.positions.setdefault("per", at)


def _find_time_unit(layout: Layout, folded: list[str]) -> None:
    """Beside a time whose header has no unit, a bare `Unit` is that time's."""
    if any(map(is_unitless_time, layout.positions)):
        for at in layout.unused().keys() - layout.ignored:
            if folded[at] in ("unit", "uom", "unitofmeasure"):
                layout.positions.setdefault("time_unit", at)
