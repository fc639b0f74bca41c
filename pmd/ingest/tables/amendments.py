"""Laying a day's amendments over its orders or capacity."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.messages import counted, quoted
from pmd.ingest.sheets.rows import Rows, serial_key

Record: TypeAlias = dict[Any, Any]

_NOT_COMPARED = ("source", "row", "place", "replaces", "line")
_LOST_IF_ABSENT = ("delivered", "status", "margin", "min_quantity", "priority", "due")


def amended(
    files: Sequence[Rows], tables: Sequence[pd.DataFrame]
) -> tuple[pd.DataFrame, list[Issue]]:
    """The rows in force, and warnings. Each file has one table, and these have the same columns.

    The result also says where each row is from (`source`, an index of `files`, and `row`), and
    whether it `replaces` another. It then takes that row's place, so a file sent twice changes
    nothing.
    """
    book = pd.concat(tables, keys=range(len(tables)), names=["source", "row"]).reset_index()
    book = book.assign(place=np.arange(len(book)), replaces=False)
    if len(tables) == 1:
        return book, []
    subject = tables[0].columns[0]  # The order or the machine.
    is_touched = book[subject].isin(book.loc[book["source"] > 0, subject].dropna())
    touched = book[is_touched].astype(object)
    by_subject: dict[str, list[Record]] = defaultdict(list)
    for record in touched.where(touched.notna(), None).to_dict("records"):
        by_subject[record[subject]].append(record)
    amending = _Amending(files, subject)
    standing = [row for records in by_subject.values() for row in amending.settle(records)]
    settled = pd.DataFrame(standing, columns=book.columns, dtype=object).astype(book.dtypes)
    book = pd.concat([book[~is_touched], settled]).sort_values("place", ignore_index=True)
    return book, amending.warnings()


class _Amending:
    def __init__(self, files: Sequence[Rows], subject: str) -> None:
        self._files, self._subject = files, subject
        self._disagreements: list[Issue] = []
        self._lost: Counter[tuple[int, str]] = Counter()

    def settle(self, records: list[Record]) -> list[Record]:
        """Of one order's or machine's rows in all files, those that stand in the end."""
        by_source: dict[int, list[Record]] = defaultdict(list)
        for record in records:
            by_source[record["source"]].append(record)
        standing: list[Record] = []
        for later in by_source.values():
            replaced = set()
            for old, new, is_heir in list(_replacements(standing, later)):
                self._note(old, new, is_heir)
                if is_heir:
                    new["place"] = old["place"]
                    if "line" in new:
                        new["line"] = new["line"] or old["line"]
                new["replaces"] = True
                replaced.add(old["place"])
            standing = [old for old in standing if old["place"] not in replaced] + later
        return standing

    def _note(self, old: Record, new: Record, is_heir: bool) -> None:
        before, after = self._files[old["source"]], self._files[new["source"]]
        differs = any(old[name] != new[name] for name in old if name not in _NOT_COMPARED)
        if old["source"] > 0 and (differs or not is_heir):
            message = (
                f"disagrees with {before.sheet.file}, row {old['row']}, about "
                f"{quoted(new[self._subject])}; this file comes later in name order, so it counts"
            )
            issue = after.sheet.issue(new["row"], None, message, "amendments disagree", "warning")
            self._disagreements.append(issue)
        for column in _LOST_IF_ABSENT:
            if column in before.values and column not in after.values:
                value = before.values.at[old["row"], column]
                is_moot = column == "delivered" and (value == 0 or "open_quantity" in after.values)
                self._lost[new["source"], column] += value is not None and not is_moot

    def warnings(self) -> list[Issue]:
        warnings = list(self._disagreements)
        for (source, column), count in (+self._lost).items():
            message = (
                f"has no {column} column, and an amendment replaces whole rows: the {column} of "
                f"{counted(count, 'earlier line')} no longer counts; add the column to keep it"
            )
            sheet = self._files[source].sheet
            warnings.append(sheet.issue(None, None, message, "narrower amendment", "warning"))
        return warnings


def _replacements(
    earlier: list[Record], later: list[Record]
) -> Iterator[tuple[Record, Record, bool]]:
    """Each replaced row, a row that replaces it, and whether that one is its heir.

    Rows of one key pair off in order. An earlier row that is left over has no heir.
    """
    by_line, by_product, unnumbered = (defaultdict[Any, deque[Record]](deque) for _ in range(3))
    for new in later:
        by_product[new.get("product")].append(new)
        if new.get("line"):
            by_line[serial_key(new["line"])].append(new)
        else:
            unnumbered[new.get("product")].append(new)
    paired: set[int] = set()
    for old in earlier:
        # A line number counts only where both rows have one.
        if old.get("line"):
            matches = by_line[serial_key(old["line"])] or unnumbered[old["product"]]
        else:
            matches = by_product[old.get("product")]
        if matches:
            # The last one stays, to replace the earlier rows that are left over.
            new = matches.popleft() if len(matches) > 1 else matches[0]
            yield old, new, new["row"] not in paired
            paired.add(new["row"])
