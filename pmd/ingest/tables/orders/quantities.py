"""What is open of each line, and what a piece of it earns, in its product's own unit.

Floats hold counts exactly, part units to `PLACES` decimals, and NaN where they are blank or faulty.
"""

from fractions import Fraction

import pandas as pd

from pmd.domain.part_units import PLACES
from pmd.ingest.formats.cells import Broken, map_distinct
from pmd.ingest.messages import counted, quoted, setting
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.values.exact import as_money, shown
from pmd.ingest.values.units import is_measure
from pmd.ingest.vocabulary.words import fold
from pmd.schemas.columns import MAX_NUMBER

_COUNTS = ("quantity", "delivered", "cancelled_quantity", "open_quantity", "min_quantity")
_FLOAT_NOISE = 1e-6
_CONVERSIONS_SHOWN = 20


def line_figures(rows: Rows, products: pd.Series, catalogue: Catalogue) -> dict[str, pd.Series]:
    """ordered, quantity (open), delivered, min_quantity, margin and late_cost."""
    factors = _factors(rows, products, catalogue)
    measured = [x for x, unit in catalogue.figures("products", "unit").items() if is_measure(unit)]
    is_measured = products.isin(measured) & catalogue.has_items
    counts = {name: _pieces(rows, name, factors, is_measured) for name in _COUNTS}
    money = {name: _per_piece(rows.column(name), factors) for name in ("margin", "late_cost")}
    ordered = counts["quantity"]
    if rows.has("total_margin"):
        money["margin"] = money["margin"].fillna(_shared_margin(rows, ordered))
    left = _open_quantity(rows, counts).round(PLACES)
    gone = ordered - counts["cancelled_quantity"].fillna(0) - left
    return {
        "ordered": ordered if "quantity" in rows.values else counts["open_quantity"],
        "quantity": left,
        "delivered": counts["delivered"].fillna(gone).fillna(0).clip(lower=0).round(PLACES),
        "min_quantity": counts["min_quantity"],
        **money,
    }


def _factors(rows: Rows, products: pd.Series, catalogue: Catalogue) -> dict[int, Fraction]:
    """For each line in another unit, the pieces in one. What the row itself says comes first."""
    units = rows.column("unit")
    if rows.sheet.layout.export.is_in_sales_unit and not rows.has("unit"):
        units = map_distinct(catalogue.figures("products", "sales_unit").get, products)
        rows.notes.append("names no unit, so each line is in its item's sales unit, else its own")
    if units.isna().all() and not rows.has("unit_factor") and not rows.has("stock_quantity"):
        return {}
    columns = [products, units, *map(rows.column, ("unit_factor", "stock_quantity", "quantity"))]
    known: dict[tuple[object, ...], Fraction | Broken | None] = {}
    factors, conversions = {}, {}
    for row, key in zip(
        products.index, zip(*(c.fillna("") for c in columns), strict=True), strict=True
    ):
        product, unit, stated, in_stock_unit, quantity = key
        key = key if in_stock_unit and not stated else key[:3]
        if key not in known:
            factor: Fraction | Broken = Fraction(1)
            if stated:
                factor = Fraction(stated)
            elif in_stock_unit and quantity:
                factor = abs(Fraction(in_stock_unit) / Fraction(quantity))
            elif unit and product:
                factor = catalogue.factor("products", product, unit)
            known[key] = None if factor == 1 else factor
        if isinstance(found := known[key], Broken):
            rows.fault(row, "unit", found.message, found.kind)
        elif found is not None:
            factors[row] = conversions[product, unit] = found
    for (product, unit), size in list(conversions.items())[:_CONVERSIONS_SHOWN]:
        rows.notes.append(f"1 {unit or 'ordered'} of {quoted(product)} counts as {shown(size)}")
    return factors


def _pieces(
    rows: Rows, column: str, factors: dict[int, Fraction], is_measured: pd.Series
) -> pd.Series:
    written = rows.column(column).astype("float64")
    if column not in rows.values:
        return written
    sizes = pd.Series(factors, dtype="float64").reindex(written.index)
    pieces = written * sizes.fillna(1)
    is_broken = (pieces - pieces.round()).abs() > sizes.notna() * _FLOAT_NOISE
    rounded = pieces.round().mask(is_measured & is_broken, pieces.round(PLACES))
    is_too_fine = sizes.isna() & ((rounded - pieces).abs() > 1e-15 * pieces.abs())
    complaints = {
        "must be 0 or more": (pieces < 0) & (column != "open_quantity"),
        f"is beyond the limit of {MAX_NUMBER:,}": pieces > MAX_NUMBER,
        "must be a whole number": is_broken & ~is_measured,
        f"has more than {PLACES} decimal places; round it": is_too_fine & is_measured,
    }
    for complaint, failed in complaints.items():
        for row in failed.index[failed]:
            converted = f", which is {pieces[row]:g} in its product's unit," * (row in factors)
            cell = quoted(rows.cells.at[row, column])
            rows.fault(row, column, f"{cell}{converted} {complaint}", complaint)
        pieces, rounded = pieces.mask(failed), rounded.mask(failed)
    return rounded


def _per_piece(amounts: pd.Series, factors: dict[int, Fraction]) -> pd.Series:
    stated = amounts[list(factors)].dropna()
    amounts = amounts.copy()
    amounts[stated.index] = [
        as_money(Fraction(amount) / factors[row])
        for row, amount in zip(stated.index, stated, strict=True)
    ]
    return amounts


def _shared_margin(rows: Rows, ordered: pd.Series) -> pd.Series:
    layout, totals = rows.sheet.layout, rows.values["total_margin"].dropna()
    header = layout.header("total_margin")
    if "quantity" not in rows.values:
        for row in totals.index:
            message = "is for the whole line, so the file needs the quantity that was ordered"
            rows.fault(row, "total_margin", message, "missing column")
    remark = f"{quoted(header)} is the whole line's, so it is divided by the quantity"
    if fold(header) == "margin" and "total_margin" not in layout.configured:
        choice = f"total_margin = {quoted(header)}, or margin = {quoted(header)} if it is per unit,"
        message = f"{remark}; to settle that, set {setting(choice, 'input.columns.orders')}"
        rows.warn(rows.sheet.header_row, "total_margin", message, "total margin")
    else:
        rows.notes.append(remark)
    shares = {
        row: as_money(Fraction(total) / Fraction(str(pieces)))
        for row, total, pieces in zip(totals.index, totals, ordered[totals.index], strict=True)
        if pieces > 0
    }
    return pd.Series(shares, dtype=object)


def _open_quantity(rows: Rows, counts: dict[str, pd.Series]) -> pd.Series:
    """Net of deliveries and of a cancelled rest, once."""
    ordered, delivered, net = counts["quantity"], counts["delivered"], counts["open_quantity"]
    cancelled = counts["cancelled_quantity"].mask(rows.is_blank("cancelled_quantity"), 0)
    if "open_quantity" in rows.values:
        # A blank there may mean nothing or everything, unless the row says what was delivered.
        column = "open_quantity"
        is_blank = rows.is_blank(column) & (rows.is_blank("quantity") | rows.is_blank("delivered"))
    else:
        column, is_blank = "quantity", rows.is_blank("quantity")
    for row in is_blank.index[is_blank]:
        rows.fault(row, column, "is blank; write a whole number, or 0 for none", "blank cell")
    rest = ordered - cancelled - delivered.mask(rows.is_blank("delivered"), 0)
    if count := int((cancelled > 0).sum()):
        header = rows.header("cancelled_quantity")
        rows.notes.append(f"{header} is taken off {counted(count, 'line')}")
    most = rest.where(cancelled > 0, ordered)
    return net.clip(upper=most).fillna(rest.mask(is_blank)).clip(lower=0)
