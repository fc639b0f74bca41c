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

_NOT_COMPARED = ("source", "row", "place", "replaces", "line", "ordered", "is_over")
_KEPT_IF_ABSENT = ("priority", "due", "due_time", "customer")
_LOST_IF_ABSENT = ("delivered", "status", "margin", "min_quantity", "late_cost")
_SHOWING_STATE = ("status", "delivered", "open_quantity")


def amended(
    files: Sequence[Rows], tables: Sequence[pd.DataFrame]
) -> tuple[pd.DataFrame, list[Issue]]:
    """The rows in force, and warnings. Each file has one table, and these have the same columns.

    The result also says where each row is from (`source`, an index of `files`, and `row`), and
    whether it `replaces` another. It then takes that row's place, so a file sent twice changes
    nothing. Order lines also have `ordered`, before deliveries, and `is_over`, if they are finished
    or cancelled.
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
        self._remarks: list[Issue] = []
        self._lost: Counter[tuple[int, str]] = Counter()

    def settle(self, records: list[Record]) -> list[Record]:
        """Of one order's or machine's rows in all files, those that stand in the end."""
        by_source: dict[int, list[Record]] = defaultdict(list)
        for record in records:
            by_source[record["source"]].append(record)
        standing: list[Record] = []
        for later in by_source.values():
            replaced = set()
            pairs = list(_replacements(standing, later))
            if self._subject == "order_id":
                self._inherit(pairs, later)
            for old, new, is_heir in pairs:
                is_repeat = is_heir and old.get("is_over") and self._stays_over(old, new)
                if not is_repeat:
                    self._note(old, new, is_heir)
                if is_heir:
                    new["place"] = old["place"]
                    if "line" in new:
                        new["line"] = new["line"] or old["line"]
                new["replaces"] = True
                replaced.add(old["place"])
            standing = [old for old in standing if old["place"] not in replaced] + later
        return standing

    def _inherit(self, pairs: list[tuple[Record, Record, bool]], later: list[Record]) -> None:
        """A line that an amendment splits in two passes its own on to both."""
        columns = self._files[later[0]["source"]].values
        forebears = {new["row"]: old for old, new, is_heir in pairs if is_heir}
        by_product = {old["product"]: old for old, _, _ in reversed(pairs)}
        for new in later:
            old = forebears.get(new["row"]) or (
                None if new["line"] else by_product.get(new["product"])
            )
            if old:
                new.update({name: old[name] for name in _KEPT_IF_ABSENT if name not in columns})

    def _stays_over(self, old: Record, new: Record) -> bool:
        """A rush file is often older than the day's export, which is written again and again."""
        if new["left_out"] or (new["product"], new["ordered"]) != (old["product"], old["ordered"]):
            return False
        before, after = self._files[old["source"]], self._files[new["source"]]
        stays = all(
            name not in after.values or after.values.at[new["row"], name] is None
            for name in _SHOWING_STATE
        )
        if stays:
            new.update(left_out=old["left_out"], is_over=True, quantity=old["quantity"])
        message = (
            f"{'only repeats' if stays else 'reopens'} a line of {quoted(new['order_id'])} that "
            f"{before.sheet.file}, row {old['row']}, leaves out ({old['left_out']})"
        ) + "; to plan it all the same, give it the status open" * stays
        self._remarks.append(
            after.sheet.issue(new["row"], None, message, "line is over", "warning")
        )
        return stays

    def _note(self, old: Record, new: Record, is_heir: bool) -> None:
        before, after = self._files[old["source"]], self._files[new["source"]]
        differs = any(old[name] != new[name] for name in old if name not in _NOT_COMPARED)
        if old["source"] > 0 and (differs or not is_heir):
            message = (
                f"disagrees with {before.sheet.file}, row {old['row']}, about "
                f"{quoted(new[self._subject])}; this file comes later in name order, so it counts"
            )
            issue = after.sheet.issue(new["row"], None, message, "amendments disagree", "warning")
            self._remarks.append(issue)
        for column in _LOST_IF_ABSENT:
            if column in before.values and column not in after.values:
                value = before.values.at[old["row"], column]
                is_moot = column == "delivered" and (value == 0 or "open_quantity" in after.values)
                self._lost[new["source"], column] += value is not None and not is_moot

    def warnings(self) -> list[Issue]:
        warnings = list(self._remarks)
        for (source, column), count in (+self._lost).items():
            message = (
                f"has no {column} column, so the {column} of "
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
    quantities = {(new.get("product"), new.get("ordered")) for new in later}

    def likeness(old: Record) -> int:
        """A row is first matched with one that it repeats, and last with one that is over."""
        return (
            0
            if (old.get("product"), old.get("ordered")) in quantities
            else 1 + bool(old.get("is_over"))
        )

    for old in sorted(earlier, key=likeness):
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
