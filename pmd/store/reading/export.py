"""A query's rows as CSV or JSON text."""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain

from pmd.store.json_values import json_ready
from pmd.store.reading.query import Answer

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def csv_lines(answer: Answer) -> Iterator[str]:
    for row in chain([answer.columns], answer.rows):
        line = io.StringIO()
        csv.writer(line).writerow(map(_csv_cell, row))
        yield line.getvalue().removesuffix("\r\n")


def json_lines(answer: Answer) -> Iterator[str]:
    """An array of objects, one to a line."""
    names, line = _distinct(answer.columns), "["
    for row in answer.rows:
        yield line if line == "[" else f"{line},"
        line = _json(dict(zip(names, row, strict=True)))
    yield from ["[]"] if line == "[" else [line, "]"]


def cell_text(value: object) -> str:
    if value is None:
        return ""
    return _json(value) if isinstance(value, bool | list | tuple | dict) else str(value)


def _json(value: object) -> str:
    return json.dumps(json_ready(value), ensure_ascii=False)


def _csv_cell(value: object) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str) and _FORMULA.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        return f"'{value}"
    return cell_text(value)


def _distinct(columns: Sequence[str]) -> list[str]:
    """A join can return two columns of one name, and an object would keep only the last."""
    names: list[str] = []
    for column in columns:
        name, copy = column, 1
        while name in names:
            copy += 1
            name = f"{column}_{copy}"
        names.append(name)
    return names
