"""How each file was read, as `pmd check` shows it."""

from itertools import groupby, zip_longest

from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows

HEADERS = ["File", "Rows", "Read as", "Columns"]


def described(files: list[Rows]) -> list[tuple[str, str, str, str]]:
    """A few lines for each file. Capacity files that were read alike share theirs."""
    lines: list[tuple[str, str, str, str]] = []
    for (_, form, columns), group in groupby(files, _reading):
        first, *others = group
        names = [first.sheet.file, *[f"and {len(others):,} more"] * bool(others)]
        count = sum(len(rows.values) for rows in (first, *others))
        lines += zip_longest(names, [f"{count:,}"], form, columns, fillvalue="")
    return lines


def _reading(rows: Rows) -> tuple[object, list[str], list[str]]:
    sheet = rows.sheet
    form = [sheet.form]
    if sheet.header_row > 1:
        form.append(f"header in row {sheet.header_row}")
    if sheet.layout.export.name:
        form.append(sheet.layout.export.name)
    is_whole_day = sheet.table == "capacity" and f"/{sheet.day}." in sheet.file
    return is_whole_day or id(rows), form, _columns(rows)


def _columns(rows: Rows) -> list[str]:
    layout = rows.sheet.layout
    plain, explained = [], []
    for column in sorted(layout.positions, key=layout.positions.__getitem__):
        name, header = layout.name(column), layout.header(column)
        note = f" ({rows.conventions[column]})" if column in rows.conventions else ""
        if column in layout.export.filters:
            explained.append(f"{quoted(header)} says which lines are demand")
        elif header == name:
            plain.append(name + note)
        else:
            explained.append(f"{name} from {quoted(header)}{note}")
    lines = [", ".join(plain)] * bool(plain) + explained + rows.notes
    if unused := list(filter(None, layout.unused().values())):
        lines.append(f"not read: {listed(unused)}")
    return lines
