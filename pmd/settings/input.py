"""The [input] section."""

from typing import Literal, TypeAlias

from pydantic import Field, field_validator

from pmd.settings.section import Section

DateOrder: TypeAlias = Literal["day-first", "month-first", "year-first"]
DecimalMark: TypeAlias = Literal[".", ","]
LineState: TypeAlias = Literal["open", "closed", "cancelled", "held", "draft"]
TableName: TypeAlias = Literal[
    "products",
    "parts",
    "items",
    "bom",
    "routings",
    "machines",
    "materials",
    "part_materials",
    "stock",
    "receipts",
    "forecast",
    "substitutes",
    "calendar",
    "units",
    "orders",
    "capacity",
    "later_capacity",
    "released",
    "shifts",
    "downtime",
    "changeovers",
    "item_attributes",
    "resources",
    "needs",
    "work_orders",
    "progress",
    "pins",
]


class InputSettings(Section):
    skip_bad_orders: bool = False
    date_order: DateOrder | None = None
    """Decides 03/02/2026, where the column's other dates do not."""
    decimal_mark: DecimalMark | None = None
    """Decides 1.234 and 1,234, where the file does not."""
    encoding: str | None = None
    """Of the files that are neither UTF-8 nor marked as Unicode."""
    odoo_version: float | None = Field(default=None, ge=8)
    """From 18.3, a Duration is for the bill's Quantity, and before that for one piece."""
    columns: dict[TableName, dict[str, str]] = Field(default_factory=dict)
    """By table, the header that holds each column. An empty header leaves the column unread."""
    ignore: dict[TableName, list[str]] = Field(default_factory=dict)
    """By table, the headers that are not read, and get no warning."""
    statuses: dict[str, LineState] = Field(default_factory=dict)
    sheets: dict[TableName, str] = Field(default_factory=dict)
    """By table, the sheet to read in a workbook that has several."""

    @field_validator("encoding")
    @classmethod
    def _is_text_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "text".encode(name)
        except (LookupError, ValueError):
            raise ValueError('should be an encoding, such as "gb18030" or "windows-1252"') from None
        return name
