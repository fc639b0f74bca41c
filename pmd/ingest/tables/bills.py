"""Bills of materials: what one piece of a parent needs of each component."""

from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date
from fractions import Fraction
from functools import cache

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, listed
from pmd.ingest.sheets.columns import names_of
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.in_force import DATES, keep_rows_in_force
from pmd.ingest.tables.levels import check_levels, check_two_levels
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.sourcing import leave_out_bought
from pmd.ingest.values.exact import Amount, exact, shown, total
from pmd.ingest.values.percents import has_sign

_HOMES = {"bom": ("products", "parts"), "part_materials": ("parts", "materials")}
_PAIR = ["parent", "component"]
_QUALIFIERS = {
    "per": (1, "quantities are for {} pieces of the parent"),
    "scrap": (0, "{} is added to the quantities"),
    "scrap_rate": (0, "{} is added to the quantities"),
    "yield": (100, "quantities are divided by {}"),
}


def bill_lines(
    rows: Rows, catalogue: Catalogue, days: list[date], routed: Collection[str]
) -> pd.DataFrame:
    """parent, component, quantity and `DATES`: one for each pair and dates, by its first row."""
    parent, component = names_of(rows.sheet.table)
    parent_home, component_home = _HOMES[rows.sheet.table]
    leave_out_bought(rows, parent, catalogue)
    keep_rows_in_force(rows, parent, days, "bill", routed)
    rows.leave_out(rows.column("consumable").eq(True), "a consumable, which limits nothing")
    if rows.has("level"):
        _keep_first_listings(rows, parent, component)
    _check_scrap_rate(rows)
    if rows.sheet.table == "bom" and not catalogue.has_items:
        check_two_levels(rows, catalogue)
    catalogue.check_known(rows, parent, parent_home)
    catalogue.check_known(rows, component, component_home)
    quantity = catalogue.converted(rows, _for_one_piece(rows), component, component_home)
    lines = pd.DataFrame(
        {"parent": rows.values[parent], "component": rows.values[component], "quantity": quantity},
        dtype=object,
    ).assign(**{name: rows.column(name) for name in DATES})
    lines = _added_up(rows, lines.dropna(subset=_PAIR))
    if catalogue.has_items:
        check_levels(rows, lines)
    return lines


def _keep_first_listings(rows: Rows, parent: str, component: str) -> None:
    """A bill in levels lists a shared sub-assembly again under each of its parents."""
    tops = rows.is_blank(parent) & rows.values["level"].isin(["0", ".0", "00"])
    rows.leave_out(tops, "a top item, which its components name")
    uses: Counter[str] = Counter()
    listings: dict[tuple[str, int], dict[int, object]] = defaultdict(dict)
    for row, name, *line in rows.records(parent, component, "quantity"):
        listings[name, uses[name]][row] = line
        uses[line[0]] += 1
    first: dict[str, dict[int, object]] = {}
    repeats = [
        row
        for (name, _), lines in listings.items()
        if first.setdefault(name, lines) is not lines
        and [*first[name].values()] == [*lines.values()]
        for row in lines
    ]
    rows.leave_out(rows.values.index.to_series().isin(repeats), "a sub-assembly listed again")


def _check_scrap_rate(rows: Rows) -> None:
    if not rows.has("scrap_rate"):
        return
    is_bare = map_distinct(has_sign, rows.cells["scrap_rate"]).eq(False)
    bare = rows.values["scrap_rate"][is_bare].dropna()
    if 0 < max(bare, default=0) < 2:
        message = (
            f"{shown(max(bare))} may be a percentage, or a share of 1; write the column's values "
            "in percent, and put a % sign on them or in the header"
        )
        rows.fault_column("scrap_rate", message, "unclear scrap")


def _for_one_piece(rows: Rows) -> pd.Series:
    notes = [
        note.format(rows.header(name))
        for name, (neutral, note) in _QUALIFIERS.items()
        if rows.has(name) and rows.values[name].dropna().ne(neutral).any()
    ]
    if not notes:
        return rows.values["quantity"]
    rows.notes += notes

    @cache
    def needed(quantity: Amount | None, *qualifiers: Amount | None) -> Amount | None:
        if quantity is None:
            return None
        per, scrap, rate, good = (Fraction(figure or 0) for figure in qualifiers)
        return exact(
            Fraction(quantity) / (per or 1) * (100 + scrap) * (1 + rate / 100) / (good or 100)
        )

    quantities = [needed(*record[1:]) for record in rows.records("quantity", *_QUALIFIERS)]
    return pd.Series(quantities, rows.values.index, object)


def _added_up(rows: Rows, lines: pd.DataFrame) -> pd.DataFrame:
    key = [*_PAIR, *DATES]
    repeating = lines[lines.duplicated(key, keep=False)]
    if repeating.empty:
        return lines
    _warn_of_doubled_bills(rows, lines)
    pairs: dict[tuple[object, ...], tuple[int, list[Amount | int]]] = {}
    for row, parent, component, quantity, *dates in repeating.itertuples(name=None):
        pairs.setdefault((parent, component, *dates), (row, []))[1].append(quantity or 0)
    added = lines.drop_duplicates(key)
    totals = {row: total(amounts) for row, amounts in pairs.values()}
    quantities = [totals.get(row, quantity) for row, quantity in by_row(added["quantity"])]
    added = added.assign(quantity=pd.Series(quantities, added.index, object))
    rows.notes.append(f"{counted(len(lines) - len(added), 'repeated row')} added to the first")
    return added


def _warn_of_doubled_bills(rows: Rows, lines: pd.DataFrame) -> None:
    """A component may be on two lines. All of a bill's are when it was pasted twice."""
    has_single_line = lines["parent"].isin(lines["parent"][~lines.duplicated(keep=False)])
    copies = lines[~has_single_line]
    distinct = copies.drop_duplicates(_PAIR)["parent"]
    doubled = distinct if has_single_line.sum() == 0 else distinct[distinct.duplicated()]
    if len(distinct) > 1 and len(doubled):
        message = (
            f"every line of the bill of {listed(doubled.unique())} is there more than once, and "
            "the quantities add up; if it was listed twice, remove the copy"
        )
        rows.warn(copies.index[copies.duplicated()][0], None, message, "bill listed twice")
