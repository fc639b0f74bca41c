"""substitutes.csv: what may stand in for a component."""

from fractions import Fraction

import pandas as pd

from pmd.ingest.formats.cells import Broken
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.levels import levels_of
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.values.exact import exact
from pmd.ingest.values.units import PIECE

_NAMES = ["parent", "component", "substitute"]


def substitute_pairs(rows: Rows, catalogue: Catalogue, bom: pd.DataFrame | None) -> pd.DataFrame:
    """`_NAMES` and ratio, which is in the substitute's unit for one of the component's."""
    if not catalogue.has_items:
        if len(rows.values):
            message = "substitutes go with items.csv; list all products, parts and materials there"
            rows.fault_column("substitute", message, "needs items")
        return pd.DataFrame()
    for column in _NAMES:
        catalogue.check_known(rows, column, "items")
    pairs = pd.DataFrame({name: rows.column(name) for name in _NAMES}, dtype=object)
    pairs["ratio"] = pd.Series(_ratios(rows, catalogue), pairs.index, object)
    for row in pairs.index[pairs["component"].notna() & pairs["component"].eq(pairs["substitute"])]:
        rows.fault(row, "substitute", "is the component itself", "own substitute")
    for row in pairs.index[pairs.duplicated(_NAMES)]:
        message = "an earlier row has this parent, component and substitute too; keep one"
        rows.fault(row, "substitute", message, "duplicate key")
    if not rows.faults:
        _check_bills(rows, pairs, pd.DataFrame(columns=_NAMES[:2]) if bom is None else bom)
    return pairs


def _ratios(rows: Rows, catalogue: Catalogue) -> list[object]:
    """A ratio with a unit is converted. With neither, it is the same amount of the substitute."""
    units, ratios = catalogue.figures("items", "unit"), list[object]()
    for row, component, substitute, ratio, unit in rows.records(*_NAMES[1:], "ratio", "unit"):
        if unit is None and ratio is None and component in units:
            unit = units[component] or PIECE
        factor = catalogue.factor("items", substitute, unit) if unit else Fraction(1)
        if isinstance(factor, Broken):
            advice = f"; or give a ratio, in its own unit, for one of {quoted(component)}"
            rows.fault(row, "substitute", factor.message + advice, factor.kind)
        ratios.append(None if isinstance(factor, Broken) else exact(Fraction(ratio or 1) * factor))
    return ratios


def _check_bills(rows: Rows, pairs: pd.DataFrame, bom: pd.DataFrame) -> None:
    uses = pairs.reset_index(names="row").merge(bom[_NAMES[:2]], on="component", suffixes=("_", ""))
    uses = uses[uses["parent_"].isna() | uses["parent_"].eq(uses["parent"])]
    for row in pairs.index.difference(pd.Index(uses["row"]))[:1]:
        where = "any bill" if pairs["parent"][row] is None else "its parent's bill"
        message = f"changes nothing: {quoted(pairs['component'][row])} is not in {where}"
        rows.warn(row, "component", message, "unused substitute")
    uses = uses[uses["parent"] != uses["substitute"]]
    further = uses[["parent", "substitute"]].set_axis(_NAMES[:2], axis="columns")
    levels = levels_of(pd.concat([bom[_NAMES[:2]], further]))
    stuck = uses[~uses["parent"].isin(levels) & uses["parent"].isin(levels_of(bom))]
    stuck = stuck[stuck["substitute"].isin([*bom["parent"]]) & ~stuck["substitute"].isin(levels)]
    for row, parent, substitute in stuck[["row", "parent", "substitute"]].to_numpy().tolist()[:1]:
        message = (
            f"with {quoted(substitute)} in the bill of {quoted(parent)}, the bills form a cycle; "
            "name the parents for which it may stand in"
        )
        rows.fault(row, "substitute", message, "cycle")
