"""pmd check"""

from typing import TYPE_CHECKING

from pmd.cli.console import print_issues, print_line, print_table
from pmd.cli.options import Day, Days, Folder, SkipBadOrders, overrides
from pmd.domain.errors import InputError

if TYPE_CHECKING:
    from pmd.ingest.sheets.rows import Rows


def check(
    folder: Folder, day: Day = None, days: Days = None, skip_bad_orders: SkipBadOrders = False
) -> None:
    """Validate a day's files, and show how each was read. Nothing is planned or stored."""
    from pmd.ingest import read_folder
    from pmd.ingest.messages import counted
    from pmd.ingest.validation import review
    from pmd.settings import load_settings

    settings = load_settings(folder, overrides(days=days, skip_bad_orders=skip_bad_orders))
    found = review(read_folder(folder, day, settings), settings)
    if found.files:
        headers = ["File", "Rows", "Read as", "Columns"]
        lines = [line for rows in found.files for line in _describe(rows)]
        print_table(headers, lines, right=["Rows"])
        print_line()
    if found.plant is None:
        raise InputError(found.issues)
    print_issues(found.issues)
    plant = found.plant
    lists = {"product": plant.products, "part": plant.parts}
    if plant.has_item_layout:
        lists = {"item": plant.items}
    sizes = (
        counted(len(plant.orders), "open order line"),
        *(counted(len(table), name) for name, table in lists.items()),
        counted(len(plant.capacity), "machine"),
        *[counted(plant.days, "day")] * (plant.days > 1),
    )
    print_line(f"{plant.day} is ready to plan: {', '.join(sizes)}.")


def _describe(rows: "Rows") -> list[tuple[str, str, str, str]]:
    """A file's lines of the table: its form on the left, and its columns on the right."""
    from itertools import zip_longest

    from pmd.ingest.messages import listed, quoted

    sheet, layout = rows.sheet, rows.sheet.layout
    form = [sheet.form]
    if sheet.header_row > 1:
        form.append(f"header in row {sheet.header_row}")
    if layout.export.name:
        form.append(layout.export.name)
    plain, explained = [], []
    for column in sorted(layout.positions, key=layout.positions.__getitem__):
        header, convention = layout.header(column), rows.conventions.get(column)
        note = f" ({convention})" if convention else ""
        if column in layout.export.filters:
            explained.append(f"{quoted(header)} says which lines are demand")
        elif header == layout.name(column):
            plain.append(header + note)
        else:
            explained.append(f"{layout.name(column)} from {quoted(header)}{note}")
    columns = [", ".join(plain), *explained] if plain else explained
    columns += rows.notes
    if layout.unused():
        columns.append(f"not read: {listed(layout.unused())}")
    return list(zip_longest([sheet.file], [f"{len(rows.values):,}"], form, columns, fillvalue=""))
