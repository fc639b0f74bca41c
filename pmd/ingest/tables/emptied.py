"""Master files that have lost their rows, as after a failed export."""

from collections.abc import Iterator, Mapping

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest.sheets.rows import Rows

EMPTIED = "emptied"

_MANY_ROWS = 5
_CONSEQUENCES = {
    "products": "nothing can be ordered",
    "items": "nothing can be ordered",
    "parts": "no product has a part",
    "bom": "nothing has components",
    "routings": "no work is planned on any machine",
    "part_materials": "no material limits the plan",
    "materials": "no material limits the plan",
    "stock": "nothing is in stock",
    "calendar": "only the capacity files give machines their time",
    "machines": "no machine is in a group",
    "receipts": "nothing is expected to arrive",
}


def emptied_files(files: list[Rows]) -> Iterator[Issue]:
    """Files with only a header, of which the plant's other files show that it needs rows."""
    filled = {rows.sheet.table for rows in files if len(rows.sheet.cells)}
    has_items = "items" in filled
    is_needed = {
        "products": True,
        "items": True,
        "parts": "routings" in filled or "capacity" in filled,
        "bom": has_items or "parts" in filled,
        "routings": bool(filled & {"capacity", "calendar", "machines", "parts"}),
        "part_materials": "materials" in filled,
        "stock": True,
        "calendar": True,
    }
    for sheet in (rows.sheet for rows in files):
        # A dictionary of DataFrames often holds every table, used or not.
        is_placeholder = sheet.form == "DataFrame" and has_items
        if sheet.table not in filled and is_needed.get(sheet.table) and not is_placeholder:
            yield _emptied(sheet.file, sheet.table, "has a header and no rows")


def emptied_since(plant: Plant, last_rows: Mapping[str, int]) -> list[Issue]:
    """Warnings that `plant.issues` lacks. `last_rows` has the length of the last run's tables."""
    if plant.has_item_layout != bool(last_rows.get("items")):
        return []
    told = {issue.file.split(".")[0].lower() for issue in plant.issues if issue.kind == EMPTIED}
    return [
        _emptied(f"{table}.csv", table, f"has no rows, where the last run had {count:,}")
        for table, count in last_rows.items()
        if count >= _MANY_ROWS
        and table in _CONSEQUENCES.keys() - told
        and getattr(plant, table).empty
    ]


def _emptied(file: str, table: str, finding: str) -> Issue:
    message = f"{finding}, so {_CONSEQUENCES[table]}; if its export failed, export it again"
    return Issue("warning", file, message, kind=EMPTIED)
