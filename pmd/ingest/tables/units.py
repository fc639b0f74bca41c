"""units.csv: the plant's own units."""

from fractions import Fraction

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.values.exact import shown
from pmd.ingest.values.units import Units


def defined_units(rows: Rows | None) -> Units:
    units = Units()
    if rows is None:
        return units
    # An item's own row may differ from a general one, so it is checked before those are known.
    records = sorted(rows.records("unit", "equals", "of", "item"), key=lambda row: row[-1] is None)
    for row, unit, equals, of, item in records:
        if None in (unit, equals, of):
            continue
        known = units.factor(unit, of, item)
        if known is None:
            units.define(unit, Fraction(equals), of, item)
        elif known != equals:
            message = (
                f"one {quoted(unit)} is {shown(known)} {quoted(of)}, by the standard units or the "
                "rows above; correct the row, or give the unit another name"
            )
            rows.fault(row, "equals", message, "units disagree")
    return units
