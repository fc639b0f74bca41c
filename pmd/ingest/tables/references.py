"""Checks that the names in one table are defined in another."""

from collections.abc import Iterator, Mapping

import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.limits import MAX_PIECES_OF_A_PART
from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.columns import names_of
from pmd.ingest.sheets.rows import Rows

_TWO_LEVELS = (
    "only two levels are supported, products and their parts, so list the parts of a "
    "sub-assembly directly under the product"
)


class Catalogue:
    """The master data. A table that could not be read is left out, and nothing is held to it."""

    def __init__(self, tables: Mapping[str, Rows]) -> None:
        self._tables = tables
        self._names = {
            table: dict.fromkeys(rows.values[names_of(table)[0]].dropna())
            for table, rows in tables.items()
            if table in ("products", "parts", "materials")
        }

    def names(self, table: str) -> Mapping[str, None] | None:
        return self._names.get(table)

    def check_master_data(self) -> None:
        if bom := self._tables.get("bom"):
            self._check_levels(bom)
        for table, column, home in (
            ("bom", "product", "products"),
            ("bom", "part", "parts"),
            ("routings", "part", "parts"),
            ("part_materials", "part", "parts"),
            ("part_materials", "material", "materials"),
            ("released", "part", "parts"),
        ):
            if rows := self._tables.get(table):
                self._check_known(rows, column, rows.values[column], home)

    def check_ordered(self, rows: Rows, products: pd.Series) -> None:
        """`products` holds, by row, the product of each line that counts."""
        self._check_known(rows, "product", products, "products")
        master, bom = self._tables.get("products"), self._tables.get("bom")
        if not master or not bom or bom.values["product"].isna().any():
            return
        has_stock = ~master.is_blank("on_hand") & master.column("on_hand").ne(0)
        bare = set(master.values.loc[~has_stock, "product"].dropna())
        bare -= set(bom.values.loc[bom.values["quantity"].ne(0), "product"])
        for row, product in _pairs(products[products.isin(bare)]):
            message = (
                f"{quoted(product)} has no bill of materials and no stock; give it rows in "
                f"{bom.sheet.file}, or on_hand in {master.sheet.file}"
            )
            rows.fault(row, "product", message, "no bill of materials")

    def _check_known(self, rows: Rows, column: str, names: pd.Series, home: str) -> None:
        known = self.names(home)
        if known is None:
            return
        unknown = names[names.notna() & ~names.isin(known)]
        hints = suggestions(unknown.unique(), known)
        for row, name in _pairs(unknown):
            advice = hints[name] or f"; add the {column} there, or correct the name"
            message = f"{quoted(name)} is not in {self._tables[home].sheet.file}{advice}"
            rows.fault(row, column, message, f"unknown {column}")

    def _check_levels(self, bom: Rows) -> None:
        products, parts = self.names("products"), self.names("parts")
        if products is None or parts is None:
            return
        for column, own, other, remark in (
            ("product", products, parts, "is a part, not a product"),
            ("part", parts, products, "is a product, not a part"),
        ):
            names = bom.values[column]
            for row, name in _pairs(names[names.isin(other) & ~names.isin(own)]):
                message = f"{quoted(name)} {remark}; {_TWO_LEVELS}"
                bom.fault(row, column, message, "more than two levels")


def oversized_demand(orders: pd.DataFrame, bom: pd.DataFrame, file: str) -> Iterator[Issue]:
    units = orders["quantity"].astype("float64").groupby(orders["product"]).sum()
    pieces = bom["product"].map(units).astype("float64") * bom["quantity"].astype("float64")
    by_part = pieces.groupby(bom["part"]).sum()
    for part, total in by_part[by_part > MAX_PIECES_OF_A_PART].items():
        message = (
            f"the open lines need {total:.3g} pieces of part {quoted(part)}, beyond the limit of "
            f"{MAX_PIECES_OF_A_PART:,}; check the quantities, or count the part in a larger unit"
        )
        yield Issue("error", file, message, kind="demand beyond the limit")


def _pairs(names: pd.Series) -> Iterator[tuple[int, str]]:
    return zip(names.index, names, strict=True)
