"""Laying a day's amendments over its orders or capacity."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pmd.errors import Issue
from pmd.ingest.cells import map_distinct
from pmd.ingest.messages import counted, quoted
from pmd.ingest.rows import Rows, serial_key

_BOOKKEEPING = ["source", "row", "place", "replaces"]
_LOST_IF_ABSENT = ("delivered", "status", "margin", "min_quantity", "priority", "due")


def amended(
    files: Sequence[Rows], tables: Sequence[pd.DataFrame]
) -> tuple[pd.DataFrame, list[Issue]]:
    """The rows in force, and warnings. Each file has one table, and these have the same columns.

    The result also says where each row is from (`source`, an index of `files`, and `row`), and
    whether it `replaces` another. It then takes that row's place, so a file sent twice changes
    nothing.
    """
    warnings: list[Issue] = []
    book, places = pd.DataFrame(), 0
    for source, table in enumerate(tables):
        new = table.reset_index(names="row").assign(source=source, replaces=False)
        new["place"] = places + np.arange(len(new))
        places += len(new)
        if source == 0:
            book = new
            continue
        pairs = _pairs(book, new)
        warnings += _disagreements(files, book, new, pairs)
        warnings += _lost_columns(files, book.loc[pairs["old"].unique()], files[source])
        _take_places(book, new, pairs)
        book = pd.concat([book.drop(index=pd.Index(pairs["old"])), new], ignore_index=True)
    return book.sort_values("place", ignore_index=True), warnings


def _pairs(book: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Which `old` rows have the same `key` as which `new` ones."""
    if "machine" in new:
        return _matches(book, new, ["machine"])
    book = book[book["order_id"].isin(new["order_id"])]
    book, new = (side.assign(line=map_distinct(serial_key, side["line"])) for side in (book, new))
    # A line number counts only where both rows have one.
    numbered, by_product = new["line"].notna(), ["order_id", "product"]
    matches = (
        _matches(book, new[numbered], ["order_id", "line"]),
        _matches(book[book["line"].isna()], new[numbered], by_product),
        _matches(book, new[~numbered], by_product),
    )
    return pd.concat(matches, ignore_index=True)


def _matches(book: pd.DataFrame, new: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Rows of one key are paired in order. Those left over on either side pair with -1."""
    sides = []
    for name, table in (("old", book), ("new", new)):
        keyed = table[key].dropna().reset_index(names=name)
        sides.append(keyed.assign(turn=keyed.groupby(key, sort=False).cumcount()))
    shared = sides[0][key].drop_duplicates().merge(sides[1][key].drop_duplicates())
    old, fresh = (side.merge(shared) for side in sides)
    pairs = old.merge(fresh, how="left", on=[*key, "turn"])
    # A surplus old row goes too, in favour of the key's first new row.
    first = pairs.groupby(key, sort=False)["new"].transform("first")
    return (
        pairs[["old"]]
        .assign(new=pairs["new"].fillna(first), surplus=pairs["new"].isna())
        .astype({"old": "int64", "new": "int64", "surplus": "bool"})
    )


def _take_places(book: pd.DataFrame, new: pd.DataFrame, pairs: pd.DataFrame) -> None:
    heirs = pairs[~pairs["surplus"]].drop_duplicates("new").drop_duplicates("old")
    earlier = book.loc[heirs["old"]].set_axis(pd.Index(heirs["new"]))
    new.loc[pairs["new"].unique(), "replaces"] = True
    new.loc[earlier.index, "place"] = earlier["place"]
    if "line" in new:
        new["line"] = new["line"].fillna(earlier["line"])


def _disagreements(
    files: Sequence[Rows], book: pd.DataFrame, new: pd.DataFrame, pairs: pd.DataFrame
) -> Iterator[Issue]:
    pairs = pairs[book.loc[pairs["old"], "source"].to_numpy() > 0]
    compared = new.columns.difference([*_BOOKKEEPING, "line"])
    before = book.loc[pairs["old"]].reset_index(drop=True)
    after = new.loc[pairs["new"]].reset_index(drop=True)
    differs = (before[compared] != after[compared]).fillna(True) & (
        before[compared].notna() | after[compared].notna()
    )
    disagrees = differs.any(axis="columns") | pairs["surplus"].to_numpy()
    old: Any
    for old, row in zip(before[disagrees].itertuples(), after.loc[disagrees, "row"], strict=True):
        subject = (
            f"machine {quoted(old.machine)}"
            if "machine" in new
            else f"order {quoted(old.order_id)}"
        )
        message = (
            f"disagrees with {files[old.source].sheet.file}, row {old.row}, about {subject}; "
            "this file comes later in name order, so it counts"
        )
        sheet = files[new["source"].iloc[0]].sheet
        yield sheet.issue(int(row), None, message, "amendments disagree", "warning")


def _lost_columns(
    files: Sequence[Rows], replaced: pd.DataFrame, amendment: Rows
) -> Iterator[Issue]:
    """An amendment replaces whole rows, which surprises where it has fewer columns."""
    absent = [name for name in _LOST_IF_ABSENT if name not in amendment.values]
    if "open_quantity" in amendment.values and "delivered" in absent:
        absent.remove("delivered")
    for column in absent:
        count = 0
        for source, group in replaced.groupby("source")["row"]:
            values = files[int(str(source))].column(column).loc[group].dropna()
            count += int(values.ne(0).sum()) if column == "delivered" else len(values)
        if count:
            message = (
                f"has no {column} column, and an amendment replaces whole rows: the {column} of "
                f"{counted(count, 'earlier line')} no longer counts; add the column to keep it"
            )
            yield amendment.sheet.issue(None, None, message, "narrower amendment", "warning")
