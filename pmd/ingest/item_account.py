"""How one item was understood, with the rows that say so, as `pmd check --item` shows it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import pandas as pd

from pmd.domain.errors import PmdError
from pmd.domain.plant import Plant
from pmd.ingest.formats.cells import as_text
from pmd.ingest.messages import counted, did_you_mean, quoted
from pmd.ingest.sheets.rows import Rows, serial_key
from pmd.ingest.validation import Review
from pmd.ingest.values.exact import shown

HEADERS = ["Subject", "Understood as", "From", "Which says"]

_LISTS = {"items": "item", "products": "product", "parts": "part", "materials": "material"}
_MARGIN = ("margin", "price", "cost", "price_unit")
_STOCK = ("on_hand", "available", "quantity", "unit", "location", "blocked", "expires")
_SUPPLY = ("lead_days", "lead_weeks", "purchase_days", "replenishment", "stocked", "type")


class _Origin(NamedTuple):
    rows: Rows
    row: int
    columns: tuple[str, ...]

    def texts(self) -> tuple[str, str]:
        sheet, cells = self.rows.sheet, self.rows.cells.loc[self.row]
        said: dict[str, object] = {}
        for column in (x for x in self.columns if x in cells):
            written = sheet.as_written.get(column, {})
            own = {header: as_text(x[self.row - 1]) for header, x in written.items()}
            said |= own if any(own.values()) else {sheet.layout.header(column): cells[column]}
        texts = (f"{header} {cell}" for header, cell in said.items() if cell is not None)
        return f"{sheet.file}, row {sheet.file_row(self.row)}", ", ".join(texts)


_Fact = tuple[str, str, list[_Origin]]


class ItemAccount:
    def __init__(self, found: Review, plant: Plant, item: str) -> None:
        self._found, self._plant, self._item = found, plant, item
        known = [x for name, key in _LISTS.items() for x in getattr(plant, name).get(key, ())]
        if item not in known:
            raise PmdError(f"{quoted(item)} is no item of this plant{did_you_mean(item, known)}")
        self._facts = [*self._figures(), *self._bill(), *self._steps(), *self._supply()]

    def lines(self) -> Iterator[tuple[str, str, str, str]]:
        for subject, meaning, origins in self._facts:
            first, *others = [origin.texts() for origin in origins] or [("", "")]
            yield subject, meaning, *first
            yield from (("", "", *texts) for texts in others)

    def conversions(self) -> list[str]:
        """What was applied to the files that the lines come from."""
        used = {origin.rows: None for *_, origins in self._facts for origin in origins}
        notes = [f"{rows.sheet.file}: {note}" for rows in used for note in rows.notes]
        files = {rows.sheet.file for rows in used}
        notes += [
            str(issue)
            for issue in self._found.issues
            if issue.file in files and (issue.row is None or quoted(self._item) in issue.message)
        ]
        return list(dict.fromkeys(notes))

    def _origins(self, table: str, columns: tuple[str, ...] = (), **wanted: str) -> list[_Origin]:
        """Without `columns`, all but those that are `wanted`."""
        return [
            _Origin(rows, row, columns or tuple(x for x in rows.cells.columns if x not in wanted))
            for rows in self._found.files
            if rows.sheet.table == table
            for row, *names in rows.records(*wanted)
            if names == list(wanted.values())
        ]

    def _own(self, table: pd.DataFrame, column: str | None = None) -> list[dict[Any, Any]]:
        if table.empty:
            return []
        return table[table[column or table.columns[0]] == self._item].to_dict("records")

    def _figures(self) -> Iterator[_Fact]:
        has_stock_file = any(rows.sheet.table == "stock" for rows in self._found.files)
        for table, key in _LISTS.items():
            named = {key: self._item}
            for own in self._own(getattr(self._plant, table)):
                unit = own["unit"] if isinstance(own.get("unit"), str) else "pieces"
                if "margin" in own:
                    margin = "none" if own["margin"] is None else shown(own["margin"])
                    yield "Margin", margin, self._origins(table, _MARGIN, **named)
                origins = self._origins(table, _STOCK, **named)
                if has_stock_file:
                    origins = self._origins("stock", _STOCK, item=self._item)
                yield (
                    "Stock",
                    f"{shown(own['available' if table == 'materials' else 'on_hand'])} {unit}",
                    origins,
                )
                if "lot_size" in own:
                    origins = self._origins(table, ("lot_size",), **named)
                    yield "Lot", f"{own['lot_size']:,} {unit}", origins
                if "lead_days" in own:
                    days = "none" if pd.isna(own["lead_days"]) else counted(own["lead_days"], "day")
                    if pd.notna(own.get("lead_workdays")):
                        days = counted(own["lead_workdays"], "working day")
                    yield (
                        "Lead time",
                        days,
                        self._origins(table, (*_SUPPLY, "lead_workdays"), **named),
                    )
                for name in filter(own.get, ("safety_stock", "min_purchase", "purchase_multiple")):
                    title = name.replace("_", " ").capitalize()
                    yield (
                        title,
                        f"{shown(own[name])} {unit}",
                        self._origins(table, (name,), **named),
                    )

    def _bill(self) -> Iterator[_Fact]:
        bills = {"bom": ("parent", "component"), "part_materials": ("part", "material")}
        for table, names in bills.items():
            for own in self._own(getattr(self._plant, table)):
                parent, component, quantity, *_ = own.values()
                pair: dict[str, Any] = dict(zip(names, (parent, component), strict=True))
                meaning = f"{shown(quantity)} of {component} for a piece{_dates(own)}"
                yield "Bill", meaning, self._origins(table, **pair)

    def _steps(self) -> Iterator[_Fact]:
        plant = self._plant
        sizes = self._own(plant.items if plant.has_item_layout else plant.parts)
        listing = self._origins("routings", item=self._item)
        for own in self._own(plant.routings):
            lots, minutes = own.get("lots_per_cycle", 1), own["minutes_per_lot"]
            each = Fraction(minutes) / (lots * sizes[0]["lot_size"])
            whole = "a lot" if lots == 1 else f"a cycle of up to {lots:,} lots"
            meaning = f"{shown(each)} min a piece, {shown(minutes)} {whole}"
            for name in ("setup", "wait"):
                if own.get(f"{name}_minutes"):
                    meaning += f", {name} {shown(own[f'{name}_minutes'])}"
            meaning += _dates(own)
            of_step = [x for x in listing if _is_of_step(x, own["step"])]
            named = [x for x in of_step if x.rows.values.at[x.row, "machine"] == own["machine"]]
            machine = self._origins("machines", machine=own["machine"])
            origins = [*(named or of_step), *(x for x in machine if x.texts()[1])]
            yield f"Step {own['step']} on {own['machine'] or 'no machine'}", meaning, origins

    def _supply(self) -> Iterator[_Fact]:
        receipts = self._own(self._plant.receipts)
        if receipts:
            arrivals = (f"{shown(x['quantity'])} on {x['date']:%Y-%m-%d}" for x in receipts)
            yield "Receipts", ", ".join(arrivals), self._origins("receipts", item=self._item)
        for own in self._own(self._plant.work_orders, "item"):
            origins = self._origins("work_orders", work_order=own["work_order"], item=self._item)
            yield f"Work order {own['work_order']}", f"{own['quantity']:,} pieces", origins


def _dates(row: dict[str, Any]) -> str:
    ends = (("from", row.get("valid_from")), ("to", row.get("valid_to")))
    return "".join(f" {word} {day:%Y-%m-%d}" for word, day in ends if pd.notna(day))


def _is_of_step(origin: _Origin, step: str) -> bool:
    """A step may be named by its sequence, its name, or both."""
    row: Any = origin.rows.values.loc[origin.row]
    name, sequence = row.get("step") or "", row.get("sequence")
    names = {name, f"{'' if sequence is None else shown(sequence)} {name}".strip()}
    return serial_key(step) in map(serial_key, names)
