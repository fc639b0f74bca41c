"""The columns that pmd does not read. None is dropped in silence unless it changes nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from operator import itemgetter
from typing import Any

from pmd.domain.errors import Issue
from pmd.ingest.formats.cells import as_text, is_blank
from pmd.ingest.messages import ignoring, listed, quoted
from pmd.ingest.sheets.columns import kinds_of
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.hints import misspelt
from pmd.ingest.sheets.layout import Layout
from pmd.ingest.values.numbers import NumberColumn
from pmd.ingest.vocabulary.glossary import Unsupported, glossary
from pmd.ingest.vocabulary.words import fold, value_lists

NOT_READ = "column not read"

_VALUES_KEPT = 30
# A second column for one of these would have to be applied as well. These values would do nothing.
_NEUTRAL = {
    "scrap": "0",
    "yield": "100, 1",
    "efficiency": "100, 1",
    "per": "1",
    "setup": "0",
    "cleanup": "0",
    "downtime": "0",
    "blocked": "0, no, in_use",
    "active": "yes, in_use",
    "inactive": "no, in_use",
}


@dataclass
class _Watched:
    at: int
    header: str
    unsupported: Unsupported | None = None
    rival_of: str | None = None
    values: set[str] = field(default_factory=set)
    """Some of those that are not blank, and not the same as the rival's."""

    def matters(self) -> bool:
        entry = self.unsupported
        if entry and entry.uniform:
            return len({value.casefold() for value in self.values}) > 1
        if entry and entry.suspect:
            return any(_is_among(value, entry.suspect) for value in self.values)
        return any(not _is_among(value, entry.neutral if entry else "") for value in self.values)


class UnreadColumns:
    def __init__(self, layout: Layout, finder: HeaderFinder) -> None:
        self._layout, self._finder = layout, finder
        found = (self._judge(at, header) for at, header in layout.unused().items())
        self._watched = [column for column in found if column]

    def _judge(self, at: int, header: str) -> _Watched | None:
        """None for a column that is harmless whatever it holds."""
        layout, known = self._layout, glossary(self._layout.table)
        if at in layout.ignored or (at == 0 and not header):  # pandas writes its index so.
            return None
        if not fold(header):
            return None if header else _Watched(at, header)
        if rival := layout.rivals.get(at):
            return self._judge_rival(at, header, rival)
        if layout.export.is_harmless(header):
            return None
        if entry := known.unsupported(header):
            return _Watched(at, header, entry) if entry.matters_beside(layout.positions) else None
        return None if known.is_harmless(header) else _Watched(at, header)

    def _judge_rival(self, at: int, header: str, column: str) -> _Watched | None:
        layout = self._layout
        if neutral := _NEUTRAL.get(
            column if column.endswith(("unit", "cost")) else column.split("_")[0]
        ):
            why = f"{quoted(layout.header(column))} is applied, and pmd takes only one such column"
            return _Watched(at, header, Unsupported([], f"{why}; combine the two", neutral), column)
        if column in ("price", "cost"):
            is_moot = "margin" in layout.positions or column in layout.configured
        else:
            # The wrong one of two names would show as an unknown name.
            is_label = column in layout.names and layout.table != "orders"
            is_moot = (
                is_label
                or kinds_of(layout.table).get(column) == "text"
                or column in layout.configured
                or (column in layout.export.headers and column != "order_id")
                or glossary(layout.table).is_harmless(header)
            )
        return None if is_moot else _Watched(at, header, rival_of=column)

    def look_at(self, rows: list[list[Any]]) -> None:
        for column in self._watched:
            if len(column.values) >= _VALUES_KEPT:
                continue
            cells = set(map(itemgetter(column.at), rows))
            # Two columns that are to be applied both count, even if they are the same.
            if column.rival_of and not column.unsupported:
                taken = self._layout.positions[column.rival_of]
                cells = {row[column.at] for row in rows if row[column.at] != row[taken]}
            column.values.update(as_text(cell) or str(cell) for cell in cells if not is_blank(cell))

    def issues(self, file: str, row: int) -> Iterator[Issue]:
        table = self._layout.table
        doubtful = []
        for column in filter(_Watched.matters, self._watched):
            if not column.unsupported or column.unsupported.warns:
                doubtful.append(column)
                continue
            message = (
                f"changes the answer, and cannot be applied: {column.unsupported.why}. To plan "
                f"without it, set {ignoring(table, [column.header])}"
            )
            yield Issue("error", file, message, row, column.header, "column cannot be applied")
        if doubtful:
            headers = [column.header for column in doubtful]
            remarks = "".join(f" {remark}." for remark in self._remarks(doubtful))
            subject = "it changes" if len(headers) == 1 else "they change"
            message = (
                f"not read: {listed(headers)}.{remarks} If {subject} nothing, set "
                + ignoring(table, dict.fromkeys(headers))
            )
            only = headers[0] if len(headers) == 1 else None
            yield Issue("warning", file, message, row, only, NOT_READ)

    def _remarks(self, doubtful: list[_Watched]) -> Iterator[str]:
        layout = self._layout
        absent = [name for name in kinds_of(layout.table) if name not in layout.positions]
        near = {misspelt(name, layout, self._finder, 0.84): name for name in reversed(absent)}
        for column in doubtful:
            header = quoted(column.header)
            if not column.header:
                yield f"Column {column.at + 1} has values and no header"
            elif column.unsupported:
                yield f"As to {header}, {column.unsupported.why}"
            elif name := column.rival_of:
                taken = f"{quoted(layout.header(name))} is taken for {layout.name(name)}"
                yield f"{taken}; to take {header}, {layout.how_to_read(name, column.header)}"
            elif name := near.get(column.header):
                advice = f"Rename it, or {layout.how_to_read(name, column.header)}"
                yield f"For {header}, did you mean {layout.name(name)}? {advice}"


def _is_among(value: str, neutral: str) -> bool:
    """`neutral` lists numbers, and the names of lists in values.toml."""
    numbers = NumberColumn([value], "percent")
    numbers.decide(set(), None, None)
    number = numbers.value(value)
    lists = value_lists() | {"yes": value_lists()["yes"] | value_lists()["ticks"]}
    word = f"{number:f}" if isinstance(number, Decimal) else fold(value) or value
    return any(word in lists.get(name, {name}) for name in neutral.split(", "))
