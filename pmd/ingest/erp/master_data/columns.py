"""What becomes of each column of a recognised export."""

from collections.abc import Collection, Sequence

from pmd.ingest.erp.exports import MasterExport
from pmd.ingest.erp.signature import matches
from pmd.ingest.formats.cells import as_text
from pmd.ingest.vocabulary.meanings import Rule, words_of
from pmd.ingest.vocabulary.words import fold
from pmd.schemas.tables import TABLES
from pmd.settings.input import InputSettings, TableName

_MEANINGS = [
    ("parent", Rule("parent item? id?")),
    ("component", Rule("component item? id?")),
    ("component", Rule("item id?")),
    ("total_quantity", Rule("total quantity component? required?")),
    ("quantity", Rule("quantity component? required? per? parent|piece?")),
    ("unit", Rule("unit component? id?")),
]


class Columns:
    """Each holds a field, is harmless, cannot be applied, or is passed on to the general rule."""

    def __init__(
        self, row: Sequence[object], export: MasterExport, table: TableName, settings: InputSettings
    ) -> None:
        self._export = export
        self.headers = [" ".join((as_text(cell) or "").split()) for cell in row]
        self.positions: dict[str, int] = {}
        """By field, and by the name of each filter."""
        configured = settings.columns.get(table, {})
        places = {fold(header): at for at, header in reversed(list(enumerate(self.headers)))}
        for header in ("", *settings.ignore.get(table, ())):
            places.pop(fold(header), None)
        chosen = {
            column: places.pop(fold(header))
            for column, header in configured.items()
            if fold(header) in places
        }
        known = set()
        filters = {name: rule.headers for name, rule in export.filters.items()}
        for field, headers in (export.headers | filters).items():
            found = [places[s] for s in map(fold, export.spellings(headers)) if s in places]
            known.update(found)
            if field in chosen:
                self.positions[field] = chosen.pop(field)
            elif found and configured.get(field) != "":
                self.positions[field] = found[0]
        if "level" in self.positions:
            self._match_by_meaning(set(places.values()) - known)
            known.update(self.positions.values())
        if matches(self.header("total_quantity"), export.in_stock_unit):
            self.positions.pop("unit", None)
            if "stock_unit" in self.positions:
                self.positions["unit"] = self.positions.pop("stock_unit")
        self._passed = {at: column for column, at in chosen.items()}
        self._unapplied: dict[int, str] = {}
        doubts = export.spellings([*export.refused, *export.doubtful, *export.single])
        for at, header in enumerate(self.headers):
            if at in known and not matches(header, export.single):
                continue
            if fold(header) not in places:
                continue
            if header in TABLES[table].columns:  # A planner has added it.
                self._passed[at] = header
            elif matches(header, doubts):
                self._unapplied[at] = header
            elif not export.is_harmless(header):
                self._passed[at] = header
        self._children = {f: export.child_of(self.headers[at]) for f, at in self.positions.items()}

    def _match_by_meaning(self, free: set[int]) -> None:
        """An indented bill may come from any system."""
        for at in sorted(free):
            words = words_of(self.headers[at])
            if field := next((name for name, rule in _MEANINGS if rule.fits(words)), None):
                self.positions.setdefault(field, at)
        if self.positions.get("parent") == self.positions.get("component"):
            self.positions.pop("parent", None)

    def pass_on(self, headers: Collection[str]) -> None:
        """These are wanted as they stand, even if they are harmless."""
        wanted = set(map(fold, headers))
        self._passed |= {at: name for at, name in enumerate(self.headers) if fold(name) in wanted}

    def is_plain_bill(self) -> bool:
        """With a parent in each row, and quantities for one of it, a level adds nothing."""
        return self.positions.keys() >= {"level", "parent", "quantity"}

    def header(self, field: str) -> str:
        return self.headers[self.positions[field]] if field in self.positions else field

    def child_of(self, field: str) -> str | None:
        return self._children.get(field)

    def repeated(self) -> list[str]:
        folded = list(map(fold, self.headers))
        return [self.headers[at] for at in self.positions.values() if folded.count(folded[at]) > 1]

    def passed_on(self, child: str | None) -> list[tuple[int, str]]:
        return self._of(self._passed, child)

    def unapplied(self, child: str | None) -> list[tuple[int, str]]:
        return self._of(self._unapplied, child)

    def _of(self, columns: dict[int, str], child: str | None) -> list[tuple[int, str]]:
        return [c for c in columns.items() if self._export.child_of(self.headers[c[0]]) == child]
