"""What pmd knows about other systems' files: the descriptions in `systems`, one for each.

Letter case, spaces and punctuation never matter. Of a list of headers, the first found is taken.
"""

import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from pmd.ingest.erp.signature import Entry, Signature
from pmd.ingest.vocabulary.words import fold as fold
from pmd.settings.input import LineState, TableName

_GENERAL = "any_system.toml"


class Export(Signature):
    """Of orders. `headers` is by pmd's columns, and once loaded, `filters` is by header."""

    ignored: Sequence[str] = ()
    """Headers that do not mean here what they mean elsewhere."""
    statuses: Mapping[LineState, list[str]] = {}
    note_lines: bool = False
    """A line with neither product nor quantity is a note."""
    repeats_lines: bool = False
    """A line comes again, with its whole quantity, for each date that it is scheduled on."""
    is_in_sales_unit: bool = False


class MasterExport(Signature):
    """`headers` is by the fields of `master_data.fields`."""

    tables: Sequence[TableName] = ()
    """The files that it may be saved as."""
    refused: Sequence[str] = ()
    """Headers that pmd cannot apply, and refuses unless all their cells are blank, 0 or no."""
    doubtful: Sequence[str] = ()
    """The same, but for a warning."""
    single: Sequence[str] = ()
    """Headers that get a warning if they hold several values."""
    kits: Sequence[str] = ()
    """The values of `kit` that mark a bill which is not built on its own."""
    unstocked: Sequence[str] = ()
    """The values of `type` that mark an item, or a line, of which no stock is kept."""
    blank_is_no: bool = False
    may_include_scrap: bool = False
    time_unit: str = ""
    times_are_for_output: bool = False
    """An operation's time is for the output of its bill, and not for one piece."""
    cycles_are_for_output_from: float | None = None
    """The version from which a cycle makes the output of its bill, and not one piece."""
    efficiency_slows_setups: bool = False
    is_in_purchase_unit: bool = False
    in_stock_unit: Sequence[str] = ()
    """Headers of quantities that are in the stock unit, whatever `unit` says."""
    running: Sequence[str] = ()
    finished: Sequence[str] = ()
    """The statuses of a step, or of a work order, that all its pieces have passed."""
    closing_codes: Sequence[str] = ()
    """A status is a list of codes, and any of these ends the work."""
    repeats_steps: bool = False
    is_backflushed: bool = False
    """Components stay in stock until their work order's pieces are booked."""
    output_titles: Sequence[str] = ()
    """Captions above the header that say how many of the top item the quantities are for."""


class Knowledge(Entry):
    statuses: dict[LineState, list[str]]
    partly_delivered: list[str]
    purchase_headers: list[str]
    exports: list[Export]
    """In the order in which they are tried."""
    master_data: list[MasterExport]
    plain_items: MasterExport


@cache
def knowledge() -> Knowledge:
    folder = files(__package__) / "systems"
    names = sorted(file.name for file in folder.iterdir() if file.name.endswith(".toml"))
    names.sort(key=lambda name: name == _GENERAL)
    systems = [tomllib.loads((folder / name).read_text("utf-8")) for name in names]
    general = systems[-1]
    orders = [Export(**entry) for system in systems for entry in system.pop("orders", ())]
    master_data = [entry for system in systems for entry in system.pop("master_data", ())]
    exports = [_spelt_out(export, orders[-1]) for export in orders]
    return Knowledge(**general, exports=exports, master_data=master_data)


def _spelt_out(export: Export, general: Export) -> Export:
    filters = {
        fold(header): (header, rule)
        for rule in (*general.filters.values(), *export.filters.values())
        for header in export.spellings(rule.headers)
    }
    headers = {column: export.spellings(found) for column, found in export.headers.items()}
    changes: dict[str, Any] = {"headers": headers, "filters": dict(filters.values())}
    return export.model_copy(update=changes)
