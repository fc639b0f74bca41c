"""changeovers.csv, and the columns of the list of items that it names."""

from collections.abc import Collection, Mapping

import pandas as pd

from pmd.ingest.formats.cells import Broken, map_distinct
from pmd.ingest.messages import listed, quoted, suggestions
from pmd.ingest.sheets.headers import ATTRIBUTE, is_the_item
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.times import minutes_of
from pmd.ingest.tables.timetable.names import MachineNames
from pmd.ingest.vocabulary.words import fold

_ANY = "*"


def changeover_tables(
    rows: Rows, stated: Rows | None, catalogue: Catalogue, machines: MachineNames
) -> dict[str, pd.DataFrame]:
    """`stated` is the table `item_attributes`, if there is one."""
    machines.check(rows)
    length = "minutes" if "minutes" in rows.values else "hours"
    rows.require(length, rows.is_blank("minutes") & rows.is_blank("hours"))
    spelling: dict[str, str] = {}
    attributes = map_distinct(
        lambda name: "item" if is_the_item(name) else spelling.setdefault(fold(name), name),
        rows.column("attribute").fillna("item"),
    )
    table = rows.values[["machine", "from", "to"]].assign(attribute=attributes)
    _check_repeats(rows, table.dropna())
    items = list(catalogue.names("parts") or ())
    records: list[tuple[str, str, str]] = []
    for attribute in attributes.unique() if items else ():
        own = table[attributes == attribute]
        if attribute == "item":
            _check_values(rows, own, set(items), "item")
        elif (values := _values_of(attribute, stated, catalogue.rows("parts"))) is not None:
            _check_values(rows, own, set(values.values()), attribute)
            records += [(item, attribute, values.get(item, "")) for item in items]
        else:
            message = (
                f"{quoted(attribute)} is no column of {catalogue.file('parts')}, which has "
                + listed(filter(None, catalogue.rows("parts").sheet.layout.headers))
            )
            rows.fault(own.index[0], "attribute", message, "unknown attribute")
    table = table.assign(minutes=minutes_of(rows, "{}"), cost=rows.column("cost"))
    return {
        "changeovers": table.rename(columns={"from": "from_value", "to": "to_value"}),
        "item_attributes": pd.DataFrame(records, columns=["item", "attribute", "value"]),
    }


def _check_repeats(rows: Rows, keys: pd.DataFrame) -> None:
    first_rows: dict[tuple[str, ...], int] = {}
    for row, *key in keys[keys.duplicated(keep=False)].itertuples(name=None):
        if (first := first_rows.setdefault(tuple(key), row)) != row:
            message = (
                f"the changeover of {quoted(key[0])} from {quoted(key[1])} to {quoted(key[2])} is "
                f"in row {rows.sheet.file_row(first)} too; keep one"
            )
            rows.fault(row, "to", message, "duplicate key")


def _values_of(attribute: str, stated: Rows | None, items: Rows) -> Mapping[str, str] | None:
    """By item. None if there is no such attribute."""
    if stated and (is_own := stated.values["attribute"].map(fold).eq(fold(attribute))).any():
        given = stated.values["item"][is_own], stated.column("value")[is_own].fillna("")
        return dict(zip(*given, strict=True))
    column = ATTRIBUTE + fold(attribute)
    if column not in items.cells:
        return None
    values: dict[str, str] = {}
    for row, cell in by_row(items.cells[column].dropna()):
        item = items.values.at[row, items.sheet.layout.names[0]]
        if isinstance(cell, Broken):
            items.fault(row, column, cell.message, cell.kind)
        elif values.setdefault(str(item), cell) != cell:
            message = f"{quoted(item)} has another value in an earlier row; give it only one"
            items.fault(row, column, message, "rows disagree")
    return values


def _check_values(rows: Rows, own: pd.DataFrame, known: Collection[str], attribute: str) -> None:
    """A row for a value that no item has any more does no harm, but a misspelt one is lost."""
    written = pd.concat([own["from"], own["to"]]).dropna().sort_index(kind="stable")
    written = written[written != _ANY].drop_duplicates()
    unknown = written[~written.isin(known)]
    if unknown.empty:
        return
    row, name = next(by_row(unknown))
    hint = suggestions([name], known)[name]
    if attribute == "item" and len(unknown) == len(written):
        advice = hint or "; if they are values of one of its columns, name that under attribute"
        message = f"none of {listed(unknown)} is in the list of items{advice}"
        rows.fault(row, None, message, "unknown item")
    else:
        what = "is called" if attribute == "item" else f"has the {attribute}"
        message = f"no item {what} {listed(unknown)}, so those rows change nothing{hint}"
        rows.warn(row, None, message, "unknown changeover value")
