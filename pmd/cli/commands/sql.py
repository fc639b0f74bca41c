"""pmd sql"""

import io
import os
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from pmd.cli.console import plain
from pmd.cli.options import Database, database_of

if TYPE_CHECKING:
    from pmd.store.reading.query import Answer


def sql(
    query: Annotated[
        str | None, typer.Argument(metavar="QUERY", help="One query. Default: list the views.")
    ] = None,
    folder: Annotated[
        str | None,
        typer.Argument(metavar="FOLDER", help="The plant folder, in place of --db; first or last."),
    ] = None,
    db: Database = None,
    output: Annotated[
        Literal["table", "csv", "json"],
        typer.Option("--format", metavar="NAME", help="table (the default), csv or json."),
    ] = "table",
) -> None:
    """Query the plans, read-only. With no query, list the views."""
    from pmd.store.reading.export import csv_lines, json_lines
    from pmd.store.reading.query import LIST_VIEWS, ask

    if db is None and _is_the_folder(query, other=folder):
        query, folder = folder, query
    database = database_of(Path(folder) if folder else None, db)
    write = {"table": _table_lines, "csv": csv_lines, "json": json_lines}[output]
    if output != "table" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    is_terminal = sys.stdout.isatty()
    with ask(database, LIST_VIEWS if query is None else query) as answer:
        for line in write(answer):
            print(plain(line) if is_terminal else line)


def _is_the_folder(argument: str | None, *, other: str | None) -> bool:
    """A path exists, or at least lacks the spaces of a query."""

    def likeness(text: str | None) -> tuple[bool, bool]:
        # Path.exists() would fail on a query that is too long for a file name.
        return (os.path.exists(text), len(text.split()) == 1) if text else (False, False)  # noqa: PTH110

    return likeness(argument) > likeness(other)


def _table_lines(answer: "Answer") -> Iterator[str]:
    """Aligned and never folded. A rich table takes minutes over a long answer."""
    from rich.cells import cell_len

    from pmd.store.reading.export import cell_text

    rows = list(answer.rows)
    columns = []
    for index, name in enumerate(answer.columns):
        values = [row[index] for row in rows]
        is_numeric = any(isinstance(value, int | float | Decimal) for value in values)
        # Fifteen digits are all that a float holds; the rest is the noise of binary fractions.
        values = [float(f"{value:.15g}") if isinstance(value, float) else value for value in values]
        cells = [plain(cell_text(value)).plain for value in (name, *values)]
        width = max(map(cell_len, cells))
        cells.insert(1, "-" * width)
        padded = [(cell, " " * (width - cell_len(cell))) for cell in cells]
        columns.append([pad + cell if is_numeric else cell + pad for cell, pad in padded])
    for line in zip(*columns, strict=True):
        yield "  ".join(line).rstrip()
